// Strided copies, the search for overlaps, and the relay to a device.

#include <host/copies.hpp>
#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/geometry/overlap.hpp>
#include <layout/transpose/host/relay.hpp>

#include <array>
#include <functional>
#include <set>

namespace layout::test {
namespace {

/// Also with converted elements, and with strides that are negative, or zero in the source.
StridedCopy wild_copy(std::mt19937_64& random, Index most_bytes, bool converts) {
  constexpr std::array<Index, 9> sizes{1, 2, 4, 8, 16, 3, 12, 40, 200};
  const Index from_bytes = sizes[random() % (converts ? 5 : 9)];
  const Index to_bytes = converts ? sizes[random() % 5] : from_bytes;
  StridedCopy copy = random_copy(random, most_bytes / from_bytes, from_bytes, to_bytes);
  for (Axis& axis : copy.axes) {
    if (random() % 12 == 0) axis.from *= between(random, -1, 0);
    if (random() % 12 == 0) axis.to = -axis.to;
  }
  return copy;
}

TEST(CopyPass, CopiesSeededStridesInLoopsAndInTilesOfAnySizeByEveryDelivery) {
  std::mt19937_64 random(1);
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    const bool converts = seed % 3 == 0;
    const StridedCopy copy = wild_copy(random, 40'000, converts);
    const Witness witness(copy);
    host::Delivery delivery{witness.conversion_if(converts)};
    delivery.tabled = seed % 7 != 0;
    delivery.from_memory = delivery.tabled && seed % 2 == 0;
    delivery.streams = delivery.from_memory && !converts && seed % 8 != 0;
    const detail::TileGrid::Wish wish{between(random, 1, Index{4} << seed % 11),
                                      Index{1} << seed % 5,
                                      seed % 11 == 0 ? between(random, 1, 9) : 0};
    const auto workers = static_cast<int>(between(random, 1, 9));
    const host::CopyPass loops(copy, delivery.each, delivery.from_memory, workers);
    ASSERT_TRUE(pass_copies(loops, copy, delivery.each, Order::falling, seed));
    if (converts && host::suits_loops(copy, delivery.each)) continue;
    const host::CopyPass pass(copy, wish, delivery, workers);
    ASSERT_TRUE(pass_copies(pass, copy, delivery.each, Order::falling, seed));
  }
}

TEST(CopyPlanner, StaysWithinEveryBudget) {
  std::mt19937_64 random(2);
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const bool converts = seed % 3 == 0;
    const StridedCopy copy = wild_copy(random, seed % 50 == 1 ? 12'000'000 : 200'000, converts);
    const Witness witness(copy);
    const host::Conversion each = witness.conversion_if(converts);
    const std::size_t budget = seed % 4 == 0 ? 0 : std::size_t{1} << between(random, 5, 22);
    const host::CopyPass pass = host::plan_copy(copy, 1 + static_cast<int>(seed % 5), budget, each);
    ASSERT_LE(pass.workspace_bytes(), budget) << name_of(copy);
    ASSERT_TRUE(pass_copies(pass, copy, each, Order::rising, seed));
  }
}

TEST(CopyPlanner, TouchesNothingOfAnEmptyArray) {
  const StridedCopy copy{{{5, 8, 8}, {0, 40, 40}}, 8, 8};
  EXPECT_TRUE(pass_copies(host::plan_copy(copy, 2, 1 << 20), copy, {}, Order::rising, 1));
}

TEST(Overlap, AgreesWithAListOfEveryByte) {
  std::mt19937_64 random(3);
  std::array<int, 4> outcomes{};
  const Bytes memory(4096);
  for (int trial = 0; trial < 6000; ++trial) {
    StridedCopy copy{detail::Axes(between(random, 0, 3)), between(random, 1, 3),
                     between(random, 1, 3)};
    for (Axis& axis : copy.axes) {
      axis = {between(random, 1, 4), between(random, -20, 20), between(random, -20, 20)};
    }
    const Index apart = between(random, -40, 40);
    std::set<Index> written;
    bool twice = false;
    bool shared = false;
    each_element(copy.axes, [&](Index /*from*/, Index to) {
      for (Index k = 0; k < copy.to_bytes; ++k) twice = !written.insert(to + k).second || twice;
    });
    each_element(copy.axes, [&](Index from, Index /*to*/) {
      for (Index k = 0; k < copy.from_bytes; ++k)
        shared = shared || written.count(apart + from + k) > 0;
    });
    ASSERT_EQ(overlaps_itself(copy), twice) << name_of(copy);
    ASSERT_EQ(sides_overlap(copy, &memory[2048], &memory[2048] + apart), shared)
        << name_of(copy) << ", " << apart << " apart";
    ++outcomes.at(2 * static_cast<int>(twice) + static_cast<int>(shared));
  }
  for (const int count : outcomes) EXPECT_GT(count, 100);
}

TEST(Overlap, TellsInterleavedHalvesOfAHugeArrayApart) {
  constexpr Index side = 1'000'000;
  const StridedCopy copy{{{side, 16 * side, 16}, {side, 16, 16 * side}}, 8, 8};
  const Bytes memory(64);
  EXPECT_FALSE(sides_overlap(copy, &memory[0], &memory[8]));
  EXPECT_TRUE(sides_overlap(copy, &memory[0], &memory[9]));
}

/// A device that runs each kernel either as early or as late as a real one may.
struct MockDevice {
  bool late;
  host::Conversion each;
  std::vector<std::function<void()>> queue;

  detail::Relay::Device as(bool is_source) {
    const auto plan = [this](const StridedCopy& tile) {
      return [this, tile](std::byte* to, const std::byte* from) {
        queue.emplace_back([this, tile, to, from] { naive_copy(tile, to, from, each); });
        if (!late) fence();
      };
    };
    return {is_source, plan, [this] { fence(); }};
  }

  void fence() {
    for (const auto& kernel : queue) kernel();
    queue.clear();
  }
};

TEST(Relay, CopiesBothWaysWithinItsLimitWheneverTheDeviceRuns) {
  std::mt19937_64 random(4);
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    const bool converts = seed % 3 == 0;
    const StridedCopy copy = random_copy(random, 3000, 4, converts ? Index{2} << seed % 2 * 2 : 4);
    const Witness witness(copy);
    MockDevice device{seed % 4 < 2, witness.conversion_if(converts), {}};
    const std::size_t limit = between(random, 16, Index{16} << seed % 10);
    const detail::Relay relay(copy, device.as(seed / 4 % 2 == 0), 3, limit);
    ASSERT_LE(relay.staging_bytes(), limit);
    Guarded staging(Bytes(relay.staging_bytes()), 0);
    ASSERT_TRUE(makes(copy, device.each, seed, [&](auto* to, const auto* from) {
      relay.run({}, to, from, staging.data());
    })) << relay.describe();
    ASSERT_TRUE(staging.guards_are_whole());
  }
}

TEST(Relay, GivesTheDeviceWhatTheHostsArrayHeld) {
  const auto add = [](const void* /*state*/, const std::byte* from, std::byte* to, Index count) {
    for (Index k = 0; k < 4 * count; ++k) to[k] ^= from[k];
  };
  std::mt19937_64 random(5);
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const StridedCopy copy = random_copy(random, 3000, 4, 4);
    MockDevice device{seed % 4 < 2, {add, nullptr}, {}};
    detail::Relay::Device role = device.as(seed % 2 == 0);
    role.reads_destination = true;
    const detail::Relay relay(copy, role, 3, between(random, 16, Index{16} << seed % 10));
    Guarded staging(Bytes(relay.staging_bytes()), 0);
    ASSERT_TRUE(makes(copy, device.each, seed, [&](auto* to, const auto* from) {
      relay.run({}, to, from, staging.data());
    }));
  }
}

TEST(Relay, StagesASmallShareOfALargeArrayAndRefusesLessThanTwoElements) {
  MockDevice device{true, {}, {}};
  const StridedCopy copy = matrix_change(7001, 4999, 4999, 7001, 8);
  EXPECT_LE(detail::Relay(copy, device.as(true), 2, SIZE_MAX).staging_bytes(),
            7001 * 4999 * 8 / 20);
  EXPECT_THROW(detail::Relay(copy, device.as(true), 2, 15), detail::Refusal);
}

}  // namespace
}  // namespace layout::test
