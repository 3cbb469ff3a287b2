// The register transpose and the accesses built on it, on 32 simulated lanes.

#include <layout/transpose/warp/access.hpp>
#include <support/coroutine.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <numeric>
#include <random>
#include <vector>

namespace layout::test {
namespace {

using namespace detail::warp;

constexpr std::uint32_t whole_warp = 0xFFFFFFFFU;

/// Lanes are coroutines that meet only in shuffle() and sync().
struct SimulatedWarp {
  inline static unsigned current = 0;
  inline static std::uint32_t active = 0;
  inline static int shuffles = 0;

  unsigned lane() const { return current; }
  bool is_whole() const { return active == whole_warp; }

  void sync() const {
    EXPECT_TRUE(is_whole()) << "a GPU would wait for ever for the missing lanes";
    Coroutine::pause();
  }

  template <class T>
  T shuffle(T value, unsigned source) const {
    static std::array<T, lanes> offered;
    ++shuffles;
    offered[current] = value;
    sync();
    const T received = offered.at(source);
    sync();
    return received;
  }

  /// Runs `body(lane)` on the lanes of `mask`, each as far as it can go alone.
  static void run(std::uint32_t mask, bool backwards, const std::function<void(unsigned)>& body) {
    static std::array<Coroutine, lanes> coroutines;
    active = mask;
    shuffles = 0;
    for (unsigned lane = 0; lane < lanes; ++lane) {
      if ((mask >> lane & 1U) != 0) coroutines[lane].start([&body, lane] { body(lane); });
    }
    for (bool busy = true; busy;) {
      busy = false;
      for (unsigned turn = 0; turn < lanes; ++turn) {
        current = backwards ? lanes - 1 - turn : turn;
        if (coroutines[current].done()) continue;
        coroutines[current].resume();
        busy = true;
      }
    }
  }
};

/// The accesses for one structure size, on bare words, so that the checks are compiled once.
struct Accesses {
  unsigned words;
  void (*load)(Addresses, const std::uint32_t* from, std::uint32_t* value);
  void (*store)(Addresses, std::uint32_t* to, const std::uint32_t* value);
};

template <unsigned Words>
Accesses accesses() {
  using T = Registers<Words>;
  return {Words,
          [](Addresses kind, const std::uint32_t* from, std::uint32_t* value) {
            const auto* own = reinterpret_cast<const T*>(from);
            *reinterpret_cast<T*>(value) = kind == Addresses::contiguous
                                               ? load<Addresses::contiguous>(SimulatedWarp(), own)
                                               : Reference<const T, SimulatedWarp>(own);
          },
          [](Addresses kind, std::uint32_t* to, const std::uint32_t* value) {
            auto* own = reinterpret_cast<T*>(to);
            const auto& whole = *reinterpret_cast<const T*>(value);
            if (kind == Addresses::contiguous) {
              store<Addresses::contiguous>(SimulatedWarp(), own, whole);
            } else {
              Reference<T, SimulatedWarp>{own} = whole;
            }
          }};
}

template <unsigned... Less>
std::vector<Accesses> every_size(std::integer_sequence<unsigned, Less...> /*sizes*/) {
  return {accesses<Less + 1>()...};
}

/// Each lane mixes direct and cooperative accesses to its structure, and must see its own writes.
void check(const Accesses& access, Addresses kind, std::uint32_t mask, bool backwards) {
  constexpr unsigned structures = 50;
  const unsigned words = access.words;
  std::vector<unsigned> slots(structures);
  std::iota(slots.begin(), slots.end(), 0);
  if (kind == Addresses::indexed) std::shuffle(slots.begin(), slots.end(), std::mt19937(words));
  std::vector<std::uint32_t> memory(structures * words, 0);
  std::vector<std::uint32_t> expected = memory;

  SimulatedWarp::run(mask, backwards, [&](unsigned lane) {
    const unsigned first = slots[lane + 3] * words;
    std::uint32_t* own = &memory[first];
    std::vector<std::uint32_t> value(words);
    std::vector<std::uint32_t> loaded(words);
    std::iota(value.begin(), value.end(), 1000 * (lane + 1));
    std::copy(value.begin(), value.end(), own);
    access.load(kind, own, loaded.data());
    std::fill(own, own + words, 7);
    EXPECT_EQ(loaded, value) << "lane " << lane;

    std::iota(value.begin(), value.end(), 1000 * (lane + 1) + 500);
    access.store(kind, own, value.data());
    EXPECT_TRUE(std::equal(value.begin(), value.end(), own)) << "lane " << lane;
    std::copy(value.begin(), value.end(), &expected[first]);
  });
  EXPECT_EQ(memory, expected);
  const unsigned shuffles_a_word = kind == Addresses::indexed ? 4 : 2;
  EXPECT_EQ(SimulatedWarp::shuffles,
            mask == whole_warp && words > 1 ? lanes * words * shuffles_a_word : 0);
}

void check_every_size(std::uint32_t mask) {
  for (const Accesses& access : every_size(std::make_integer_sequence<unsigned, 32>())) {
    for (const Addresses kind : {Addresses::contiguous, Addresses::indexed}) {
      SCOPED_TRACE(testing::Message() << access.words << " words, lanes " << std::bitset<32>(mask)
                                      << ", indexed " << (kind == Addresses::indexed));
      check(access, kind, mask, false);
      check(access, kind, mask, true);
    }
  }
}

TEST(SimulatedWarp, WholeWarpsMoveEveryStructureSizeThroughShuffles) {
  check_every_size(whole_warp);
}

TEST(SimulatedWarp, PartialAndDivergentWarpsWaitForNobody) {
  for (const std::uint32_t mask : {0x1U, 0x1FFFU, 0x7FFFFFFFU, 0xFFFFFFFEU, 0xAAAAAAAAU}) {
    check_every_size(mask);
  }
}

TEST(SimulatedWarp, AssigningOneReferenceToAnotherCopiesTheStructure) {
  using T = Registers<3>;
  std::array<T, 2 * lanes> memory{};
  for (unsigned lane = 0; lane < lanes; ++lane) memory[lane] = {{lane, 1, 2 * lane}};
  SimulatedWarp::run(whole_warp, false, [&](unsigned lane) {
    using Ref = Reference<T, SimulatedWarp>;
    Ref{&memory[lanes + lane]} = Ref{&memory[lane / 2]};
  });
  for (unsigned lane = 0; lane < lanes; ++lane) {
    EXPECT_EQ(memory[lanes + lane].word[2], lane / 2 * 2);
  }
}

static_assert(!is_transposable<Registers<33>> && !is_transposable<std::array<char, 8>>);

}  // namespace
}  // namespace layout::test
