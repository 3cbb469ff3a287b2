// The strided copy, on the default execution space.

#include "copy_cases.hpp"
#include "on_space.hpp"

#include <layout/transpose/kokkos/team_copy.hpp>

#include <gtest/gtest.h>

namespace layout::test {
namespace {

using CopySpace = Kokkos::DefaultExecutionSpace;

template <class Copy>
auto on_copy_space(const Copy& copy) {
  return [&copy](Bytes& to, std::size_t to_at, Bytes& from, std::size_t from_at) {
    in_memory_of(CopySpace(), from, [&](const std::byte* source) {
      in_memory_of(CopySpace(), to, [&](std::byte* target) {
        copy.run(CopySpace(), target + to_at, source + from_at);
      });
    });
  };
}

struct Cast {
  template <class To, class From>
  KOKKOS_INLINE_FUNCTION void operator()(To& to, const From& from) const {
    to = static_cast<To>(from);
  }
};

template <class To = std::byte, class From = To, class Assign = teams::MoveWords>
testing::AssertionResult is_copied(const CopyCase& c) {
  const teams::TeamCopy<CopySpace, To, From, Assign> copy(CopySpace(), c.copy);
  return testing::AssertionResult(copies<To, From>(c, on_copy_space(copy)))
         << c << ": " << copy.describe();
}

TEST(TeamCopy, MovesElementsOfAnySizeBetweenAnyStrides) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    ASSERT_TRUE(is_copied(random_copy(seed, seed % 10 == 0 ? 400'000 : 20'000)));
  }
}

TEST(TeamCopy, ConvertsToWiderAndNarrowerTypes) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    ASSERT_TRUE((is_copied<double, std::int16_t, Cast>(random_copy(seed, 40'000, 8, 2))));
    ASSERT_TRUE((is_copied<std::uint8_t, float, Cast>(random_copy(seed, 20'000, 1, 4))));
  }
}

template <class Part, int Parts, std::size_t Align = alignof(Part)>
struct alignas(Align) Record {
  Part parts[Parts];
};

/// Mixes the old element with the new, so that a missing or a second call shows.
template <int Weights>
struct Blend {
  std::uint8_t weights[Weights];

  template <class To, class From>
  KOKKOS_INLINE_FUNCTION void operator()(To& to, const From& from) const {
    auto* const target = reinterpret_cast<std::uint8_t*>(&to);
    const auto* const source = reinterpret_cast<const std::uint8_t*>(&from);
    for (std::size_t k = 0; k < sizeof(To) + sizeof(From); ++k) {
      std::uint8_t& part = target[k % sizeof(To)];
      part = static_cast<std::uint8_t>(3 * part + source[k % sizeof(From)] + weights[Weights - 1]);
    }
  }
};

template <class To, class From, int Weights = 1>
void expect_blends(int cases) {
  Blend<Weights> blend{};
  blend.weights[Weights - 1] = 5;
  for (int seed = 0; seed < cases; ++seed) {
    const CopyCase c = random_copy(seed, 2000 * Index{sizeof(To)}, sizeof(To), sizeof(From));
    const teams::TeamCopy<CopySpace, To, From, Blend<Weights>> copy(CopySpace(), c.copy, blend);
    ASSERT_TRUE((assigns<To, From>(c, blend, on_copy_space(copy)))) << c << ": " << copy.describe();
  }
}

TEST(TeamCopy, CallsAFunctorOnceForEachElementOfAnyType) {
  expect_blends<std::byte, std::byte>(20);
  expect_blends<Record<double, 2, 16>, Record<std::uint16_t, 3>>(20);
  expect_blends<Record<char, 3>, Record<float, 5>>(20);
  expect_blends<float, Record<double, 4, 32>>(8);
  expect_blends<std::uint16_t, Record<float, 50>>(8);
}

/// Knows where it lies, which a copy of its bytes in scratch does not.
struct Anchored {
  std::uintptr_t address;
};

struct AddressOf {
  KOKKOS_INLINE_FUNCTION void operator()(Anchored& to, const Anchored& from) const {
    to.address = reinterpret_cast<std::uintptr_t>(&from);
  }
};

TEST(TeamCopy, ReadsElementsThatMayNotMoveAsBytesWhereTheyLie) {
  constexpr Index rows = 37;
  constexpr Index cols = 53;
  constexpr Index size = sizeof(Anchored);
  const Kokkos::View<Anchored*> from("from", rows * cols);
  const Kokkos::View<Anchored*> to("to", rows * cols);
  const teams::TeamCopy<CopySpace, Anchored, Anchored, AddressOf, false> copy(
      CopySpace(), {{{rows, cols * size, size}, {cols, size, rows * size}}, size, size});
  copy.run(CopySpace(), reinterpret_cast<std::byte*>(to.data()),
           reinterpret_cast<const std::byte*>(from.data()));
  const auto seen = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), to);
  for (Index k = 0; k < rows * cols; ++k) {
    ASSERT_EQ(seen(k).address,
              reinterpret_cast<std::uintptr_t>(from.data() + k % rows * cols + k / rows));
  }
}

TEST(TeamCopy, TakesAFunctorLargerThanTheArgumentsOfAKernel) {
  expect_blends<float, float, 5000>(4);
}

TEST(TeamCopy, LeavesAnEmptyCopyAlone) {
  const teams::TeamCopy<CopySpace> copy(CopySpace(), {{{5, 8, 8}, {0, 40, 40}}, 8, 8});
  copy.run(CopySpace(), nullptr, nullptr);
  EXPECT_EQ(copy.describe(), "nothing moves\n");
}

TEST(TeamCopy, FindsItsTilesBeyond32Bits) {
  constexpr Index rows = 100'003;
  constexpr Index cols = 70'001;
  const teams::TilePlan plan =
      teams::plan_tiles({1, 1, {{cols, 1, rows}, {rows, cols, 1}}}, {256, 32, 18 << 10, 216});
  const teams::TileBounds tile = teams::find_tile(plan, teams::to_size(plan.tiles - 1));
  // The last strip that has a word in the last tile ends at the last element of both arrays.
  for (const auto& [side, first] : {std::pair(plan.from, tile.from), std::pair(plan.to, tile.to)}) {
    teams::Size end = 0;
    for (teams::Count number = 0; number < side.strips; ++number) {
      const teams::TileStrip strip = teams::find_strip(plan, side, tile, number);
      if (strip.positions.end <= 0) continue;
      const auto steps = teams::to_size((strip.positions.end - 1) / strip.positions.step);
      end = std::max(end, first + strip.offset + steps * side.step + 1);
    }
    EXPECT_EQ(end, teams::to_size(rows * cols));
  }
}

}  // namespace
}  // namespace layout::test
