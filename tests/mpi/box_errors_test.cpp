// Bad boxes, Views and memory: every rank throws the same error, and nothing has moved.

#include "trial.hpp"

#include <array>

namespace layout::test {
namespace {

using mpi::Decomposition;

/// Rows that are to become columns, in place and as a copy.
class BoxErrors : public testing::Test {
 protected:
  using Host = Kokkos::DefaultHostExecutionSpace;
  using Vector = Kokkos::View<double*, Host>;
  using Matrix = Kokkos::View<double**, Kokkos::LayoutStride, Host>;

  BoxErrors() { std::iota(storage.data(), storage.data() + storage.size(), 1.0); }

  bool nothing_has_moved() const {
    for (std::size_t k = 0; k < storage.size(); ++k) {
      if (storage(k) != static_cast<double>(k + 1) || other(k) != 0) return false;
    }
    return true;
  }

  void expect_same_error(int rank, const std::string& cause,
                         const std::function<void()>& call) const {
    std::string text;
    try {
      call();
    } catch (const Error& error) {
      text = error.what();
      // Ranks that disagree on the call each name their own.
      text.erase(0, text.find(": "));
    }
    std::array<char, 2000> first{};
    text.copy(first.data(), first.size() - 1);
    MPI_Bcast(first.data(), first.size(), MPI_CHAR, 0, MPI_COMM_WORLD);
    EXPECT_EQ(text, first.data());
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "on rank " + std::to_string(rank) + ", ", text);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, text);
    EXPECT_TRUE(nothing_has_moved()) << cause;
  }

  void expect_both_to_refuse(int rank, const std::string& cause, const Decomposition& from,
                             const Decomposition& to) const {
    expect_same_error(rank, cause,
                      [&] { mpi::redistribute_inplace(MPI_COMM_WORLD, storage, from, to); });
    expect_same_error(rank, cause,
                      [&] { mpi::redistribute_copy(MPI_COMM_WORLD, dst, to, src, from); });
  }

  const int last = ranks() - 1;
  const bool is_last = my_rank() == last;
  const Sizes extents{40, 56};
  const Decomposition by_rows = mpi::grid(MPI_COMM_WORLD, extents, {0, 1});
  const Decomposition by_columns = mpi::grid(MPI_COMM_WORLD, extents, {1, 0}, {1, 0});
  const Vector storage{"storage", mpi::capacity(MPI_COMM_WORLD, by_rows, by_columns)};
  const Vector other{"other", storage.size()};
  const Matrix src = mpi::box_view<2>(MPI_COMM_WORLD, storage, by_rows);
  const Matrix dst = mpi::box_view<2>(MPI_COMM_WORLD, other, by_columns);
};

TEST_F(BoxErrors, BoxesThatAreNoCoverStopAll) {
  const auto changed = [&](const std::function<void(Decomposition&)>& change) {
    Decomposition cut = by_rows;
    change(cut);
    return cut;
  };
  const std::string box = "rank " + std::to_string(last) + "'s box in `from`";
  const std::vector<std::pair<std::string, Decomposition>> cases = {
      {"hole at index (39, 0)", changed([](auto& d) { --d.boxes.back().extents[0]; })},
      {"leaves the array (40 x 56) along axis 0",
       changed([](auto& d) { ++d.boxes.back().start[0]; })},
      {box, changed([](auto& d) { d.boxes.back().start[1] = SIZE_MAX; })},
      {"does not have the array's 2 axes", changed([](auto& d) { d.boxes.back().start = {0}; })},
      {"Give one for each", changed([](auto& d) { d.boxes.emplace_back(); })},
      {"`from.order` is {1, 1}", changed([](auto& d) {
         d.order = {1, 1};
       })},
      {"`from.periodic` has 1 flags", changed([](auto& d) { d.periodic = {true}; })},
      {"Only a copy's destination may run past", mpi::with_halos(by_rows, {1, 0}, {true, false})},
      {"Give both the same extents", changed([](auto& d) { ++d.extents[1]; })},
      {"overflows", changed([](auto& d) { d.extents = Sizes(2, std::size_t{1} << 31); })},
      {"has 9 axes", changed([](auto& d) { d.extents.resize(9, 1); })},
      {"has 0 axes", {}}};
  for (const auto& [cause, cut] : cases) expect_both_to_refuse(0, cause, cut, by_columns);
  expect_same_error(0, "in `to` leave a hole", [&] {
    mpi::redistribute_inplace(MPI_COMM_WORLD, storage, by_columns, cases[0].second);
  });
  Decomposition wrapping = mpi::with_halos(by_columns, {1, 0}, {true, false});
  expect_same_error(0, "Only a copy's destination may run past",
                    [&] { mpi::redistribute_inplace(MPI_COMM_WORLD, storage, by_rows, wrapping); });
  wrapping.boxes[0].start[0] = extents[0];
  expect_both_to_refuse(0, "from a start inside the array", by_rows, wrapping);
  wrapping.boxes[0] = {{0, 0}, {SIZE_MAX, 1}};
  expect_same_error(0, "overflows",
                    [&] { mpi::redistribute_copy(MPI_COMM_WORLD, dst, wrapping, src, by_rows); });
  if (ranks() == 1) return;
  // The volumes still add up.
  const Decomposition shifted = changed([](auto& d) { --d.boxes.back().start[0]; });
  expect_both_to_refuse(last - 1, "and " + std::to_string(last) + " in `from` overlap", shifted,
                        by_columns);
  expect_same_error(last - 1, "in `to` overlap", [&] {
    mpi::redistribute_inplace(MPI_COMM_WORLD, storage, by_columns, shifted);
  });
}

TEST_F(BoxErrors, RanksThatDisagreeStopAll) {
  if (ranks() == 1) GTEST_SKIP() << "one rank agrees with itself";
  Decomposition swapped = by_columns;
  if (is_last) std::swap(swapped.boxes.front(), swapped.boxes.back());
  expect_both_to_refuse(last, "differs from rank 0's", by_rows, swapped);
  expect_both_to_refuse(last, "has 0 axes", by_rows, is_last ? Decomposition{} : by_columns);
  Decomposition turned = by_columns;
  if (is_last) turned.order = {};
  expect_same_error(last, "in order {1, 0}.",
                    [&] { mpi::redistribute_inplace(MPI_COMM_WORLD, storage, by_rows, turned); });
  expect_same_error(last, "elements of 4 bytes", [&] {
    mpi::Plan<Host>(Host(), MPI_COMM_WORLD, by_rows, by_columns, is_last ? 4 : 8);
  });
  expect_same_error(last, "copied", [&] {
    is_last ? mpi::redistribute_copy(MPI_COMM_WORLD, dst, by_columns, src, by_rows)
            : mpi::redistribute_inplace(MPI_COMM_WORLD, storage, by_rows, by_columns);
  });
  expect_same_error(last, "It has an array of 8",
                    [&] { mpi::gather_boxes(MPI_COMM_WORLD, is_last ? Sizes{8} : extents, {}); });
  mpi::Options alone;
  alone.agree_each_run = !is_last;
  expect_same_error(last, "agree_each_run = false", [&] {
    mpi::CopyPlan(Host(), MPI_COMM_WORLD, dst, by_columns, src, by_rows, alone);
  });
  expect_same_error(last, "agree_each_run = false", [&] {
    mpi::Plan(Host(), MPI_COMM_WORLD, by_rows, by_columns, sizeof(double), alone);
  });
  const mpi::Options options{Algorithm::automatic, is_last ? 100 : SIZE_MAX};
  expect_same_error(last, "Raise Options::workspace_limit", [&] {
    mpi::redistribute_inplace(MPI_COMM_WORLD, storage, by_rows, by_columns, options);
  });
  expect_same_error(last, "Raise Options::workspace_limit", [&] {
    mpi::redistribute_copy(MPI_COMM_WORLD, dst, by_columns, src, by_rows, options);
  });
}

TEST_F(BoxErrors, OneRanksBadViewStopsAll) {
  const Vector less = Kokkos::subview(storage, std::pair<std::size_t, std::size_t>(0, 3));
  expect_same_error(last, "in View \"storage\", the storage has 3 elements", [&] {
    mpi::redistribute_inplace(MPI_COMM_WORLD, is_last ? less : storage, by_rows, by_columns);
  });
  expect_same_error(last, "leaves the array", [&] {
    mpi::gather_boxes(MPI_COMM_WORLD, extents, {{0, is_last ? 1U : 0U}, extents});
  });
  const auto strided = [&](double* data, std::size_t height, std::size_t pitch) {
    return is_last ? Matrix(data, Kokkos::LayoutStride(height, 1, dst.extent(1), pitch)) : dst;
  };
  const std::vector<std::pair<std::string, Matrix>> cases = {
      {"Give it the extents (40 x ", strided(other.data(), 39, 40)},
      {"make its elements overlap", strided(other.data(), 40, 39)},
      {"has no memory", strided(nullptr, 40, 40)},
      {"overlaps its source", strided(storage.data(), 40, 40)}};
  for (const auto& bad : cases) {
    expect_same_error(last, bad.first, [&] {
      mpi::redistribute_copy(MPI_COMM_WORLD, bad.second, by_columns, src, by_rows);
    });
  }
  mpi::CopyPlan plan(Host(), MPI_COMM_WORLD, dst, by_columns, src, by_rows);
  expect_same_error(last, "does not match the plan", [&] { plan.run(cases[1].second, src); });

  EXPECT_THROW((void)mpi::box_view<3>(MPI_COMM_WORLD, storage, by_rows), Error);
  EXPECT_THROW((void)mpi::box_view<2>(MPI_COMM_WORLD, less, by_rows), Error);
  EXPECT_THROW(mpi::capacity(MPI_COMM_WORLD, by_rows, {}), Error);
  EXPECT_THROW(mpi::grid(MPI_COMM_NULL, extents, {0, 0}), Error);
  EXPECT_THROW(mpi::Plan<Host>(Host(), MPI_COMM_WORLD, by_rows, by_rows, 8).slabs(), Error);
}

TEST_F(BoxErrors, WithoutAgreementARankThrowsAloneAndMayTryAgain) {
  mpi::Options alone;
  alone.agree_each_run = false;
  const Vector none;
  expect_same_error(last, "the storage has 0 elements", [&] {
    mpi::redistribute_inplace(MPI_COMM_WORLD, is_last ? none : storage, by_rows, by_columns, alone);
  });
  mpi::CopyPlan copy(Host(), MPI_COMM_WORLD, dst, by_columns, src, by_rows, alone);
  mpi::Plan in_place(Host(), MPI_COMM_WORLD, by_rows, by_columns, sizeof(double), alone);
  messages = {};
  if (is_last) {
    EXPECT_THROW(copy.run(Matrix(), src), Error);
    EXPECT_THROW(in_place.run(none), Error);
    EXPECT_TRUE(nothing_has_moved());
  }
  copy.run(dst, src);
  in_place.run(storage);
  EXPECT_EQ(messages.reductions, 0U);
  EXPECT_TRUE(std::equal(other.data(), other.data() + dst.size(), storage.data()));
}

TEST_F(BoxErrors, EachAllocationThatFailsOnOneRankStopsAll) {
  const Host host;
  const std::vector<std::function<void()>> calls = {
      [&] { mpi::gather_boxes(MPI_COMM_WORLD, extents, by_rows.boxes[my_rank()]); },
      [&] { mpi::CopyPlan(host, MPI_COMM_WORLD, dst, by_columns, src, by_rows); },
      [&] { mpi::Plan(host, MPI_COMM_WORLD, by_rows, by_columns, sizeof(double)); }};
  for (const auto& call : calls) {
    std::size_t allocation = 0;
    for (bool refused = true; refused; ++allocation) {
      heap = {};
      heap.first_to_fail = allocation;
      heap.failures_left = is_last ? 1 : 0;
      try {
        call();
        refused = false;
      } catch (const Error& error) {
        ASSERT_PRED_FORMAT2(testing::IsSubstring, "on rank " + std::to_string(last), error.what());
      }
      // The first call to succeed is the one in which nothing failed.
      const std::size_t failures_left = std::exchange(heap.failures_left, 0);
      ASSERT_EQ(failures_left, is_last && !refused ? 1U : 0U);
    }
    EXPECT_GT(allocation, 5U);
  }
}

}  // namespace
}  // namespace layout::test
