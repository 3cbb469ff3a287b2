#include <host/bundles.hpp>
#include <host/copies.hpp>
#include <layout/transpose/host/passes/tiles/square_pass.hpp>
#include <layout/transpose/host/planner/planner.hpp>
#include <layout/transpose/host/planner/tiling.hpp>
#include <layout/transpose/host/simd/instruction_sets.hpp>

#include <array>

namespace layout::test {
namespace {

/// Runs each test once for every set of kernels that is compiled in and can run here.
class EveryTarget : public testing::TestWithParam<const host::Kernels*> {
 public:
  static std::vector<const host::Kernels*> all() {
    std::vector<const host::Kernels*> usable{&host::plain_kernels};
    for (int set = 0; set <= static_cast<int>(host::widest_instruction_set()); ++set) {
      const auto* kernels = host::highway_kernels(static_cast<host::InstructionSet>(set));
      if (kernels != nullptr) usable.push_back(kernels);
    }
    return usable;
  }

 private:
  void SetUp() override { host::kernels() = GetParam(); }
  void TearDown() override { host::kernels() = all().back(); }
};

INSTANTIATE_TEST_SUITE_P(Simd, EveryTarget, testing::ValuesIn(EveryTarget::all()),
                         [](const auto& target) {
                           const std::string name = target.param->name;
                           return name.substr(0, name.find_first_of(" -"));
                         });

#ifdef __x86_64__
TEST(InstructionSets, AreThoseThatTheCompilerFinds) {
  const host::InstructionSet widest = host::widest_instruction_set();
  EXPECT_EQ(widest >= host::InstructionSet::ssse3, __builtin_cpu_supports("ssse3") != 0);
  EXPECT_EQ(widest >= host::InstructionSet::avx2, __builtin_cpu_supports("avx2") != 0);
  EXPECT_EQ(widest >= host::InstructionSet::avx512, __builtin_cpu_supports("avx512bw") != 0);
}
#endif

/// With `tabled`, the kernel finds the rows of both sides through tables.
testing::AssertionResult copies_transposed(Index count, Index rows, Index cols, Index bytes,
                                           bool tabled = false) {
  const Index matrix = rows * cols * bytes;
  const Bytes input = random_bytes(count * matrix, rows + cols);
  Guarded from(input, rows);
  Guarded to(Bytes(input.size()), cols);
  // Kernels differ with and without a Lookahead, and with `uncached`.
  host::Lookahead lookahead;
  if ((rows + cols) % 3 == 0)
    lookahead = host::Lookahead({{from.data(), cols * bytes}, rows, cols * bytes});
  std::vector<Index> from_table, to_table;
  for (Index row = 0; row < rows; ++row) from_table.push_back(row * cols * bytes);
  for (Index col = 0; col < cols; ++col) to_table.push_back(col * rows * bytes);
  const auto rows_at = [&](std::byte* base, Index pitch, const std::vector<Index>& table) {
    return tabled ? host::Rows{base, 0, table.data()} : host::Rows{base, pitch};
  };
  host::kernels()->copy_transposed(
      {rows_at(from.data(), cols * bytes, from_table), rows_at(to.data(), rows * bytes, to_table),
       rows, cols, bytes, count, matrix, matrix, rows % 2 == 1},
      lookahead);
  return to.holds(naive_permute(input, {count, rows, cols}, {0, 2, 1}, bytes))
         << ": " << count << " x " << rows << " x " << cols << " elements of " << bytes
         << (tabled ? ", through tables" : "");
}

TEST_P(EveryTarget, TransposesSidesAroundEveryBlockSize) {
  const std::vector<Index> sides{1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 131};
  for (const Index bytes : {1, 2, 3, 4, 6, 8, 16}) {
    for (const Index rows : sides) {
      for (const Index cols : sides) {
        ASSERT_TRUE(copies_transposed(2, rows, cols, bytes));
        ASSERT_TRUE(copies_transposed(2, rows, cols, bytes, true));
      }
    }
  }
}

TEST_P(EveryTarget, PacksAndUnpacksEveryNumberOfFields) {
  for (const Index bytes : {1, 2, 4, 8}) {
    for (Index fields = 2; fields <= 17; ++fields) {
      ASSERT_TRUE(copies_transposed(2, 301, fields, bytes));
      ASSERT_TRUE(copies_transposed(2, fields, 301, bytes));
    }
  }
}

TEST_P(EveryTarget, TransposesElementsOfEverySize) {
  for (Index bytes = 1; bytes <= 1300; bytes += bytes < 200 ? 1 : 61) {
    ASSERT_TRUE(copies_transposed(2, 35, 3, bytes));
    ASSERT_TRUE(copies_transposed(1, 3, 35, bytes));
  }
}

/// Squares, and slabs whose tiles shift by every amount, with sides that end inside a block.
TEST_P(EveryTarget, SwapsTilesAroundEveryBlockSize) {
  for (const Index bytes : {1, 2, 3, 4, 6, 7, 8, 12, 16, 24, 33, 64, 100, 192}) {
    for (const Index side : {2, 3, 4, 5, 8, 9, 15, 16, 17, 31, 33, 64, 65, 100}) {
      if (side * bytes > 800) continue;
      const Index extent = 2 * side + side / 2;
      host::SquarePass squares(host::dense_squares(1, extent, 1, bytes), side, 1);
      ASSERT_TRUE(carries_out(squares, {{extent, extent}, {1, 0}, bytes}, Order::rising, side));
      for (const Index leftover : {Index{0}, Index{1}, side - 1}) {
        const Permutation p{{side, 3 * side + leftover}, {1, 0}, bytes};
        const auto slabs = host::Tiling(p, {side, 1}, {1, 1 << 20}).through_slabs();
        ASSERT_TRUE(carries_out(*slabs, p, Order::rising, side));
      }
    }
  }
}

TEST_P(EveryTarget, ShiftsTilesOfBundlesByPartsOfAnElement) {
  std::mt19937_64 random(5);
  for (int trial = 0; trial < 120; ++trial) {
    const Index width = Index{2} << between(random, 0, 3);
    const Index height = between(random, 2, 40);
    const detail::Step matrix{1, between(random, height + 1, 6 * height),
                              between(random, width * height, 4 * width * height),
                              between(random, 1, 63 / width)};
    const host::Bundles bundles{matrix, width, height};
    ASSERT_TRUE(transposes_by_way_of(bundles, std::array{1, 3, 64}[trial % 3]));
  }
}

TEST_P(EveryTarget, ShiftsTilesInPartsAroundEveryBlockSize) {
  for (const Index bytes : {1, 2, 3, 4, 6, 8, 12, 16, 100}) {
    for (const Index edge : {5, 16, 19, 64, 70}) {
      if (edge * bytes > 600) continue;
      const Index height = 2 * edge + edge / 2;
      const Permutation p{{height, 3 * height + edge + 1}, {1, 0}, bytes};
      const auto pass = host::Tiling(p, {height, 1}, {1, 1 << 20})
                            .through_spread_slabs(static_cast<host::SlotSide>(edge % 2), edge);
      ASSERT_TRUE(carries_out(*pass, p, Order::rising, edge));
    }
  }
}

/// Whether a pass that is asked to stream makes its copy, and its kernel streams just when
/// `expected`.
testing::AssertionResult streams_if(bool expected, const StridedCopy& copy, std::uint64_t seed) {
  static const host::Kernels* real = nullptr;
  static bool streamed = false;
  real = host::kernels();
  streamed = false;
  host::Kernels spy = *real;
  spy.stream_transposed = [](const host::Matrices& matrices, host::Lookahead& lookahead) {
    return streamed = real->stream_transposed(matrices, lookahead);
  };
  host::kernels() = &spy;
  const host::CopyPass pass(copy, {1 << 20}, {{}, true, true}, 1);
  testing::AssertionResult outcome = pass_copies(pass, copy, {}, Order::rising, seed);
  host::kernels() = real;
  if (streamed == expected) return outcome;
  return testing::AssertionFailure()
         << (streamed ? "streamed " : "did not stream ") << name_of(copy) << ", seed " << seed;
}

TEST_P(EveryTarget, StreamsLongRunsOfEveryAlignmentWithVectorsOfALine) {
  for (Index rows = 30; rows <= 230; ++rows) {
    const Index bytes = Index{4} << rows / 2 % 3;
    const Index pitch = rows + rows % 3;
    for (const Index misalignment : {0, 1, 4, 8, 16, 56}) {
      const bool whole_lines =
          misalignment == 0 && rows * bytes % 64 == 0 && pitch * bytes % 64 == 0;
      const bool long_runs = misalignment % std::min<Index>(bytes, 8) == 0 &&
                             rows * bytes >= host::tuning::streamed_run_bytes;
      const Index width = GetParam()->vector_bytes;
      // A third of the seed is the misalignment of the destination.
      ASSERT_TRUE(streams_if(width == 64 ? long_runs : width == 32 && whole_lines,
                             matrix_change(rows, 19, 19, pitch, bytes), 3 * misalignment));
    }
  }
}

TEST_P(EveryTarget, StreamsRowsOfWholeLinesFrom32ByteVectorsOn) {
  for (Index cols = 3; cols <= 40; ++cols) {
    const Index rows = 128 + 16 * (cols % 4);
    const Index bytes = Index{4} << cols % 3;
    ASSERT_TRUE(streams_if(GetParam()->vector_bytes >= 32 && cols * bytes >= 64,
                           matrix_change(rows, cols, cols, rows + cols % 2 * 16, bytes), 0));
  }
}

TEST_P(EveryTarget, SwapsSquaresInTheCachesAndFromMemory) {
  for (const Index bytes : {4, 8, 16}) {
    for (const Index side : {32, 37, 64, 149}) {
      const Permutation p{{side, side}, {1, 0}, bytes};
      const auto pass = host::plan(p, 1, 0);
      ASSERT_TRUE(pass) << "a square needs no workspace: " << name_of(p);
      ASSERT_TRUE(carries_out(*pass, p, Order::rising, side));
    }
  }
  const Permutation large{{727, 727}, {1, 0}, 8};
  ASSERT_GT(large.bytes(), host::tuning::cached_squares_bytes());
  ASSERT_TRUE(carries_out(*host::plan(large, 1, 1 << 20), large, Order::rising, 0));
}

TEST_P(EveryTarget, RunsWholePlans) {
  std::mt19937_64 random(1);
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const int rank = 2 + static_cast<int>(seed % 3);
    const Permutation p =
        random_permutation(random, rank, rank == 2 ? 500 : 100 / rank, Index{1} << (seed % 5));
    if (simplified(p).rank() == 0) continue;
    const auto pass = host::plan(simplified(p), 2, 64 << 10);
    ASSERT_TRUE(carries_out(*pass, p, Order::rising, seed));
  }
}

}  // namespace
}  // namespace layout::test
