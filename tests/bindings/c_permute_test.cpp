#include "matrices.hpp"

#include <sys/resource.h>

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <random>

namespace c_tests {
namespace {

using Bytes = std::vector<unsigned char>;
using Sizes = std::vector<std::size_t>;

Bytes naive_permuted(const Bytes& from, std::size_t element, const Sizes& extents,
                     const std::vector<int>& axes) {
  Bytes to(from.size());
  Sizes index(extents.size());
  for (std::size_t source = 0; source < from.size() / element; ++source) {
    std::size_t rest = source;
    for (std::size_t k = extents.size(); k-- > 0; rest /= extents[k]) index[k] = rest % extents[k];
    std::size_t target = 0;
    for (const int axis : axes) target = target * extents[axis] + index[axis];
    std::memcpy(&to[target * element], &from[source * element], element);
  }
  return to;
}

TEST(Permute, AnyRankAndElementMatchesANaiveCopy) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 400; ++trial) {
    const int rank = trial % 13;
    const std::size_t element = 1 + random() % 24;
    const std::size_t longest = rank <= 2 ? 300 : rank <= 4 ? 20 : rank <= 8 ? 4 : 2;
    Sizes extents(rank);
    std::size_t bytes = element;
    for (std::size_t& extent : extents) bytes *= extent = 1 + random() % longest;
    std::vector<int> axes(rank);
    std::iota(axes.begin(), axes.end(), 0);
    std::shuffle(axes.begin(), axes.end(), random);
    SCOPED_TRACE(testing::PrintToString(std::tuple(trial, element, extents, axes)));

    Bytes data(bytes);
    for (unsigned char& byte : data) byte = static_cast<unsigned char>(random());
    const Bytes expected = naive_permuted(data, element, extents, axes);
    for (int& axis : axes) axis -= random() % 2 == 0 ? rank : 0;
    Bytes copy(bytes);
    ASSERT_EQ(
        layout_permute_copy(copy.data(), data.data(), element, rank, extents.data(), axes.data()),
        0);
    ASSERT_TRUE(copy == expected);
    ASSERT_EQ(layout_permute_inplace(data.data(), element, rank, extents.data(), axes.data()), 0);
    ASSERT_TRUE(data == expected);
  }
}

TEST(Permute, NullAxesAreReversed) {
  Bytes data{1, 2, 3, 4, 5, 6};
  ASSERT_EQ(layout_permute_inplace(data.data(), 1, 2, Sizes{2, 3}.data(), nullptr), 0);
  EXPECT_EQ(data, (Bytes{1, 4, 2, 5, 3, 6}));
}

TEST(Permute, EmptyArraysNeedNoMemory) {
  const Sizes extents{SIZE_MAX, 0, SIZE_MAX};
  EXPECT_EQ(layout_permute_inplace(nullptr, 8, 3, extents.data(), nullptr), 0);
  EXPECT_EQ(layout_permute_copy(nullptr, nullptr, 8, 3, extents.data(), nullptr), 0);
}

TEST(Permute, ErrorsNameTheCauseAndChangeNothing) {
  const Bytes before{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  Bytes data = before;
  unsigned char* a = data.data();
  const std::size_t extents[] = {2, 3};
  const std::size_t huge[] = {SIZE_MAX / 2 + 1, 2};
  const int beyond[] = {0, 2}, before_first[] = {-3, 0}, twice[] = {1, -1};
  const auto expect = [&](int status, const std::string& words) {
    EXPECT_EQ(status, LAYOUT_INVALID_ARGUMENT) << words;
    EXPECT_PRED_FORMAT2(testing::IsSubstring, words, layout_last_error());
    EXPECT_EQ(data, before) << words;
  };
  expect(layout_permute_inplace(a, 1, 2, extents, beyond), "layout_permute_inplace: axis 2 is out");
  expect(layout_permute_inplace(a, 1, 2, extents, before_first), "axis -3 is out");
  expect(layout_permute_inplace(a, 1, 2, extents, twice), "axis 1 is repeated");
  expect(layout_permute_inplace(a, 0, 2, extents, nullptr), "element_bytes is 0");
  expect(layout_permute_inplace(a, 1, -1, extents, nullptr), "rank is -1");
  expect(layout_permute_inplace(a, 1, 2, nullptr, nullptr), "extents is null");
  expect(layout_permute_inplace(a, 1, 2, huge, nullptr), "larger than any memory");
  expect(layout_permute_inplace(nullptr, 1, 2, extents, nullptr), "null pointer");
  expect(layout_permute_copy(a + 5, a, 1, 2, extents, nullptr), "overlap");
}

TEST(StridedCopy, TakesAnyStridesAndKeepsGaps) {
  const Bytes from{1, 2, 3, 4, 5, 6};
  Bytes to(8, 0);
  const std::size_t extents[] = {2, 3};
  const std::ptrdiff_t by_columns[] = {1, 3}, backwards[] = {3, -1}, same[] = {0, 1};
  const std::ptrdiff_t huge[] = {PTRDIFF_MIN, 1};
  const auto copy = [&](const std::ptrdiff_t* strides) {
    return layout_strided_copy(to.data(), &from[2], 1, 2, extents, strides, backwards);
  };
  for (const std::ptrdiff_t* bad :
       {&same[0], &huge[0], static_cast<const std::ptrdiff_t*>(nullptr)}) {
    EXPECT_EQ(copy(bad), LAYOUT_INVALID_ARGUMENT);
  }
  ASSERT_EQ(copy(by_columns), 0);
  EXPECT_EQ(to, (Bytes{3, 6, 0, 2, 5, 0, 1, 4}));
}

// The sanitizer ends the process when memory runs out, and macOS does not enforce the limit.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
TEST(PermuteDeathTest, LackOfMemoryIsAStatus) {
  const auto starved = [] {
    const Sizes extents{3001, 2003};
    std::vector<double> data(extents[0] * extents[1]);
    std::iota(data.begin(), data.end(), 0.0);
    const rlimit nothing{0, 0};
    setrlimit(RLIMIT_AS, &nothing);
    // Uses up what the heap still holds.
    for (void* volatile block = &data; block != nullptr;) block = std::malloc(4096);
    const int status = layout_permute_inplace(data.data(), 8, 2, extents.data(), nullptr);
    std::_Exit(status == LAYOUT_OUT_OF_MEMORY && std::is_sorted(data.begin(), data.end()) ? 0 : 1);
  };
  EXPECT_EXIT(starved(), testing::ExitedWithCode(0), "");
}
#endif

}  // namespace
}  // namespace c_tests
