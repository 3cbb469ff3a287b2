// Whole schedules, with their data, for up to hundreds of ranks.

#include "simulation.hpp"
#include "cases.hpp"

#include <layout/mpi/detail/copy/copy_route.hpp>
#include <layout/mpi/detail/inplace/inplace_route.hpp>
#include <layout/mpi/detail/request/box_request.hpp>

namespace layout::test {
namespace {

using mpi::Decomposition;
using mpi::detail::BoxRequest;
using mpi::detail::Index;
using Memory = std::vector<std::byte>;

/// Exactly the rank's capacity, and a guard.
class RankStorage {
 public:
  RankStorage(const Decomposition& from, const Decomposition& to, int rank, std::size_t bytes)
      : result(StoredBox(to, rank, bytes).bytes), memory_(StoredBox(from, rank, bytes).bytes) {
    memory_.resize(std::max(memory_.size(), result.size()) + guard, std::byte{7});
  }

  std::byte* data() { return memory_.data(); }
  bool is_right() const {
    return std::equal(result.begin(), result.end(), memory_.begin()) &&
           std::count(memory_.end() - guard, memory_.end(), std::byte{7}) == guard;
  }

  Memory result;

 private:
  static constexpr int guard = 300;
  Memory memory_;
};

void expect_messages_only_where_boxes_meet(const Network& network, const Decomposition& from,
                                           const Decomposition& to) {
  for (const auto& [sender, receiver] : network.pairs()) {
    ASSERT_TRUE(sender != receiver && meet(from.boxes[sender], to.boxes[receiver], from.extents));
  }
}

/// One rank in four shares no buffers, and nor does any but the first few, as if each of those had
/// a machine of its own.
mpi::Options options_of(int rank) {
  mpi::Options options;
  options.shared_memory = rank % 4 != 2 && rank < 40;
  return options;
}

/// With `tight`, every rank gets little more than the least workspace that it can do with. Returns
/// on how many ranks the pieces traded places.
int simulate_in_place(const Decomposition& from, const Decomposition& to, std::size_t bytes,
                      bool tight) {
  const auto ranks = static_cast<int>(from.boxes.size());
  std::deque<PlainBackend> backends(ranks);
  std::deque<mpi::detail::InplaceRoute> routes;
  std::vector<RankStorage> storage;
  std::vector<Index> bounds;
  Index phases = 1;
  for (int rank = 0; rank < ranks; ++rank) {
    const BoxRequest request{BoxRequest::Kind::in_place, from, to, bytes, {rank, ranks}};
    request.check();
    const mpi::detail::Handover handover = request.handover();
    bounds.push_back(std::max<Index>(handover.capacity_bytes() / 20, 2 << 20));
    mpi::Options options = options_of(rank);
    if (tight && handover.has_messages()) {
      bounds.back() = mpi::detail::Footprint(handover, {}).least_bytes() * 3 / 2;
      options.workspace_limit = bounds.back();
    }
    routes.emplace_back(handover, request.reordering(), options, backends[rank]);
    phases = std::max(phases, routes.back().fewest_phases());
    storage.emplace_back(from, to, rank, bytes);
  }
  for (auto& route : routes) route.prepare(phases);
  Network network(ranks);
  EXPECT_TRUE(network.run([&](int rank, auto& wire) {
    if (auto* courier = routes[rank].courier()) courier->connect(wire);
    routes[rank].run(wire, storage[rank].data());
  })) << "deadlock";
  for (int rank = 0; rank < ranks; ++rank) {
    EXPECT_TRUE(storage[rank].is_right()) << routes[rank].describe();
    EXPECT_TRUE(backends[rank].kept_to_its_memory()) << routes[rank].describe();
    EXPECT_LE(routes[rank].workspace_bytes(), bounds[rank]) << routes[rank].describe();
  }
  expect_messages_only_where_boxes_meet(network, from, to);
  return static_cast<int>(std::count_if(routes.begin(), routes.end(), [](const auto& route) {
    return route.describe().find("trade places") != std::string::npos;
  }));
}

/// The orders of the two decompositions become the strides of the arrays.
void simulate_copy(const Decomposition& from, const Decomposition& to, std::size_t bytes,
                   Index tile_bytes, bool one_batch = false) {
  using mpi::detail::CopyRoute;
  const auto ranks = static_cast<int>(from.boxes.size());
  const auto array_of = [&](const StoredBox& box) {
    CopyRoute::Array array{};
    std::transform(box.strides.rbegin(), box.strides.rend(), array.strides.rbegin(),
                   [&](std::size_t stride) { return static_cast<Index>(stride * bytes); });
    return array;
  };
  std::deque<PlainBackend> backends(ranks);
  std::deque<CopyRoute> routes;
  std::vector<StoredBox> sources, expected;
  std::vector<Memory> results;
  CopyRoute::Terms terms{0, 0, std::max(tile_bytes, static_cast<Index>(bytes)), one_batch};
  for (int rank = 0; rank < ranks; ++rank) {
    sources.emplace_back(from, rank, bytes, rank % 3);
    results.emplace_back(expected.emplace_back(to, rank, bytes, rank % 2).bytes.size());
    const BoxRequest request{BoxRequest::Kind::copy, from, to, bytes, {rank, ranks}};
    request.check();
    const CopyRoute::Terms mine =
        routes
            .emplace_back(request.handover(), array_of(sources.back()), array_of(expected.back()),
                          options_of(rank), backends[rank])
            .proposal();
    terms = {std::max(terms.source_order, mine.source_order),
             std::max(terms.destination_order, mine.destination_order),
             std::min(terms.tile_bytes, mine.tile_bytes), one_batch};
  }
  for (auto& route : routes) route.prepare(terms);
  Network network(ranks);
  ASSERT_TRUE(network.run([&](int rank, auto& wire) {
    if (auto* courier = routes[rank].courier()) courier->connect(wire);
    routes[rank].run(wire, results[rank].data(), sources[rank].bytes.data());
  })) << "deadlock";
  for (int rank = 0; rank < ranks; ++rank) {
    ASSERT_TRUE(results[rank] == expected[rank].bytes) << routes[rank].describe();
    ASSERT_TRUE(backends[rank].kept_to_its_memory()) << routes[rank].describe();
    ASSERT_LE(routes[rank].workspace_bytes(), 2 << 20) << routes[rank].describe();
  }
  expect_messages_only_where_boxes_meet(network, from, to);
}

TEST(Network, SeesADeadlock) {
  std::byte data{};
  EXPECT_FALSE(Network(2).run([&](int rank, mpi::detail::Wire& wire) {
    wire.send(0, 1 - rank, &data, 1);
    wire.wait(0);
    wire.receive(0, 1 - rank, &data, 1);
    wire.wait(0);
  }));
}

/// Moves the last bytes of each row behind all the rows.
Memory with_columns_apart(const Memory& matrix, const mpi::detail::ColumnsApart& apart) {
  Memory parts[2];
  for (Index at = 0; at < static_cast<Index>(matrix.size()); ++at) {
    parts[at % apart.row_bytes >= apart.row_bytes - apart.bytes].push_back(matrix[at]);
  }
  parts[0].insert(parts[0].end(), parts[1].begin(), parts[1].end());
  return parts[0];
}

// Tiny pages leave the bound on spare pages no slack. The pool aborts if it runs out.
TEST(Simulation, AnyPagesAndPhasesLoseNothingAndNeedNoMoreSparePagesThanPlanned) {
  int sorting = 0;
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    std::mt19937_64 random(seed);
    const int ranks = 2 + static_cast<int>(random() % (seed % 8 == 0 ? 30 : 6));
    const std::size_t bytes = 1 + random() % 4;
    const std::vector<std::size_t> extents = random_extents(seed % 4 == 0 ? 6000 : 600, random);
    const Decomposition from = random_cover(extents, ranks, random);
    Decomposition to = random_cover(extents, ranks, random);
    to.order = from.order;
    const auto phases = static_cast<Index>(1 + random() % 50);

    std::deque<PlainBackend> backends(ranks);
    std::deque<mpi::detail::Handover> handovers;
    std::deque<mpi::detail::Exchange> exchanges;
    std::vector<RankStorage> storage;
    for (int rank = 0; rank < ranks; ++rank) {
      const auto& handover = handovers.emplace_back(
          BoxRequest{BoxRequest::Kind::in_place, from, to, bytes, {rank, ranks}}.handover());
      mpi::detail::Sizing sizing{static_cast<Index>((1U << random() % 7) + random() % 3), phases};
      Memory& result = storage.emplace_back(from, to, rank, bytes).result;
      if (const auto size = static_cast<Index>(result.size()); size > 0 && seed % 2 == 1) {
        auto row = static_cast<Index>(1 + random() % 60);
        while (size % row != 0) --row;
        sizing.apart = {size / row, row, static_cast<Index>(random() % row)};
        result = with_columns_apart(result, sizing.apart);
      }
      const mpi::detail::Footprint footprint(handover, {});
      exchanges.emplace_back(handover, footprint, sizing, backends[rank], false);
      sorting += footprint.sorts_source() && footprint.sorts_destination() ? 1 : 0;
    }
    ASSERT_TRUE(Network(ranks).run([&](int rank, auto& wire) {
      exchanges[rank].run(wire, storage[rank].data());
    })) << "seed "
        << seed;
    for (int rank = 0; rank < ranks; ++rank) {
      ASSERT_TRUE(storage[rank].is_right() && backends[rank].kept_to_its_memory())
          << "seed " << seed;
    }
  }
  EXPECT_GT(sorting, 15);
}

TEST(Simulation, HundredsOfRanksTurnBlocksAndPencils) {
  const std::vector<std::size_t> extents{67, 59, 71};
  for (const int ranks : {360, 257}) {
    const Decomposition blocks = mpi::grid(extents, {0, 0, 0}, ranks);
    const Decomposition z = mpi::grid(extents, {0, 0, 1}, ranks);
    Decomposition x = mpi::grid(extents, {1, 0, 0}, ranks);
    x.order = {1, 2, 0};
    simulate_in_place(blocks, z, 4, ranks == 360);
    simulate_in_place(z, x, 4, true);
    simulate_copy(x, blocks, 4, 256);
  }
}

TEST(Simulation, HundredsOfRanksExchangeWithAllOthers) {
  const Decomposition rows = mpi::grid({450, 410}, {0, 1}, 200);
  const Decomposition columns = mpi::grid({450, 410}, {1, 0}, 200);
  simulate_in_place(rows, columns, 8, false);
  simulate_copy(rows, columns, 8, 16);
}

TEST(Simulation, RandomCutsFinishWithinTheirBound) {
  for (std::uint64_t seed = 0; seed < 200 && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    std::mt19937_64 random(seed);
    const bool many = seed % 25 == 0;
    const int ranks = 1 + static_cast<int>(many ? 200 + random() % 300 : random() % 20);
    const std::size_t bytes = 1 + random() % 9;
    const std::vector<std::size_t> extents = random_extents(many ? 50'000 : 10'000, random);
    const Decomposition from = random_cover(extents, ranks, random);
    simulate_in_place(from, random_cover(extents, ranks, random), bytes, seed % 2 == 0);
    simulate_copy(from, random_windows(extents, ranks, random), bytes, Index{32} << random() % 8);
  }
}

TEST(Simulation, RandomBoxesWrapRoundPeriodicAxes) {
  for (std::uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    std::mt19937_64 random(seed);
    const int ranks = 1 + static_cast<int>(random() % (seed % 10 == 0 ? 60 : 8));
    const std::vector<std::size_t> extents = random_extents(seed % 3 == 0 ? 20 : 1000, random);
    const Decomposition from = random_cover(extents, ranks, random);
    const Decomposition to = random_wrapping_windows(extents, ranks, random);
    const std::size_t bytes = 1 + random() % 9;
    simulate_copy(from, to, bytes, Index{32} << random() % 8, seed % 2 == 0);
  }
}

TEST(Simulation, EvenGridsTradePlacesInEveryOrder) {
  int trading = 0, paging = 0;
  for (std::uint64_t seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    std::mt19937_64 random(seed);
    const int along = 2 + static_cast<int>(random() % 3),
              across = 1 + static_cast<int>(random() % 2);
    const auto extent = [&] {
      return static_cast<std::size_t>(along * across) * (1 + random() % 3);
    };
    const std::vector<std::size_t> extents{extent(), extent(), extent()};
    std::vector<int> counts{along, across, 1};
    std::shuffle(counts.begin(), counts.end(), random);
    Decomposition from = mpi::grid(extents, counts, along * across);
    std::shuffle(counts.begin(), counts.end(), random);
    Decomposition to = mpi::grid(extents, counts, along * across);
    from.order = random_order(3, random);
    to.order = {2, 1, 0};
    std::shuffle(to.order.begin(), to.order.end(), random);
    if (seed % 3 == 0) std::swap(to.boxes.front(), to.boxes[1]);
    const int traders = simulate_in_place(from, to, 260, false);
    trading += traders;
    paging += along * across - traders;
  }
  EXPECT_GT(trading, 50);
  EXPECT_GT(paging, 50);
}

// No straight cut goes through either of these.
TEST(Simulation, APinwheelBecomesItsMirrorImage) {
  const Decomposition wheel{{300, 300},
                            {{{0, 0}, {100, 200}},
                             {{0, 200}, {200, 100}},
                             {{200, 100}, {100, 200}},
                             {{100, 0}, {200, 100}},
                             {{100, 100}, {100, 100}}}};
  Decomposition mirrored = wheel;
  for (mpi::Box& box : mirrored.boxes) {
    box = {{box.start[1], box.start[0]}, {box.extents[1], box.extents[0]}};
  }
  simulate_in_place(wheel, mirrored, 8, true);
  simulate_in_place(mpi::grid({300, 300}, {0, 1}, 5), wheel, 8, true);
}

}  // namespace
}  // namespace layout::test
