// Each method on its own, on shapes far smaller than the planner would give it.
#include <host/bundles.hpp>
#include <host/harness.hpp>
#include <layout/transpose/host/passes/composite_passes.hpp>
#include <layout/transpose/host/passes/strides/flip_pass.hpp>
#include <layout/transpose/host/passes/tiles/leftover_pass.hpp>
#include <layout/transpose/host/passes/tiles/skinny_pass.hpp>
#include <layout/transpose/host/passes/tiles/square_pass.hpp>
#include <layout/transpose/host/passes/tiles/staged_pass.hpp>
#include <layout/transpose/host/planner/tiling.hpp>

#include <array>
#include <utility>

namespace layout::test {
namespace {

using host::Tiling;
constexpr Index plenty = 1 << 20;

Order in_turn(Index choice) {
  return choice % 2 == 0 ? Order::rising : Order::falling;
}

TEST(SlabSlots, GiveEveryColumnItsOwnSlot) {
  for (Index rows = 1; rows <= 24; ++rows) {
    for (Index cols = rows; cols <= 80; ++cols) {
      for (const Index spare : {0, 1, 7}) {
        const host::SlabSlots slots({{1, rows, cols, 8}, spare});
        for (Index col = 0; col < cols; ++col) {
          ASSERT_LT(slots.slot_of(col), cols) << rows << " x " << cols << " + " << spare;
          ASSERT_EQ(slots.column_in(slots.slot_of(col)), col)
              << rows << " x " << cols << " + " << spare;
        }
      }
    }
  }
}

TEST(SlabPass, TransposesEveryWidthWithAnyNumberOfWorkers) {
  for (const Index height : {2, 3, 8}) {
    for (Index cols = height; cols <= 40; ++cols) {
      for (const Index slabs : {1, 2, 5}) {
        for (const int workers : {1, 2, 3, 7}) {
          const Permutation p{{slabs * height, cols}, {1, 0}, 1 + cols % 9};
          const auto pass = Tiling(p, {height, 1}, {workers, plenty}).through_slabs();
          ASSERT_TRUE(carries_out(*pass, p, Order::rising, cols)) << workers << " workers";
          ASSERT_TRUE(carries_out(*pass, p, Order::falling, cols)) << workers << " workers";
        }
      }
    }
  }
}

TEST(SpreadPass, TakesRowsFromAnyAxesInPartsOfAnySizeWithAnyNumberOfWorkers) {
  std::mt19937_64 random(7);
  for (std::uint64_t seed = 0; seed < 1200; ++seed) {
    const Index first = between(random, 1, 7);
    const Index part = between(random, 2, 6);
    const Index height = first * part;
    const Index bytes = std::array<Index, 8>{1, 2, 3, 4, 8, 16, 24, 70}[seed % 8];
    const Permutation p{{between(random, 1, 2), first, part * between(random, 1, 3), 2,
                         between(random, height, 3 * height)},
                        {0, 4, 3, 2, 1},
                        bytes};
    const int workers = std::array{1, 2, 3, 7}[random() % 4];
    const Index edge = random() % 3 == 0 ? height : between(random, 1, height);
    const auto pass = host::Tiling(p, {1, first, part, 1, 1}, {workers, 1 << 20})
                          .through_spread_slabs(static_cast<host::SlotSide>(random() % 2), edge);
    for (const Order order : {Order::rising, Order::falling}) {
      ASSERT_TRUE(carries_out(*pass, p, order, seed)) << workers << " workers, edge " << edge;
    }
  }
}

TEST(LeftoverPass, InsertsEveryNumberOfRowsWithAnyNumberOfWorkers) {
  for (Index rows = 3; rows <= 14; ++rows) {
    for (Index leftover = 1; leftover <= rows - 2; ++leftover) {
      for (const Index cols : {2, 3, 19}) {
        for (const int workers : {1, 2, 7, 64}) {
          const Index bytes = 1 + (rows + leftover) % 5;
          const Permutation rest{{rows - leftover, cols}, {1, 0}, bytes};
          const auto pass =
              host::sequence(Tiling(rest, rest.extents, {1, plenty}).through_gathered_tiles(),
                             std::make_unique<host::LeftoverPass>(
                                 detail::Step{1, rows, cols, bytes}, leftover, workers));
          const Permutation p{{rows, cols}, {1, 0}, bytes};
          ASSERT_TRUE(carries_out(*pass, p, Order::rising, leftover)) << workers << " workers";
          ASSERT_TRUE(carries_out(*pass, p, Order::falling, leftover)) << workers << " workers";
        }
      }
    }
  }
}

TEST(BundlePass, TakesEveryLeftoverOnBothSidesWithAnyNumberOfWorkers) {
  for (const auto& [width, height] : {std::pair<Index, Index>{2, 2}, {2, 5}, {3, 4}, {8, 3}}) {
    for (Index rows = height + 1; rows < 5 * height; ++rows) {
      for (Index cols = width * height; cols <= 3 * width * height; ++cols) {
        const host::Bundles bundles{{1, rows, cols, 1 + (rows + cols) % 4}, width, height};
        for (const int workers : {1, 2, 7}) ASSERT_TRUE(transposes_by_way_of(bundles, workers));
      }
    }
  }
}

TEST(SkinnyPass, FoldsEveryLeftoverIntoItsVectors) {
  for (const Index height : {12, 70}) {
    for (Index cols = 2; cols <= 12; ++cols) {
      for (Index leftover = 0; leftover * cols <= height; ++leftover) {
        for (const int workers : {1, 2, 7}) {
          const Index slabs = 1 + (cols + leftover) % 9;
          const detail::Step step{1, slabs * height + leftover, cols, 1 + cols % 8};
          const Permutation vectors{{slabs, cols}, {1, 0}, height * step.inner_bytes};
          const auto pass =
              host::sequence(std::make_unique<host::SkinnyPass>(step, height, workers),
                             Tiling(vectors, {1, 1}, {1, plenty}).through_gathered_tiles());
          const Permutation p{{step.rows, cols}, {1, 0}, step.inner_bytes};
          ASSERT_TRUE(carries_out(*pass, p, Order::rising, cols)) << workers << " workers";
          ASSERT_TRUE(carries_out(*pass, p, Order::falling, cols)) << workers << " workers";
        }
      }
    }
  }
}

TEST(SquarePass, ExchangesEqualAxesAcrossOthers) {
  for (Index extent = 2; extent <= 40; ++extent) {
    for (const Index edge : {2, 8, 16}) {
      for (const int workers : {1, 2, 7}) {
        const Permutation p{
            {1 + extent % 2, extent, 1 + extent % 3, extent}, {0, 3, 2, 1}, Index{1} << extent % 5};
        host::SquarePass pass(
            host::dense_squares(p.extents[0], extent, p.extents[2], p.element_bytes), edge,
            workers);
        ASSERT_TRUE(carries_out(pass, p, in_turn(extent), edge)) << workers << " workers";
      }
    }
  }
}

TEST(FlipPass, ReversesLinesOfAnyLengthWithAnyNumberOfWorkers) {
  for (Index lines = 1; lines <= 9; ++lines) {
    for (Index bytes = 1; bytes <= 40; ++bytes) {
      for (const int workers : {1, 2, 7}) {
        const Index groups = 1 + bytes % 3;
        const Bytes input = random_bytes(groups * lines * bytes, bytes);
        Bytes result(input.size());
        for (Index k = 0; k < groups * lines; ++k) {
          const Index flipped = k / lines * lines + lines - 1 - k % lines;
          std::copy_n(input.begin() + k * bytes, bytes, result.begin() + flipped * bytes);
        }
        Guarded array(input, lines);
        host::FlipPass pass(groups, lines, bytes, workers);
        for (const Bytes* expected : {&std::as_const(result), &input}) {
          pass.run(workers_in(in_turn(bytes)), array.data(), nullptr);
          ASSERT_TRUE(array.holds(*expected)) << pass.describe() << workers << " workers";
          pass.reverse();
        }
      }
    }
  }
}

TEST(StagedPass, CutsAnyPermutationAmongAnyNumberOfWorkers) {
  std::mt19937_64 random(6);
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const int rank = 2 + static_cast<int>(seed % 4);
    const Permutation p =
        random_permutation(random, rank, 300 / (rank * rank), between(random, 1, 9));
    const int workers = std::array{1, 2, 7, 64}[random() % 4];
    host::StagedPass pass(host::byte_strides(p), p.element_bytes, workers);
    ASSERT_TRUE(carries_out(pass, p, Order::rising, seed)) << workers << " workers";
    ASSERT_TRUE(carries_out(pass, p, Order::falling, seed)) << workers << " workers";
  }
}

TEST(TilePass, WorksWithEveryCommonDivisorAsItsVector) {
  for (const Index height : {4, 6, 12}) {
    for (const Index width : {4, 6, 12}) {
      for (Index vector = 1; vector <= 12; ++vector) {
        if (height % vector != 0 || width % vector != 0) continue;
        const Permutation p{{3 * height, 5, 2 * width}, {2, 1, 0}, 4};
        const auto pass = Tiling(p, {height, 1, width}, {3, plenty}).in_place(vector);
        ASSERT_TRUE(carries_out(*pass, p, in_turn(vector), vector));
      }
    }
  }
}

TEST(VectorPass, ThreadsShareCyclesWithAndWithoutFlags) {
  std::mt19937_64 random(2);
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    const int workers = seed % 3 == 0 ? 2 : 7;
    const Index bytes = seed % 4 == 0 ? between(random, 1000, 20000) : between(random, 1, 100);
    const Index longest = bytes > 100 ? 12 : 200;
    const Permutation p{{between(random, 2, longest), between(random, 2, longest)}, {1, 0}, bytes};
    const Index budget = seed % 5 == 0 ? 128 * workers : plenty;
    const auto pass = Tiling(p, {1, 1}, {workers, budget}).through_gathered_tiles();
    ASSERT_LE(pass->workspace_bytes(), budget);
    ASSERT_TRUE(carries_out(*pass, p, Order::threads, seed));
  }
}

}  // namespace
}  // namespace layout::test
