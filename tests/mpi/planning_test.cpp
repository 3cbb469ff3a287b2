// Requests and the sizes of plans, for more ranks and larger arrays than one machine can run.

#include "cases.hpp"
#include "spy.hpp"

#include <layout/error.hpp>
#include <layout/mpi/detail/budget.hpp>
#include <layout/mpi/detail/inplace/footprint.hpp>
#include <layout/mpi/detail/request/arguments.hpp>
#include <layout/mpi/detail/request/box_request.hpp>
#include <layout/mpi/detail/request/slab_request.hpp>

#include <gtest/gtest.h>

#include <cmath>
#include <map>

namespace {

using namespace layout::mpi;
using namespace layout::mpi::detail;
using Sizes = std::vector<std::size_t>;

Handover in_place(const Decomposition& from, const Decomposition& to, int rank = 0,
                  std::size_t element_bytes = 16) {
  const auto ranks = static_cast<int>(from.boxes.size());
  const BoxRequest request{BoxRequest::Kind::in_place, from, to, element_bytes, {rank, ranks}};
  request.check();
  return request.handover();
}

Handover transposing(std::size_t rows, std::size_t cols, int rank, int ranks) {
  const Redistribution change = checked_change(transposition(rows, cols), sizeof(double), ranks);
  return in_place(boxes_before(change), boxes_after(change), rank, sizeof(double));
}

TEST(Handover, SpreadsPeersOverTheBatchesAndGivesAPairTheSameOne) {
  for (int ranks = 2; ranks <= 40; ++ranks) {
    std::map<std::pair<int, int>, int> batch_of;
    for (int rank = 0; rank < ranks; ++rank) {
      const Handover handover = transposing(ranks, Index{64} * ranks, rank, ranks);
      ASSERT_LE(most_parcels(handover), ceil_div(ranks, batches_per_phase));
      for (const Piece& piece : handover.source.pieces) batch_of[{rank, piece.peer}] = piece.batch;
    }
    ASSERT_EQ(static_cast<int>(batch_of.size()), ranks * ranks);
    for (const auto& [pair, batch] : batch_of)
      ASSERT_EQ(batch_of.at({pair.second, pair.first}), batch);
  }
}

struct Prediction {
  Index phases;
  Index longest_batch;
  double workspace_share;
};

/// An exchange with no limit, when the local permutation takes all that it may.
Prediction predict(const Handover& handover, bool trades = false) {
  const Footprint footprint(handover, {}, trades);
  const Index total = default_workspace(handover.capacity_bytes());
  const Index local = total / local_share_divisor;
  const Sizing sizing = footprint.fit(total - local);
  return {sizing.phases, footprint.batch_bytes(sizing.phases),
          static_cast<double>(local + footprint.all_bytes(sizing)) /
              static_cast<double>(handover.capacity_bytes())};
}

Prediction predict(std::size_t rows, std::size_t cols, int ranks) {
  return predict(transposing(rows, cols, 0, ranks));
}

TEST(Sizing, StaysWithinFivePercentForEveryKindOfShape) {
  for (const int ranks : {2, 3, 7, 64, 1000}) {
    const std::size_t elements = std::size_t{30'000'000} * ranks;
    for (const std::size_t side : {2, 31, 1009, 20011}) {
      EXPECT_LE(predict(side, elements / side, ranks).workspace_share, 0.045) << ranks << side;
      EXPECT_LE(predict(elements / side, side, ranks).workspace_share, 0.045) << ranks << side;
    }
  }
}

TEST(Sizing, NoMessageNearsTwoToThe31BytesThoughPiecesHaveTerabytes) {
  const Sizes extents(3, 10'000);
  const Prediction huge =
      predict(in_place(grid(extents, {0, 1, 1}, 2), grid(extents, {1, 1, 0}, 2)));
  EXPECT_LT(huge.longest_batch, 1 << 20);
  EXPECT_LE(huge.workspace_share, 0.045);
}

// The figures of docs/mpi.md. The two matrices split evenly, so their pieces trade places.
TEST(Sizing, ManyRanksSendWhatTheManualPredicts) {
  EXPECT_EQ(predict(transposing(400'000, 400'000, 0, 1000), true).phases, 17);
  EXPECT_EQ(predict(transposing(1'000'000, 1'000'000, 0, 1000), true).phases, 62);
  const Sizes extents(3, 8192);
  const Handover pencils =
      in_place(grid(extents, {0, 0, 1}, 10'000), grid(extents, {0, 1, 0}, 10'000));
  EXPECT_EQ(pencils.peers().size(), 99U);
  EXPECT_EQ(predict(pencils).phases, 68);
}

// The formula of docs/mpi.md.
TEST(Sizing, VeryManyPeersNeedWhatTheManualSaysAndThePlanTellsOfThem) {
  for (const int ranks : {2, 100, 3000, 20'000}) {
    for (const std::size_t depth : {1, 1000}) {
      const Sizes extents{static_cast<std::size_t>(ranks), static_cast<std::size_t>(ranks), depth};
      const Handover handover =
          in_place(grid(extents, {0, 1, 1}, ranks), grid(extents, {1, 0, 1}, ranks));
      const Index capacity = handover.capacity_bytes();
      const Index least = Footprint(handover, {}).least_bytes();
      const double pieces = 2.0 * ranks;
      EXPECT_LE(least, 2000 + 550 * pieces + 11 * std::sqrt(pieces * capacity)) << ranks;
      const Index allowed = allowed_workspace({}, capacity, least);
      const bool forced = least > std::max<Index>(capacity / 20, 2 << 20);
      EXPECT_EQ(allowed > std::max<Index>(capacity / 20, 2 << 20), forced);
      EXPECT_EQ(
          describe_workspace(allowed, {}, handover)
                  .find("because of " + std::to_string(ranks - 1) + " peers") != std::string::npos,
          forced);
      EXPECT_TRUE(forced || ranks < 20'000 || depth > 1);
    }
  }
}

TEST(Sizing, PlanningTakesMemoryInProportionToTheRanksAtMost) {
  for (const int ranks : {100, 10'000}) {
    const Sizes extents(3, 8192);
    const Decomposition from = grid(extents, {0, 0, 1}, ranks),
                        to = grid(extents, {1, 0, 0}, ranks);
    layout::test::heap = {};
    const Handover handover = in_place(from, to, ranks / 3);
    EXPECT_LE(predict(handover).workspace_share, 0.045);
    EXPECT_GT(layout::test::heap.peak_bytes, 0);
    EXPECT_LE(layout::test::heap.peak_bytes, 16'000 + 20 * ranks);
  }
}

TEST(Grid, CutsEvenlyAndNumbersRanksRowByRow) {
  const Decomposition cut = grid({10, 7, 4}, {1, 0, 0}, 6);
  EXPECT_EQ(cut.boxes[0].extents, (Sizes{10, 3, 2}));
  EXPECT_EQ(cut.boxes[3].start, (Sizes{0, 3, 2}));
  EXPECT_EQ(cut.boxes[5].extents, (Sizes{10, 2, 2}));
  EXPECT_EQ(grid({100, 100, 100}, {0, 0, 0}, 64).boxes[0].extents, (Sizes{25, 25, 25}));
  EXPECT_EQ(grid({2, 100}, {0, 0}, 16).boxes[0].extents, (Sizes{1, 13})) << "no rank is idle";
  EXPECT_EQ(grid({2}, {0}, 3).boxes[2].extents, (Sizes{0}));
  EXPECT_EQ(grid(Sizes(8, 9), std::vector<int>(8, 0), 5040).boxes.size(), 5040U);
  for (const std::vector<int>& bad : std::vector<std::vector<int>>{{4, 0}, {2, 2}, {-2, 0}, {6}}) {
    EXPECT_THROW(grid({8, 8}, bad, 6), layout::Error);
  }
  EXPECT_THROW(grid({8, 8}, {0, 0}, 0), layout::Error);
}

TEST(Cover, AnyBoxThatGrowsOrShrinksIsFound) {
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    std::mt19937_64 random(seed);
    const int ranks = 1 + static_cast<int>(random() % 12);
    Decomposition cut =
        layout::test::random_cover(layout::test::random_extents(500, random), ranks, random);
    const auto refusal = [&]() -> std::string {
      try {
        check_decomposition(cut, "to", ranks, false);
        for (int rank = 0; rank < ranks; ++rank) check_cover(cut, "to", rank);
      } catch (const Refusal& error) {
        return error.what();
      }
      return "";
    };
    ASSERT_EQ(refusal(), "") << seed;
    Box& box = cut.boxes[random() % ranks];
    if (!layout::test::meet(box, box, cut.extents)) continue;
    const std::size_t axis = random() % box.extents.size();
    const bool at_edge = box.start[axis] + box.extents[axis] == cut.extents[axis];
    ++box.extents[axis];
    ASSERT_PRED_FORMAT2(testing::IsSubstring, at_edge ? "leaves the array" : "overlap", refusal());
    box.extents[axis] -= 2;
    std::string hole = "hole at index (";
    for (std::size_t k = 0; k < box.start.size(); ++k) {
      hole += (k > 0 ? ", " : "") + std::to_string(box.start[k] + (k == axis ? box.extents[k] : 0));
    }
    ASSERT_PRED_FORMAT2(testing::IsSubstring, hole + ")", refusal());
  }
}

TEST(Halos, WrapOnPeriodicAxesAndAreCutOffOnTheOthers) {
  Decomposition own = grid({10, 7, 1}, {2, 2, 1}, 4);
  own.order = {2, 0, 1};
  own.boxes.emplace_back();
  own.boxes.push_back({{3, 3, 0}, {2, 0, 1}});
  const Decomposition wide = with_halos(own, {2, 5, 3}, {true, false, true});
  EXPECT_EQ(wide.boxes[0].start, (Sizes{8, 0, 0}));
  EXPECT_EQ(wide.boxes[0].extents, (Sizes{9, 7, 7}));
  EXPECT_EQ(wide.boxes[3].start, (Sizes{3, 0, 0}));
  EXPECT_EQ(wide.boxes[4].extents, Sizes{});
  EXPECT_EQ(wide.boxes[5].extents, (Sizes{2, 0, 1}));
  EXPECT_EQ(wide.order, own.order);
  EXPECT_EQ(wide.periodic, (std::vector<bool>{true, false, true}));
  EXPECT_EQ(with_halos(wide, {9, 0, 0}).boxes[0].start, (Sizes{9, 0, 0})) << "keeps its flags";
  EXPECT_EQ(with_halos(own, {1, SIZE_MAX, 1}).boxes[3].extents, (Sizes{6, 7, 1}));

  EXPECT_THROW(with_halos(own, {1, 1}), layout::Error);
  EXPECT_THROW(with_halos(own, {1, 1, 1}, {true}), layout::Error);
  EXPECT_THROW(with_halos(own, {SIZE_MAX, 1, 1}, {true, true, true}), layout::Error);
  EXPECT_THROW(with_halos(wide, {1, 1, 1}, {false, false, false}), layout::Error);
}

TEST(Slabs, DescribeAPencil) {
  const Redistribution change{{5, 7, 3}, 1, -1, {2, 0, 1}};
  const Slabs second = slabs(change, 1, 2);
  EXPECT_EQ(second.before.start, 4U);
  EXPECT_EQ(second.before.extents, (Sizes{5, 3, 3}));
  EXPECT_EQ(second.after.start, 2U);
  EXPECT_EQ(second.after.extents, (Sizes{1, 5, 7}));
  EXPECT_EQ(second.capacity, 45U);
  EXPECT_EQ(slabs(inverse(change), 1, 2).before.extents, second.after.extents);
  EXPECT_EQ(slabs(inverse(change), 1, 2).after.extents, second.before.extents);
}

TEST(Slabs, RefuseWhatMakesNoSense) {
  const std::size_t huge = std::size_t{1} << 40;
  const std::vector<std::pair<Redistribution, std::string>> cases = {
      {{{}}, "no axis"},
      {{{4, 4}, 2, 1}, "`from` is out of range"},
      {{{4, 4}, 0, -3}, "`to` is out of range"},
      {{{4, 4}, 0, 1, {1, 1}}, "axes once"},
      {{{4, 4}, 0, 1, {0}}, "axes once"},
      {{{huge, huge}}, "overflows"},
      {{{huge, 0, huge}}, "overflows"},
      {{{4, 4}, 0, 1, {}, {4}}, "Give 2 counts"},
      {{{4, 4}, 0, 1, {}, {}, {1, 2}}, "add up to 4"},
      {{{4, 4}, 0, 1, {}, {~std::size_t{0}, 5}}, "add up to 4"},
      {{{4, 4}, 0, 0, {}, {1, 3}}, "same axis"}};
  for (const auto& [change, cause] : cases) {
    try {
      slabs(change, 0, 2);
      ADD_FAILURE() << "no error for " << cause;
    } catch (const layout::Error& error) {
      EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, error.what());
    }
  }
  EXPECT_THROW(slabs(transposition(4, 4), 2, 2), layout::Error);
  EXPECT_THROW(slabs(MPI_COMM_WORLD, transposition(4, 4)), layout::Error) << "before MPI_Init";
}

}  // namespace
