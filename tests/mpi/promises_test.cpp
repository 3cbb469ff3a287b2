// Errors, memory and messages.

#include "trial.hpp"

#include <cstdio>

namespace layout::test {
namespace {

constexpr std::size_t rows = 70;
constexpr std::size_t cols = 91;

bool on_last_rank() {
  return my_rank() == ranks() - 1;
}

/// Expects this rank to throw with the last rank's cause, and with its data as it was.
void expect_refusal(const std::string& cause, const std::function<void(const Trial&)>& call) {
  const Trial trial(mpi::transposition(rows, cols), sizeof(double));
  try {
    call(trial);
    ADD_FAILURE() << "no error for " << cause;
  } catch (const Error& error) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "on rank " + std::to_string(ranks() - 1) + ", ",
                        error.what());
    EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, error.what());
  }
  EXPECT_TRUE(trial.holds_the_input()) << cause;
}

void expect_refusal(const std::string& cause, const mpi::Redistribution& on_last,
                    const mpi::Options& options_on_last = {}) {
  expect_refusal(cause, [&](const Trial& trial) {
    mpi::redistribute_inplace(MPI_COMM_WORLD, trial.storage<double>(),
                              on_last_rank() ? on_last : mpi::transposition(rows, cols),
                              on_last_rank() ? options_on_last : mpi::Options{});
  });
}

TEST(Errors, OneRanksBadRequestStopsAll) {
  expect_refusal("overflows", mpi::transposition(std::size_t{1} << 40, std::size_t{1} << 40));
  expect_refusal("axes once", {{rows, cols}, 0, 1, {0, 0}});
  if (ranks() == 1) return;
  expect_refusal("It has 70 x 90", mpi::transposition(rows, cols - 1));
  expect_refusal("differs from rank 0's", mpi::transposition(cols, rows));
  expect_refusal("differs from rank 0's", mpi::transposition(0, 0));
  expect_refusal("differs from rank 0's", {{rows, cols}, 0, 1});
  Sizes all_on_first(ranks());
  all_on_first[0] = rows;
  expect_refusal("differs from rank 0's", {{rows, cols}, 0, 1, {1, 0}, all_on_first});
  expect_refusal("Raise Options::workspace_limit", mpi::transposition(rows, cols),
                 {Algorithm::automatic, 100});
  expect_refusal("elements of 4 bytes", [](const Trial&) {
    mpi::Plan<Space>(Space(), MPI_COMM_WORLD, mpi::transposition(rows, cols),
                     on_last_rank() ? 4 : 8);
  });
}

TEST(Errors, OneRanksBadStorageStopsAll) {
  expect_refusal("slabs(...).capacity", [](const Trial& trial) {
    const auto all = trial.storage<double>();
    const Kokkos::View<double*> less(all.data(), all.size() - (on_last_rank() ? 1 : 0));
    mpi::transpose_inplace(MPI_COMM_WORLD, less, rows, cols);
  });
  expect_refusal("(70 x 91) in View \"spaced\"", [](const Trial&) {
    const Kokkos::View<double*, Kokkos::LayoutStride> spaced(
        "spaced", Kokkos::LayoutStride(rows * cols, on_last_rank() ? 2 : 1));
    mpi::transpose_inplace(MPI_COMM_WORLD, spaced, rows, cols);
  });
  expect_refusal("elements have 4 bytes", [](const Trial& trial) {
    mpi::Plan<Space> plan(Space(), MPI_COMM_WORLD, mpi::transposition(rows, cols), sizeof(double));
    on_last_rank() ? plan.run(trial.storage<float>()) : plan.run(trial.storage<double>());
  });
}

TEST(Errors, EachAllocationThatFailsOnOneRankStopsAll) {
  const mpi::Redistribution change = mpi::transposition(rows, cols);
  const Trial trial(change, sizeof(double));
  const auto storage = trial.storage<double>();
  const Space space;
  for (std::size_t allocation = 0;; ++allocation) {
    heap = {};
    heap.first_to_fail = allocation;
    heap.failures_left = on_last_rank() ? 1 : 0;
    try {
      mpi::Plan<Space> plan(space, MPI_COMM_WORLD, change, sizeof(double));
      heap = {};
      plan.run(storage);
    } catch (const Error&) {
      ASSERT_TRUE(trial.holds_the_input()) << "allocation " << allocation;
      continue;
    }
    EXPECT_GT(allocation, 10U);
    EXPECT_TRUE(trial.holds_the_result());
    return;
  }
}

TEST(Errors, UnusableCommunicatorsAndViewsAreNamed) {
  const Kokkos::View<double*> storage("storage", 16);
  EXPECT_THROW(mpi::transpose_inplace(MPI_COMM_NULL, storage, 4, 4), Error);
  EXPECT_THROW((void)mpi::slab_view<3>(storage, {0, 4, {4, 4}, 16}), Error);
  EXPECT_THROW((void)mpi::slab_view<2>(storage, {0, 5, {5, 4}, 20}), Error);
  if (ranks() == 1) return;
  MPI_Comm side = MPI_COMM_NULL;
  MPI_Comm between = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, my_rank() % 2, 0, &side);
  MPI_Intercomm_create(side, 0, MPI_COMM_WORLD, 1 - my_rank() % 2, 0, &between);
  EXPECT_THROW(mpi::transpose_inplace(between, storage, 4, 4), Error);
  MPI_Comm_free(&between);
  MPI_Comm_free(&side);
}

TEST(Memory, TheLimitThatAnErrorAsksForIsEnough) {
  if (ranks() == 1) GTEST_SKIP() << "one rank exchanges nothing";
  const mpi::Redistribution change = mpi::transposition(rows * 3, cols * 3);
  const Trial trial(change, sizeof(double));
  mpi::Options options{Algorithm::automatic, 0};
  for (int refusals = 0; refusals < ranks(); ++refusals) {
    try {
      mpi::redistribute_inplace(MPI_COMM_WORLD, trial.storage<double>(), change, options);
      FAIL() << "ran without workspace";
    } catch (const Error& error) {
      const std::string text = error.what();
      if (text.find("on rank " + std::to_string(my_rank()) + ",") == std::string::npos) continue;
      options.workspace_limit = std::stoul(text.substr(text.find("needs ") + 6));
    }
  }
  mpi::redistribute_inplace(MPI_COMM_WORLD, trial.storage<double>(), change, options);
  EXPECT_TRUE(trial.holds_the_result());
}

TEST(Memory, EvenSlabsNeedNoRoomForPages) {
  const std::size_t side = std::size_t{700} * ranks();
  const mpi::Redistribution change{{side, side}, 0, 1, {0, 1}};
  const Trial trial(change, 2);
  const std::size_t limit = detail::runs_on_host<Space> ? 3000 * ranks() : 200'000;
  mpi::redistribute_inplace(MPI_COMM_WORLD, trial.storage<std::int16_t>(), change,
                            {Algorithm::automatic, limit});
  EXPECT_TRUE(trial.holds_the_result());
}

TEST(Memory, PeakIsWithinTheLimitOrFivePercent) {
  const std::size_t elements = std::size_t{6'000'000} * ranks();
  for (const std::size_t side : {2, 3001, 1'000'003}) {
    for (const std::size_t limit : {SIZE_MAX, std::size_t{600'000}}) {
      const mpi::Redistribution change = mpi::transposition(side, elements / side);
      const std::size_t bytes = mpi::slabs(MPI_COMM_WORLD, change).capacity * sizeof(double);
      heap = {};
      const mpi::Plan<Space> plan(Space(), MPI_COMM_WORLD, change, sizeof(double),
                                  {Algorithm::automatic, limit});
      const auto peak = static_cast<std::size_t>(heap.peak_bytes);
      // Descriptions, extents and the allocator's rounding are not workspace.
      constexpr std::size_t bookkeeping = 16'000;
      EXPECT_LE(peak, std::min(limit + (limit == SIZE_MAX ? 0 : bookkeeping), bytes / 20))
          << plan.describe();
      EXPECT_LE(static_cast<std::size_t>(heap.bytes), plan.workspace_bytes() + bookkeeping);
    }
  }
}

TEST(Messages, FollowTheModelAndAllocateNothing) {
  const std::size_t side = 840;  // Divisible by every rank count up to 8.
  const std::size_t peers = ranks() - 1;
  const std::size_t block_bytes = side / ranks() * (side / ranks()) * sizeof(double);
  mpi::Plan<Space> plan(Space(), MPI_COMM_WORLD, mpi::transposition(side, side), sizeof(double));
  const Kokkos::View<double*> storage("storage", plan.slabs().capacity);
  plan.run(storage);  // Kokkos sets up its own buffers at the first kernel.
  messages = {};
  heap = {};
  plan.run(storage);
  EXPECT_EQ(heap.peak_bytes < 1000, true) << "more than the labels that Kokkos copies";
  EXPECT_EQ(messages.sent, peers * plan.traffic().phases);
  EXPECT_EQ(messages.sent_bytes, peers * block_bytes);
  if (my_rank() == 0) {
    std::printf("%d ranks: %zu phases, %zu messages and %zu bytes from each\n", ranks(),
                plan.traffic().phases, messages.sent, messages.sent_bytes);
  }
}

TEST(Messages, NeverMixWithTheCallers) {
  const int next = (my_rank() + 1) % ranks();
  const int previous = (my_rank() + ranks() - 1) % ranks();
  const int rank = my_rank();
  const Trial trial(mpi::transposition(rows, cols), sizeof(double));
  int received = -1;
  MPI_Request request = MPI_REQUEST_NULL;

  MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
  mpi::transpose_inplace(MPI_COMM_WORLD, trial.storage<double>(), rows, cols);
  MPI_Send(&rank, 1, MPI_INT, next, 0, MPI_COMM_WORLD);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  EXPECT_EQ(received, previous);

  received = -1;
  MPI_Isend(&rank, 1, MPI_INT, next, 0, MPI_COMM_WORLD, &request);
  mpi::transpose_inplace(MPI_COMM_WORLD, trial.storage<double>(), cols, rows);
  mpi::transpose_inplace(MPI_COMM_WORLD, trial.storage<double>(), rows, cols);
  MPI_Recv(&received, 1, MPI_INT, previous, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  EXPECT_EQ(received, previous);
  EXPECT_TRUE(trial.holds_the_result());
}

// Rank 0 starts with all rows and the last rank ends with all columns: one block of 2.2 GB.
TEST(Huge, MoreThanTwoToThe31BytesPassBetweenOnePair) {
  constexpr std::size_t height = 16'411, width = 16'603;
  mpi::Redistribution change = mpi::transposition(height, width);
  change.counts_before = change.counts_after = Sizes(ranks());
  change.counts_before.front() = height;
  change.counts_after.back() = width;
  const mpi::Slabs slabs = mpi::slabs(MPI_COMM_WORLD, change);
  const Kokkos::View<double*> storage("storage", slabs.capacity);
  const auto host = Kokkos::create_mirror_view(storage);
  std::iota(host.data(), host.data() + slabs.before.size, 0.0);
  Kokkos::deep_copy(storage, host);

  messages = {};
  mpi::Options options;
  options.shared_memory = false;
  mpi::redistribute_inplace(MPI_COMM_WORLD, storage, change, options);
  EXPECT_EQ(messages.sent_bytes > std::size_t{1} << 31, my_rank() == 0);

  Kokkos::deep_copy(host, storage);
  std::size_t wrong = 0;
  for (std::size_t col = 0; col < slabs.after.count; ++col) {
    for (std::size_t row = 0; row < height; ++row) {
      wrong += host(col * height + row) != static_cast<double>(row * width + col) ? 1 : 0;
    }
  }
  EXPECT_EQ(wrong, 0U);
}

}  // namespace
}  // namespace layout::test
