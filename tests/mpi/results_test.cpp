// Every element arrives where a naive copy, or FFTW-MPI, puts it.

#include "trial.hpp"

#include <layout/transpose/host/caches.hpp>

#include <fftw3-mpi.h>

#include <array>
#include <utility>

namespace layout::test {
namespace {

TEST(Transpose, IsRightForEverySmallShape) {
  for (std::size_t rows = 0; rows <= 9; ++rows) {
    for (std::size_t cols = 0; cols <= 9; ++cols) {
      const Trial trial(mpi::transposition(rows, cols), sizeof(double));
      mpi::transpose_inplace(MPI_COMM_WORLD, trial.storage<double>(), rows, cols);
      ASSERT_TRUE(trial.holds_the_result()) << rows << " x " << cols;
    }
  }
}

TEST(Transpose, IsRightForEveryAlgorithm) {
  for (const Algorithm algorithm : {Algorithm::automatic, Algorithm::c2r, Algorithm::r2c,
                                    Algorithm::tiled, Algorithm::cycles}) {
    const Trial trial(mpi::transposition(211, 390), sizeof(double));
    mpi::transpose_inplace(Space(), MPI_COMM_WORLD, trial.storage<double>(), 211, 390, {algorithm});
    ASSERT_TRUE(trial.holds_the_result()) << "algorithm " << static_cast<int>(algorithm);
  }
}

TEST(Transpose, MatchesFftwInSplitAndResult) {
  fftw_mpi_init();
  const std::vector<std::array<std::ptrdiff_t, 2>> shapes = {
      {1, 1}, {1, 20}, {20, 1}, {2, 3}, {9, 5}, {84, 84}, {3, 40001}, {50021, 2}, {601, 997}};
  for (const auto [rows, cols] : shapes) {
    SCOPED_TRACE(std::to_string(rows) + " x " + std::to_string(cols));
    std::array<std::ptrdiff_t, 4> split{};
    const std::ptrdiff_t room = fftw_mpi_local_size_2d_transposed(
        rows, cols, MPI_COMM_WORLD, &split[0], &split[1], &split[2], &split[3]);
    const mpi::Slabs slabs = mpi::slabs(MPI_COMM_WORLD, mpi::transposition(rows, cols));
    ASSERT_EQ(Sizes(split.begin(), split.end()), (Sizes{slabs.before.count, slabs.before.start,
                                                        slabs.after.count, slabs.after.start}));
    ASSERT_LE(slabs.capacity, static_cast<std::size_t>(room));

    std::vector<double> theirs(room);
    fftw_plan plan = fftw_mpi_plan_transpose(rows, cols, theirs.data(), theirs.data(),
                                             MPI_COMM_WORLD, FFTW_ESTIMATE);
    ASSERT_NE(plan, nullptr);
    std::iota(theirs.begin(), theirs.end(), static_cast<double>(split[1] * cols));
    const Kokkos::View<double*> storage("storage", theirs.size());
    Kokkos::deep_copy(storage, Kokkos::View<double*, Kokkos::HostSpace>(theirs.data(), room));
    fftw_execute(plan);
    fftw_destroy_plan(plan);

    const auto result = mpi::transpose_inplace(MPI_COMM_WORLD, storage, rows, cols);
    ASSERT_EQ((Sizes{result.extent(0), result.extent(1)}), slabs.after.extents);
    const auto ours = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), storage);
    ASSERT_TRUE(std::equal(ours.data(), ours.data() + result.size(), theirs.begin()));
  }
  fftw_mpi_cleanup();
}

TEST(Transpose, IsRightWhenTheLocalPassesTakeThePagesHome) {
  std::mt19937_64 random(5);
  const auto size = static_cast<std::size_t>(ranks());
  const auto threads = static_cast<std::size_t>(Space().concurrency());
  int paged = 0;
  const detail::host::Caches machine = std::exchange(detail::host::caches(), {});
  for (const std::size_t element_bytes : {8, 4, 24, 8, 16, 8}) {
    const std::size_t cols = size * (300 + random() % 400) + 1;
    const std::size_t rows = threads * 2'500'000 / element_bytes / (cols / size) + random() % 100;
    mpi::Redistribution change = mpi::transposition(rows, cols);
    if (random() % 2 == 0) change.counts_before = random_counts(rows, ranks(), random);
    const Trial trial(change, element_bytes, random() % 8);
    mpi::detail::Engine engine({"test"}, MPI_COMM_WORLD, change, element_bytes, {},
                               [] { return mpi::detail::make_backend(Space(), {}); });
    engine.run({"test"}, trial.untyped());
    EXPECT_TRUE(trial.holds_the_result()) << engine.describe();
    EXPECT_LE(engine.workspace_bytes(),
              std::max<std::size_t>(engine.slabs().capacity * element_bytes / 20, 2 << 20));
    paged += engine.describe().find("from the pages") != std::string::npos;
  }
  detail::host::caches() = machine;
  EXPECT_EQ(paged >= 3, detail::runs_on_host<Space> && size > 1) << paged;
}

TEST(Transpose, ResultKeepsTheAllocationAlive) {
  const mpi::Slabs slabs = mpi::slabs(MPI_COMM_WORLD, mpi::transposition(30, 50));
  Kokkos::View<double*> storage("field", slabs.capacity);
  const auto result = mpi::transpose_inplace(MPI_COMM_WORLD, storage, 30, 50);
  EXPECT_EQ(result.data(), storage.data());
  EXPECT_EQ(result.use_count(), 2);
  storage = {};
  EXPECT_EQ(result.use_count(), 1);
  EXPECT_EQ(result.label(), "field");
}

/// Runs seeded cases on one backend. Tight limits on some ranks cut blocks into many phases.
void run_random_cases(std::uint64_t first_seed, int cases,
                      const std::function<std::unique_ptr<mpi::detail::Backend>()>& make_backend,
                      std::size_t tight_limit) {
  constexpr std::array<std::size_t, 7> element_sizes = {1, 2, 3, 4, 8, 16, 24};
  for (std::uint64_t seed = first_seed; seed < first_seed + cases; ++seed) {
    std::mt19937_64 random(seed);
    const std::size_t element_bytes = element_sizes[random() % element_sizes.size()];
    const mpi::Redistribution change = random_change(random, 400'000 / element_bytes);
    const Trial trial(change, element_bytes, random() % 4 == 0 ? random() % 16 : 0);
    mpi::Options options;
    if (random() % (ranks() + 1) >= static_cast<std::size_t>(my_rank()) + 1) {
      options.workspace_limit = tight_limit;
    }
    mpi::detail::Engine engine({"test"}, MPI_COMM_WORLD, change, element_bytes, options,
                               make_backend);
    messages.sent = messages.sent_bytes = 0;
    engine.run({"test"}, trial.untyped());
    SCOPED_TRACE("seed " + std::to_string(seed) + ", " + engine.describe());
    ASSERT_TRUE(trial.holds_the_result());
    ASSERT_LE(engine.workspace_bytes(), options.workspace_limit);
    ASSERT_EQ(messages.sent, engine.traffic().messages);
    ASSERT_EQ(messages.sent_bytes, engine.traffic().bytes);
  }
}

TEST(Redistribute, IsRightForRandomAxesSplitsAndElements) {
  const bool on_host = detail::runs_on_host<Space>;
  run_random_cases(
      0, 100, [] { return mpi::detail::make_backend(Space(), {}); }, on_host ? 30'000 : 200'000);
}

TEST(Redistribute, IsRightWhenEqualBlocksTradePlaces) {
  const std::size_t p = ranks();
  const std::vector<mpi::Redistribution> changes = {mpi::transposition(p, 171 * p),
                                                    mpi::transposition(97 * p, 180 * p),
                                                    {{5 * p, 3, 7 * p, 30}, 0, 2, {2, 1, 0, 3}},
                                                    {{4, 9 * p, 200 * p}, 1, 2, {1, 0, 2}},
                                                    {{11 * p, 60, 6 * p}, 2, 0, {1, 2, 0}}};
  for (const mpi::Redistribution& change : changes) {
    for (const bool staged : {false, true}) {
      const Trial trial(change, 3);
      const mpi::Options options{Algorithm::automatic,
                                 staged || !detail::runs_on_host<Space> ? 200'000U : 30'000U};
      mpi::detail::Engine engine({"test"}, MPI_COMM_WORLD, change, 3, options,
                                 [&]() -> std::unique_ptr<mpi::detail::Backend> {
                                   if (staged)
                                     return std::make_unique<mpi::detail::DeviceBackend<Space>>(
                                         Space(), false);
                                   return mpi::detail::make_backend(Space(), {});
                                 });
      engine.run({"test"}, trial.untyped());
      ASSERT_TRUE(trial.holds_the_result()) << engine.describe();
      ASSERT_EQ(engine.describe().find("trade places") != std::string::npos, p > 1)
          << engine.describe();
    }
  }
}

TEST(Redistribute, TakesMoreAxesThanABoxHas) {
  for (const auto& [from, to] : {std::pair(0, 9), {7, 2}, {4, 5}, {3, 3}}) {
    const mpi::Redistribution change{
        {3, 2, 4, 2, 5, 3, 1, 4, 2, 5}, from, to, {9, 0, 7, 2, 5, 4, 3, 6, 1, 8}};
    const Trial trial(change, sizeof(float));
    mpi::redistribute_inplace(MPI_COMM_WORLD, trial.storage<float>(), change);
    ASSERT_TRUE(trial.holds_the_result()) << from << " to " << to;
  }
}

TEST(DeviceBackend, StagingIsRightAndGivesMpiNoDeviceMemory) {
  messages = {};
  run_random_cases(
      1000, 40, [] { return std::make_unique<WatchedDevice>(Space(), false); }, 200'000);
  EXPECT_EQ(messages.in_watched_memory, 0U);
}

TEST(DeviceBackend, GpuAwareIsRightAndSendsFromDeviceMemory) {
  if (!detail::runs_on_host<Space>) GTEST_SKIP() << "MPI may not be GPU-aware";
  messages = {};
  run_random_cases(
      2000, 20, [] { return std::make_unique<WatchedDevice>(Space(), true); }, 200'000);
  EXPECT_EQ(messages.in_watched_memory > 0, ranks() > 1);
}

TEST(Plan, RunsAgainAfterItsInverse) {
  const mpi::Redistribution change{{20, 63, 90}, 2, 1, {1, 2, 0}};
  const Trial trial(change, sizeof(double));
  const mpi::Options options{Algorithm::automatic, 200'000};
  mpi::Plan<Space> first(Space(), MPI_COMM_WORLD, change, sizeof(double), options);
  mpi::Plan<Space> forward = std::move(first);
  mpi::Plan<Space> back(Space(), MPI_COMM_WORLD, mpi::inverse(change), sizeof(double));
  forward.run(trial.storage<double>());
  back.run(trial.storage<double>());
  forward.run(trial.storage<double>());
  EXPECT_TRUE(trial.holds_the_result());
}

TEST(Redistribute, TurnsPencilsThroughSubCommunicators) {
  constexpr std::size_t nx = 11, ny = 13, nz = 17;
  std::array<int, 2> grid{};
  MPI_Dims_create(ranks(), 2, grid.data());
  MPI_Comm same_x = MPI_COMM_NULL;
  MPI_Comm same_column = MPI_COMM_NULL;
  // Negated keys, so that a rank's number differs from the one it has in MPI_COMM_WORLD.
  MPI_Comm_split(MPI_COMM_WORLD, my_rank() / grid[1], -my_rank(), &same_x);
  MPI_Comm_split(MPI_COMM_WORLD, my_rank() % grid[1], -my_rank(), &same_column);

  const mpi::Slab x = mpi::slabs(same_column, mpi::transposition(nx, ny)).before;
  const mpi::Redistribution z_to_y{{x.count, ny, nz}, 1, 2};
  const mpi::Slabs first = mpi::slabs(same_x, z_to_y);
  const mpi::Redistribution y_to_x{{nx, ny, first.after.count}, 0, 1, {1, 2, 0}};
  const mpi::Slabs second = mpi::slabs(same_column, y_to_x);

  const Kokkos::View<double*> storage("pencil", std::max(first.capacity, second.capacity));
  const auto host = Kokkos::create_mirror_view(storage);
  const auto value = [](std::size_t i, std::size_t j, std::size_t k) {
    return static_cast<double>((i * ny + j) * nz + k);
  };
  const auto input = mpi::slab_view<3>(host, first.before);
  for (std::size_t at = 0; at < input.size(); ++at) {
    const std::size_t i = at / nz / input.extent(1), j = at / nz % input.extent(1), k = at % nz;
    input(i, j, k) = value(x.start + i, first.before.start + j, k);
  }
  Kokkos::deep_copy(storage, host);
  mpi::redistribute_inplace(same_x, storage, z_to_y);
  const mpi::Slab y = mpi::redistribute_inplace(Space(), same_column, storage, y_to_x);
  Kokkos::deep_copy(host, storage);

  const auto output = mpi::slab_view<3>(host, y);
  ASSERT_EQ(y.extents, (Sizes{y.count, first.after.count, nx}));
  for (std::size_t at = 0; at < output.size(); ++at) {
    const std::size_t j = at / nx / output.extent(1), k = at / nx % output.extent(1), i = at % nx;
    ASSERT_EQ(output(j, k, i), value(i, y.start + j, first.after.start + k));
  }
  MPI_Comm_free(&same_x);
  MPI_Comm_free(&same_column);
}

}  // namespace
}  // namespace layout::test
