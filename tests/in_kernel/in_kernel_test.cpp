// What users call inside their own kernels, on the default execution space.

#include <layout/coalesced_ptr.hpp>
#include <layout/in_kernel.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace layout::test {

using Space = Kokkos::DefaultExecutionSpace;
using Teams = Kokkos::TeamPolicy<Space>;
using Range = Kokkos::RangePolicy<Space>;
using Scratch = Kokkos::View<int*, Space::scratch_memory_space, Kokkos::MemoryUnmanaged>;

constexpr int batch = 3;

KOKKOS_INLINE_FUNCTION int label(int matrix, int i, int j) {
  return (matrix * 1000 + i) * 1000 + j;
}

/// Counts the elements of one matrix that are not the transpose of its labels.
template <class V>
KOKKOS_INLINE_FUNCTION int count_wrong(const V& result, int matrix, int rows, int cols) {
  if (result.extent_int(0) != cols || result.extent_int(1) != rows) return 1;
  int wrong = 0;
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < cols; ++j) wrong += result(j, i) != label(matrix, i, j) ? 1 : 0;
  }
  return wrong;
}

/// Each team labels, transposes and reads a rows x cols block, with no barrier of its own. `margin`
/// further rows and columns around the block must stay zero.
template <class Layout>
int wrong_after_teams(int rows, int cols, bool buffered, int margin = 0) {
  const Kokkos::View<int***, Layout> all("all", batch, rows + margin, cols + margin);
  const int team_size = std::min(Space().concurrency(), 3);
  Teams teams(batch, team_size, 4);
  teams.set_scratch_size(0, Kokkos::PerTeam(static_cast<int>(Scratch::shmem_size(rows * cols))));
  int total = 0;
  Kokkos::parallel_reduce(
      teams,
      KOKKOS_LAMBDA(const Teams::member_type& team, int& wrong) {
        const int k = team.league_rank();
        const auto block =
            Kokkos::subview(all, k, Kokkos::make_pair(0, rows), Kokkos::make_pair(0, cols));
        Kokkos::parallel_for(Kokkos::TeamVectorRange(team, rows * cols), [&](int at) {
          block(at / cols, at % cols) = label(k, at / cols, at % cols);
        });
        const Scratch buffer(team.team_scratch(0), rows * cols);
        const auto result =
            buffered ? team_transpose(team, block, buffer.data()) : team_transpose(team, block);
        wrong += count_wrong(result, k, rows, cols);
        for (int i = 0; i < rows * margin; ++i) wrong += all(k, i % rows, cols + i / rows) != 0;
      },
      total);
  return total;
}

template <class Layout>
int wrong_in_scratch(int rows, int cols) {
  using Matrix = Kokkos::View<int**, Layout, Space::scratch_memory_space, Kokkos::MemoryUnmanaged>;
  Teams teams(batch, std::min(Space().concurrency(), 2));
  teams.set_scratch_size(0, Kokkos::PerTeam(Matrix::shmem_size(rows, cols)));
  int total = 0;
  Kokkos::parallel_reduce(
      teams,
      KOKKOS_LAMBDA(const Teams::member_type& team, int& wrong) {
        const Matrix matrix(team.team_scratch(0), rows, cols);
        Kokkos::parallel_for(Kokkos::TeamThreadRange(team, rows), [&](int i) {
          for (int j = 0; j < cols; ++j) matrix(i, j) = label(0, i, j);
        });
        wrong += count_wrong(team_transpose(team, matrix), 0, rows, cols);
      },
      total);
  return total;
}

TEST(TeamTranspose, TransposesOneMatrixOfABatchInEitherLayout) {
  for (int rows = 0; rows <= 9; ++rows) {
    for (const int cols : {0, 1, 2, 3, 4, 6, 7, 9, 40}) {
      SCOPED_TRACE(testing::Message() << rows << " x " << cols);
      for (const bool buffered : {false, true}) {
        EXPECT_EQ(wrong_after_teams<Kokkos::LayoutRight>(rows, cols, buffered), 0);
        EXPECT_EQ(wrong_after_teams<Kokkos::LayoutLeft>(rows, cols, buffered), 0);
      }
    }
  }
}

TEST(TeamTranspose, TransposesAMatrixInScratch) {
  for (const int rows : {1, 7, 12, 30}) {
    EXPECT_EQ(wrong_in_scratch<Kokkos::LayoutRight>(rows, 12), 0) << rows;
    EXPECT_EQ(wrong_in_scratch<Kokkos::LayoutLeft>(rows, 12), 0) << rows;
  }
}

TEST(TeamTranspose, LeavesTheSurroundingsOfASquareAlone) {
  for (const bool buffered : {false, true}) {
    EXPECT_EQ(wrong_after_teams<Kokkos::LayoutRight>(5, 5, buffered, 2), 0);
    EXPECT_EQ(wrong_after_teams<Kokkos::LayoutLeft>(5, 5, buffered, 2), 0);
  }
}

template <int Rows, int Cols, class Layout>
int wrong_after_threads() {
  const Kokkos::View<int* [Rows][Cols], Layout> all("all", batch);
  int total = 0;
  Kokkos::parallel_reduce(
      Range(0, batch),
      KOKKOS_LAMBDA(int k, int& wrong) {
        const auto matrix = Kokkos::subview(all, k, Kokkos::ALL, Kokkos::ALL);
        int local[Rows * Cols];
        for (int at = 0; at < Rows * Cols; ++at) {
          local[at] = matrix(at / Cols, at % Cols) = label(k, at / Cols, at % Cols);
        }
        wrong += count_wrong(thread_transpose<Rows, Cols>(matrix), k, Rows, Cols);
        thread_transpose<Rows, Cols>(local);
        for (int at = 0; at < Rows * Cols; ++at)
          wrong += local[at] != label(k, at % Rows, at / Rows);
      },
      total);
  return total;
}

TEST(ThreadTranspose, TransposesViewsAndLocalArrays) {
  EXPECT_EQ((wrong_after_threads<7, 2, Kokkos::LayoutRight>()), 0);
  EXPECT_EQ((wrong_after_threads<6, 9, Kokkos::LayoutLeft>()), 0);
  EXPECT_EQ((wrong_after_threads<256, 2, Kokkos::LayoutRight>()), 0);
  EXPECT_EQ((wrong_after_threads<4, 4, Kokkos::LayoutLeft>()), 0);
  EXPECT_EQ((wrong_after_threads<5, 1, Kokkos::LayoutLeft>()), 0);
}

TEST(InKernelDeathTest, GapsAndWrongExtentsAbortWithTheCause) {
  testing::GTEST_FLAG(death_test_style) = "threadsafe";
  const Kokkos::View<int**, Kokkos::LayoutRight, Kokkos::HostSpace> all("all", 4, 6);
  const auto block = Kokkos::subview(all, Kokkos::make_pair(0, 2), Kokkos::make_pair(0, 3));
  EXPECT_DEATH(static_cast<void>(thread_transpose<2, 3>(block)), "gaps");
  EXPECT_DEATH(static_cast<void>(thread_transpose<6, 4>(all)), "extents differ");
}

TEST(FixedCycles, SevenByTwoHasOneMovingCycle) {
  using Cycles = detail::FixedCycles<7, 2>;
  static_assert(Cycles::count == 1);
  std::vector<unsigned> visited = {Cycles::leader<0>};
  while (visited.size() < Cycles::length<0>) {
    visited.push_back(detail::transposed_position(visited.back(), 7U, 2U));
  }
  EXPECT_EQ(visited, (std::vector<unsigned>{1, 7, 10, 5, 9, 11, 12, 6, 3, 8, 4, 2}));
  static_assert(detail::FixedCycles<256, 2>::count == 58);
}

template <unsigned Rows, unsigned Cols>
constexpr bool accounts_for_every_element() {
  const detail::CycleTable<Rows, Cols> table;
  unsigned elements = 1 + std::gcd(Rows - 1, Cols - 1);  // So many stay where they are.
  for (const detail::Cycle& cycle : table.moving) elements += cycle.length;
  return elements == Rows * Cols;
}

template <unsigned... Shape>
constexpr bool all_accounted_for(std::integer_sequence<unsigned, Shape...> /*shapes*/) {
  return (accounts_for_every_element<1 + Shape / 12, 1 + Shape % 12>() && ...);
}

static_assert(all_accounted_for(std::make_integer_sequence<unsigned, 12 * 12>()));
static_assert(accounts_for_every_element<256, 2>() && accounts_for_every_element<127, 129>());

template <class Field, int Fields>
struct Record {
  Field field[Fields];
};

/// Reverses an array twice and copies it once. The count leaves a partial warp, and the branch
/// splits some of the whole ones.
template <class Field, int Fields>
int wrong_after_warp_accesses() {
  using T = Record<Field, Fields>;
  constexpr int count = 1000;
  const Kokkos::View<T*> first("first", count);
  const Kokkos::View<T*> second("second", count);
  const auto expected = KOKKOS_LAMBDA(int i, int k) {
    return static_cast<Field>(i * Fields + k);
  };
  Kokkos::parallel_for(
      Range(0, count), KOKKOS_LAMBDA(int i) {
        T value;
        for (int k = 0; k < Fields; ++k) value.field[k] = expected(i, k);
        warp_store_contiguous(&first(i), value);
        warp_store(&second(count - 1 - i), warp_load_contiguous(&first(i)));
        first(i) = T{};
      });
  int total = 0;
  Kokkos::parallel_reduce(
      Range(0, count),
      KOKKOS_LAMBDA(int i, int& wrong) {
        const coalesced_ptr<const T> from = coalesced_ptr<T>(second.data()) + (count - 1);
        const coalesced_ptr<T> to(first.data());
        if (i < count / 2 || i % 3 == 0) {
          to[i] = from[-i];
        } else {
          *(to + i) = warp_load((from - i).get());
        }
        const T value = to[i];
        for (int k = 0; k < Fields; ++k) wrong += value.field[k] != expected(i, k);
      },
      total);
  return total;
}

TEST(CoalescedPtr, MovesStructuresInWholePartialAndDivergentWarps) {
  EXPECT_EQ((wrong_after_warp_accesses<float, 7>()), 0);
  EXPECT_EQ((wrong_after_warp_accesses<double, 6>()), 0);
  EXPECT_EQ((wrong_after_warp_accesses<char, 5>()), 0);
}

}  // namespace layout::test
