#include "matrices.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <thread>

namespace c_tests {
namespace {

/// Transposes a matrix that is large enough for several threads.
bool transposes_correctly(std::size_t rows) {
  constexpr std::size_t cols = 601;
  std::vector<double> a = numbered<double>(rows * cols);
  bool right = layout_dimatcopy('R', 'T', rows, cols, 1, a.data(), cols, rows) == 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    const std::size_t source = k % rows * cols + k / rows;
    right &= a[k] == static_cast<double>(source + 1);
  }
  return right;
}

constexpr const char* list_of_threads = "/proc/self/task";

/// False if the list cannot be read.
bool has_threads(int count) {
  std::error_code unread;
  const std::filesystem::directory_iterator threads(list_of_threads, unread);
  return !unread && std::distance(threads, {}) == count;
}

template <class Body>
bool holds_in_a_child(const Body& body) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(120);  // A deadlock fails the test.
    _exit(body() ? 0 : 1);
  }
  int status = -1;
  return waitpid(child, &status, 0) == child && status == 0;
}

class Threads : public testing::Test {
  void SetUp() override { ASSERT_EQ(layout_set_num_threads(3), 0); }
  void TearDown() override { layout_set_num_threads(0); }
};

TEST_F(Threads, TheCountThatIsSetIsUsed) {
#ifndef __linux__
  GTEST_SKIP() << "Only Linux has " << list_of_threads;
#endif
  for (const int count : {1, 3}) {
    EXPECT_TRUE(holds_in_a_child([&] {
      return layout_set_num_threads(count) == 0 && layout_get_num_threads() == count &&
             transposes_correctly(700) && has_threads(count);
    })) << count;
  }
}

TEST_F(Threads, ABadCountIsRefused) {
  EXPECT_EQ(layout_set_num_threads(-1), LAYOUT_INVALID_ARGUMENT);
  EXPECT_EQ(layout_get_num_threads(), 3);
}

TEST_F(Threads, CallersMayRunAtOnce) {
  std::vector<std::thread> callers(4);
  for (std::size_t k = 0; k < callers.size(); ++k) {
    callers[k] = std::thread([k] {
      for (int round = 0; round < 15; ++round) EXPECT_TRUE(transposes_correctly(300 + 151 * k));
    });
  }
  for (std::thread& caller : callers) caller.join();
}

TEST_F(Threads, EachHasItsOwnMessage) {
  layout_set_num_threads(-1);
  std::thread([] {
    EXPECT_STREQ(layout_last_error(), "");
    layout_set_num_threads(-2);
  }).join();
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "-1 threads", layout_last_error());
}

#ifndef __SANITIZE_ADDRESS__  // Its allocator may be left locked by a fork.
TEST_F(Threads, AChildForkedDuringACallHasItsOwnHelpers) {
#ifndef __linux__
  GTEST_SKIP() << "Only Linux has " << list_of_threads;
#endif
  std::atomic<bool> done{false};
  std::thread busy([&] {
    while (!done) EXPECT_TRUE(transposes_correctly(400));
  });
  for (int round = 0; round < 10; ++round) {
    EXPECT_TRUE(holds_in_a_child([] { return transposes_correctly(700) && has_threads(3); }));
  }
  done = true;
  busy.join();
}
#endif

}  // namespace
}  // namespace c_tests
