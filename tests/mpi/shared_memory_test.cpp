// Shared buffers leave /dev/shm to MPI, and do not outlive the job.
// shared_memory.sh starts the tests named Scripted.

#include "trial.hpp"

#include <layout/mpi/detail/messages/shared_segment.hpp>

#include <sys/resource.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <csignal>
#include <fstream>

namespace layout::test {
namespace {

using HostPlan = mpi::Plan<Kokkos::DefaultHostExecutionSpace>;

/// The lines of /proc/self/maps for shared buffers that this process writes.
std::vector<std::string> own_segments() {
  std::vector<std::string> lines;
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    const auto has = [&](const char* text) { return line.find(text) != std::string::npos; };
    if (has("layout-") && has(" rw-s ")) lines.push_back(line);
  }
  return lines;
}

/// Rows that become columns. Each rank sends enough to share its buffers.
struct LargeChange {
  HostPlan plan() const { return {{}, MPI_COMM_WORLD, from, to, sizeof(double)}; }

  Sizes extents{std::size_t{1201} * ranks(), 1001};
  mpi::Decomposition from = mpi::grid(MPI_COMM_WORLD, extents, {0, 1});
  mpi::Decomposition to = mpi::grid(MPI_COMM_WORLD, extents, {1, 0});
};

TEST(SharedSegment, IsFoundOnlyByItsOwnKeyAndKeepsToTheLimitOnFiles) {
  using mpi::detail::SharedSegment;
  SharedSegment outbox, reader, stranger, too_long;
  SharedSegment::Key key = outbox.create(5000);
  if (outbox.data() == nullptr) GTEST_SKIP() << "this system has no memfd_create";
  outbox.data()[4999] = std::byte{7};
  reader.attach(key);
  ASSERT_NE(reader.data(), nullptr);
  EXPECT_EQ(reader.data()[4999], std::byte{7});
  ++key.token;  // As if the same process number and file were those of another machine.
  stranger.attach(key);
  EXPECT_EQ(stranger.data(), nullptr);

  rlimit files{};
  getrlimit(RLIMIT_FSIZE, &files);
  const rlimit short_files{4096, files.rlim_max};
  setrlimit(RLIMIT_FSIZE, &short_files);
  too_long.create(5000);
  setrlimit(RLIMIT_FSIZE, &files);
  EXPECT_EQ(too_long.data(), nullptr);
}

TEST(Scripted, ManyPlansLeaveASmallDevShmToMpi) {
  const LargeChange change;
  std::vector<HostPlan> plans;
  while (plans.size() < 100) plans.push_back(change.plan());
  std::size_t shared_bytes = 0;
  for (const std::string& line : own_segments()) {
    const std::string end = line.substr(line.find('-') + 1);
    shared_bytes += std::stoull(end, nullptr, 16) - std::stoull(line, nullptr, 16);
  }
  struct statvfs shm {};
  ASSERT_EQ(statvfs("/dev/shm", &shm), 0);
  EXPECT_GT(shared_bytes * ranks(), shm.f_blocks * shm.f_frsize) << "the buffers would have fitted";
  EXPECT_GT(shm.f_bavail, shm.f_blocks / 2);

  // Messages of the application's own make MPI touch more of its part of /dev/shm.
  const std::vector<char> sent(3000 * static_cast<std::size_t>(ranks()), 'x');
  std::vector<char> received(sent.size());
  for (int round = 0; round < 100; ++round) {
    MPI_Alltoall(sent.data(), 3000, MPI_CHAR, received.data(), 3000, MPI_CHAR, MPI_COMM_WORLD);
  }
  Bytes storage = StoredBox(change.from, my_rank(), sizeof(double)).bytes;
  const Bytes result = StoredBox(change.to, my_rank(), sizeof(double)).bytes;
  storage.resize(plans.back().capacity() * sizeof(double));
  messages = {};
  plans.back().run(Kokkos::View<double*, Kokkos::HostSpace>(
      reinterpret_cast<double*>(storage.data()), plans.back().capacity()));
  EXPECT_TRUE(std::equal(result.begin(), result.end(), storage.begin()));
  EXPECT_LE(messages.sent_bytes, 8 * messages.sent) << "data went through MPI";
  plans.clear();
  EXPECT_TRUE(own_segments().empty());
}

// A plan's first message offers its buffers to a peer. By then every rank has made its own.
TEST(Scripted, TheLastRankIsKilledWhilePlanning) {
  messages.before_send = [] {
    messages.before_send = nullptr;
    for (const std::string& line : own_segments()) {
      std::printf("segment %d %s\n", getpid(), line.substr(line.find('/')).c_str());
    }
    std::fflush(stdout);
    MPI_Barrier(MPI_COMM_WORLD);
    if (my_rank() == ranks() - 1) std::raise(SIGKILL);
  };
  LargeChange().plan();
  FAIL() << "the plan was built without its last rank";
}

}  // namespace
}  // namespace layout::test
