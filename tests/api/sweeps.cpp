// Many shapes through the public calls, with every algorithm, against the naive copy.

#include "support.hpp"

#include <algorithm>
#include <numeric>
#include <random>

namespace layout::test {
namespace {

template <class Value, int Rank>
struct WithRank : WithRank<Value*, Rank - 1> {};

template <class Value>
struct WithRank<Value, 0> {
  using type = Value;
};

template <class Value, int Rank, class Layout>
testing::AssertionResult permutes_in(const Extents& extents, const std::vector<int>& axes,
                                     std::uint64_t seed) {
  using View = Kokkos::View<typename WithRank<Value, Rank>::type, Layout>;
  std::size_t count = 1;
  for (const std::int64_t extent : extents) count *= extent;
  const Kokkos::View<Value*> memory(Kokkos::ViewAllocateWithoutInitializing("memory"), count);
  const View original(memory.data(), layout_with<Layout>(extents));
  const Contents expected = fill(original, seed).permuted(axes);
  for (const Algorithm algorithm : all_algorithms) {
    View a = original;
    fill(a, seed);
    permute_inplace(a, axes, {algorithm});
    if (auto result = holds(a, expected); !result) {
      return result << ", axes " << testing::PrintToString(axes) << ", algorithm "
                    << static_cast<int>(algorithm);
    }
  }
  return testing::AssertionSuccess();
}

template <class Value, int Rank>
testing::AssertionResult permutes(const Extents& extents, const std::vector<int>& axes,
                                  std::uint64_t seed = 1) {
  auto result = permutes_in<Value, Rank, Right>(extents, axes, seed);
  return result ? permutes_in<Value, Rank, Left>(extents, axes, seed) : result;
}

TEST(Sweeps, EveryShapeUpTo40By40) {
  for (int rows = 0; rows <= 40; ++rows) {
    for (int cols = 0; cols <= 40; ++cols) {
      ASSERT_TRUE((permutes<float, 2>({rows, cols}, {1, 0})));
    }
  }
}

template <std::size_t Size>
void expect_larger_shapes() {
  std::mt19937 random(Size);
  const auto up_to = [&](int most) { return std::uniform_int_distribution(2, most)(random); };
  const Extents shapes[] = {{up_to(600), up_to(600)}, {up_to(9), up_to(30000)}, {257, 257}};
  for (const Extents& shape : shapes) {
    EXPECT_TRUE((permutes<Blob<Size>, 2>(shape, {1, 0}, Size)));
  }
}

TEST(Sweeps, LargerShapesOfEveryElementSize) {
  expect_larger_shapes<1>();
  expect_larger_shapes<2>();
  expect_larger_shapes<3>();
  expect_larger_shapes<4>();
  expect_larger_shapes<8>();
  expect_larger_shapes<16>();
  expect_larger_shapes<24>();
}

// Here most routes do not fit, which a planner must see whatever the flags of floating point.
TEST(Sweeps, TightCapsGiveTheResultOrARefusal) {
  std::mt19937 random(1);
  const auto up_to = [&](int most) { return std::uniform_int_distribution(2, most)(random); };
  std::vector<Extents> shapes{{3, 300007}, {300007, 3}};
  while (shapes.size() < 14) shapes.push_back({up_to(400), up_to(400)});
  for (const Extents& shape : shapes) {
    const Kokkos::View<double**, Right> original("a", shape[0], shape[1]);
    const Contents before = fill(original);
    const Contents expected = before.permuted({1, 0});
    for (const std::size_t limit :
         {std::size_t{0}, std::size_t{1000}, std::size_t{30'000}, SIZE_MAX}) {
      for (const Algorithm algorithm : all_algorithms) {
        SCOPED_TRACE(std::to_string(static_cast<int>(algorithm)) + ", limit " +
                     std::to_string(limit));
        auto a = original;
        write_bytes(a, before.bytes.data());
        try {
          auto plan = make_plan(a, {1, 0}, {algorithm, limit});
          ASSERT_LE(plan.workspace_bytes(), limit);
          plan.run(a);
        } catch (const Error& error) {
          ASSERT_TRUE(algorithm != Algorithm::automatic && limit != SIZE_MAX) << error.what();
          continue;
        }
        ASSERT_TRUE(holds(a, expected));
      }
    }
  }
}

TEST(Sweeps, UnalignedMemoryKeepsItsGuards) {
  constexpr int guard = 67;
  constexpr int bytes = 301 * 203 * 8;
  const Kokkos::View<Blob<1>*> memory("memory", guard + bytes + guard);
  for (const Algorithm algorithm : all_algorithms) {
    Contents expected = fill(memory);
    Kokkos::View<Blob<8>**, Right> a(reinterpret_cast<Blob<8>*>(memory.data() + guard), 301, 203);
    const Bytes inside = contents_of(a).permuted({1, 0}).bytes;
    std::copy(inside.begin(), inside.end(), expected.bytes.begin() + guard);
    transpose_inplace(a, {algorithm});
    EXPECT_TRUE(holds(memory, expected)) << static_cast<int>(algorithm);
  }
}

template <int Rank>
void expect_every_permutation(const Extents& extents) {
  std::vector<int> axes(Rank);
  std::iota(axes.begin(), axes.end(), 0);
  do {
    ASSERT_TRUE((permutes<float, Rank>(extents, axes)));
  } while (std::next_permutation(axes.begin(), axes.end()));
}

TEST(Sweeps, EveryPermutationUpToRank5) {
  expect_every_permutation<0>({});
  expect_every_permutation<1>({7});
  expect_every_permutation<2>({6, 4});
  expect_every_permutation<3>({37, 50, 61});
  expect_every_permutation<4>({8, 6, 1, 9});
  expect_every_permutation<4>({12, 12, 7, 10});
  expect_every_permutation<5>({3, 4, 5, 2, 6});
}

template <int Rank>
void expect_random_permutations() {
  for (int seed = 0; seed < 20; ++seed) {
    std::mt19937 random(100 * Rank + seed);
    Extents extents(Rank);
    for (std::int64_t& extent : extents)
      extent = std::uniform_int_distribution(1, 13 - Rank)(random);
    std::vector<int> axes(Rank);
    std::iota(axes.begin(), axes.end(), 0);
    std::shuffle(axes.begin(), axes.end(), random);
    ASSERT_TRUE((permutes<float, Rank>(extents, axes, seed)));
  }
}

TEST(Sweeps, RandomPermutationsUpToRank8) {
  expect_random_permutations<6>();
  expect_random_permutations<7>();
  expect_random_permutations<8>();
}

TEST(Sweeps, Rank8ConvertsBothWays) {
  Kokkos::View<float********, Right> right("a", 2, 3, 4, 5, 1, 3, 2, 7);
  const Contents before = fill(right);
  for (const Algorithm algorithm : all_algorithms) {
    auto left = convert_inplace<Left>(right, {algorithm});
    EXPECT_TRUE(holds(left, before));
    right = convert_inplace<Right>(left, {algorithm});
    EXPECT_TRUE(holds(right, before));
  }
}

}  // namespace
}  // namespace layout::test
