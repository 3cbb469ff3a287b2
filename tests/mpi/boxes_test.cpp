// Every element of a box arrives where its index in the whole array says.

#include "trial.hpp"

#include <Kokkos_DynRankView.hpp>

#include <sys/resource.h>
#include <unistd.h>

#include <array>

namespace layout::test {
namespace {

using mpi::detail::CopyOperand;

/// Bytes in the default space, `offset` bytes off alignment.
class Block {
 public:
  Block(Bytes bytes, std::size_t size, std::size_t offset = 0)
      : memory_("block", offset + size + 1), offset_(offset) {
    bytes.insert(bytes.begin(), offset, {});
    bytes.resize(memory_.size(), guard);
    Kokkos::deep_copy(memory_, HostBytes(reinterpret_cast<char*>(bytes.data()), bytes.size()));
  }

  std::byte* data() const { return reinterpret_cast<std::byte*>(memory_.data()) + offset_; }

  bool starts_with(const Bytes& expected) const {
    Bytes now(memory_.size());
    Kokkos::deep_copy(HostBytes(reinterpret_cast<char*>(now.data()), now.size()), memory_);
    return std::equal(expected.begin(), expected.end(), &now[offset_]) && now.back() == guard;
  }

 private:
  using HostBytes = Kokkos::View<char*, Kokkos::HostSpace>;
  static constexpr std::byte guard{0x5a};

  Kokkos::View<char*> memory_;
  std::size_t offset_;
};

enum class Way { native, shared, staged, gpu_aware };

/// The host's backend, but eager to share its buffers however little it sends.
class EagerToShare final : public mpi::detail::HostBackend<Kokkos::DefaultHostExecutionSpace> {
 public:
  EagerToShare() : HostBackend(Kokkos::DefaultHostExecutionSpace()) {}

  Traits traits() const override {
    Traits traits = HostBackend::traits();
    traits.least_lent_bytes = 1;
    return traits;
  }
};

std::unique_ptr<mpi::detail::Backend> backend_for(Way way) {
  if (way == Way::native) return mpi::detail::make_backend(Space(), {});
  if (way == Way::shared) return std::make_unique<EagerToShare>();
  return std::make_unique<WatchedDevice>(Space(), way == Way::gpu_aware);
}

struct RandomCuts {
  RandomCuts(std::uint64_t seed, bool covers) : random(seed) {
    constexpr std::array<std::size_t, 7> sizes = {1, 2, 3, 4, 8, 16, 24};
    bytes = sizes[random() % sizes.size()];
    const Sizes extents = random_extents((seed % 4 == 0 ? 500'000 : 20'000) / bytes, random);
    from = random_cover(extents, ranks(), random);
    to = (covers ? random_cover : random_windows)(extents, ranks(), random);
    tight = random() % (ranks() + 1) > static_cast<std::size_t>(my_rank());
  }

  template <class Engine>
  void expect_planned_messages(const Engine& engine) const {
    unsigned receivers = 0;
    std::vector<int> peers;
    for (int peer = 0; peer < ranks(); ++peer) {
      if (peer == my_rank()) continue;
      const bool sends = meet(from.boxes[my_rank()], to.boxes[peer], from.extents);
      receivers |= sends ? 1U << peer : 0;
      if (sends || meet(from.boxes[peer], to.boxes[my_rank()], from.extents)) peers.push_back(peer);
    }
    EXPECT_EQ(messages.receivers, receivers);
    EXPECT_EQ(engine.peers(), peers);
    EXPECT_EQ(messages.sent, engine.traffic().messages);
    EXPECT_EQ(messages.sent_bytes, engine.traffic().bytes);
  }

  std::mt19937_64 random;
  std::size_t bytes;
  mpi::Decomposition from, to;
  bool tight;
};

void forget_messages() {
  messages.sent = messages.sent_bytes = messages.receivers = 0;
}

void run_in_place(std::uint64_t seed, Way way) {
  RandomCuts cuts(seed, true);
  mpi::Options options;
  if (cuts.tight) {
    options.workspace_limit = way == Way::native && detail::runs_on_host<Space> ? 30'000 : 200'000;
  }
  mpi::detail::Engine engine({"test"}, MPI_COMM_WORLD, cuts.from, cuts.to, cuts.bytes, options,
                             [&] { return backend_for(way); });
  SCOPED_TRACE("seed " + std::to_string(seed) + ", " + engine.describe());
  const std::size_t capacity = mpi::capacity(MPI_COMM_WORLD, cuts.from, cuts.to);
  const Bytes input = StoredBox(cuts.from, my_rank(), cuts.bytes).bytes;
  const Bytes result = StoredBox(cuts.to, my_rank(), cuts.bytes).bytes;
  ASSERT_EQ(capacity * cuts.bytes, std::max(input.size(), result.size()));
  for (const std::size_t offset : {std::size_t{0}, seed % 16}) {
    const Block storage(input, capacity * cuts.bytes, offset);
    forget_messages();
    engine.run({"test"}, {storage.data(), capacity, cuts.bytes});
    ASSERT_TRUE(storage.starts_with(result));
  }
  ASSERT_LE(engine.workspace_bytes(), std::min<std::size_t>(options.workspace_limit, 2 << 20));
  if (way != Way::shared) cuts.expect_planned_messages(engine);
}

/// `on_host` names the side, if any, that the device is to take as out of its reach.
void run_copy(std::uint64_t seed, Way way, int on_host = -1) {
  RandomCuts cuts(seed, seed % 3 == 0);
  const bool wraps = seed % 3 == 1 && seed % 4 != 0;
  if (wraps) cuts.to = random_wrapping_windows(cuts.to.extents, ranks(), cuts.random);
  // Each rank stores its arrays in a way of its own.
  std::mt19937_64 own(seed * 8 + my_rank());
  std::vector<StoredBox> stored;
  for (mpi::Decomposition side : {cuts.from, cuts.to}) {
    if (seed % 2 == 0) side.order = random_order(side.extents.size(), own);
    stored.emplace_back(side, my_rank(), cuts.bytes, own() % 3);
  }
  const std::size_t size = stored[1].bytes.size();
  const std::array<Block, 2> blocks{Block(stored[0].bytes, stored[0].bytes.size(), seed % 5),
                                    Block(Bytes(size), size)};
  std::array<CopyOperand, 2> fields{};
  for (int side = 0; side < 2; ++side) {
    detail::Shape& shape = fields[side].operand.shape;
    shape = {static_cast<int>(cuts.from.extents.size()), detail::Order::strided, cuts.bytes};
    std::copy_n(stored[side].extents.begin(), shape.rank, shape.extents.begin());
    std::copy_n(stored[side].strides.begin(), shape.rank, shape.strides.begin());
    fields[side].data = blocks[side].data();
    if (side == on_host) fields[side].reach = CopyOperand::Reach::host;
  }
  mpi::Options options{Algorithm::automatic, cuts.tight && !wraps ? 130'000 : SIZE_MAX};
  options.agree_each_run = way == Way::shared || seed % 5 < 3;
  mpi::detail::Engine engine(
      "test", MPI_COMM_WORLD, fields[1], cuts.to, fields[0], cuts.from, options,
      [&] { return backend_for(way); }, [] { return backend_for(Way::native); });
  SCOPED_TRACE("seed " + std::to_string(seed) + ", " + engine.describe());
  forget_messages();
  engine.run("test", fields[1], fields[0]);
  ASSERT_TRUE(blocks[1].starts_with(stored[1].bytes));
  ASSERT_TRUE(blocks[0].starts_with(stored[0].bytes));
  ASSERT_LE(engine.workspace_bytes(), std::min<std::size_t>(options.workspace_limit, 2 << 20));
  if (on_host < 0 && way != Way::shared) cuts.expect_planned_messages(engine);
}

TEST(Boxes, RandomCutsAreRightInPlace) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) run_in_place(seed, Way::native);
}

TEST(Boxes, RandomCutsAreRightAsCopies) {
  for (std::uint64_t seed = 100; seed < 160; ++seed) run_copy(seed, Way::native);
}

TEST(Boxes, RandomCutsAreRightThroughSharedBuffers) {
  if (!detail::runs_on_host<Space>) GTEST_SKIP() << "only the host shares buffers";
  for (std::uint64_t seed = 400; seed < 420; ++seed) {
    run_in_place(seed, Way::shared);
    ASSERT_LE(messages.sent_bytes, 8 * messages.sent) << "data went through MPI";
    run_copy(seed, Way::shared);
    ASSERT_LE(messages.sent_bytes, 8 * messages.sent) << "data went through MPI";
  }
}

TEST(Boxes, ARankThatCannotOpenSharedBuffersFallsBackOnMessages) {
  if (!detail::runs_on_host<Space>) GTEST_SKIP() << "only the host shares buffers";
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  const mpi::Decomposition from = mpi::grid(MPI_COMM_WORLD, {90, 70}, {0, 1});
  const mpi::Decomposition to = mpi::grid(MPI_COMM_WORLD, {90, 70}, {1, 0});
  mpi::detail::Engine engine({"test"}, MPI_COMM_WORLD, from, to, 8, {}, [&] {
    const int lowest_unused = dup(STDOUT_FILENO);
    close(lowest_unused);
    const rlimit no_more{static_cast<rlim_t>(lowest_unused), files.rlim_max};
    if (my_rank() == 0) setrlimit(RLIMIT_NOFILE, &no_more);
    return backend_for(Way::shared);
  });
  setrlimit(RLIMIT_NOFILE, &files);
  const Block storage(StoredBox(from, my_rank(), 8).bytes, engine.capacity() * 8);
  engine.run({"test"}, {storage.data(), engine.capacity(), 8});
  EXPECT_TRUE(storage.starts_with(StoredBox(to, my_rank(), 8).bytes));
  const std::string sharing = "to " + std::to_string(ranks() - 2) + " of its peers through shared";
  EXPECT_EQ(engine.describe().find(sharing) != std::string::npos, my_rank() > 0 && ranks() > 2)
      << engine.describe();
}

TEST(DeviceBackend, StagesBoxesAndGivesMpiNoDeviceMemory) {
  messages = {};
  for (std::uint64_t seed = 200; seed < 212; ++seed) {
    run_in_place(seed, Way::staged);
    run_copy(seed, Way::staged);
    if (detail::runs_on_host<Space>) run_copy(seed, Way::staged, static_cast<int>(seed / 2 % 2));
  }
  EXPECT_EQ(messages.in_watched_memory, 0U);
}

TEST(DeviceBackend, HandsBoxesToAGpuAwareMpi) {
  if (!detail::runs_on_host<Space>) GTEST_SKIP() << "MPI may not be GPU-aware";
  for (const bool copies : {false, true}) {
    messages = {};
    for (std::uint64_t seed = 300; seed < 310; ++seed) {
      copies ? run_copy(seed, Way::gpu_aware) : run_in_place(seed, Way::gpu_aware);
    }
    EXPECT_EQ(messages.in_watched_memory > 0, ranks() > 1);
  }
}

using HostSpace = Kokkos::DefaultHostExecutionSpace;

/// Calls visit(element, its index in the whole array) for a View of this rank's box.
template <class View, class Visit>
void for_each_cell(const View& view, const mpi::Decomposition& cut, const Visit& visit) {
  const mpi::Box& box = cut.boxes[my_rank()];
  for (std::size_t i = 0; i < box.extents[0]; ++i) {
    for (std::size_t j = 0; j < box.extents[1]; ++j) {
      for (std::size_t k = 0; k < box.extents[2]; ++k) {
        const auto index = [&](std::size_t axis, std::size_t within) {
          return (box.start[axis] + within) % cut.extents[axis];
        };
        const std::size_t row = index(0, i) * cut.extents[1] + index(1, j);
        visit(view(i, j, k), static_cast<double>(row * cut.extents[2] + index(2, k)));
      }
    }
  }
}

template <class View>
void number_cells(const View& view, const mpi::Decomposition& cut) {
  for_each_cell(view, cut, [](double& cell, double index) { cell = index; });
}

template <class View>
bool cells_are_numbered(const View& view, const mpi::Decomposition& cut) {
  bool right = true;
  for_each_cell(view, cut, [&](double cell, double index) { right &= cell == index; });
  return right;
}

TEST(Boxes, BlocksBecomeEachKindOfPencilAndComeBack) {
  const Sizes extents{23, 5, 31};
  const mpi::Decomposition blocks = mpi::grid(MPI_COMM_WORLD, extents, {0, 0, 0}, {2, 1, 0});
  const std::vector<mpi::Decomposition> tour = {
      mpi::grid(MPI_COMM_WORLD, extents, {0, 0, 1}),
      mpi::grid(MPI_COMM_WORLD, extents, {0, 1, 0}, {0, 2, 1}),
      mpi::grid(MPI_COMM_WORLD, extents, {1, 0, 0}, {-2, -1, 0}), blocks};
  std::size_t capacity = 0;
  for (const auto& cut : tour)
    capacity = std::max(capacity, mpi::capacity(MPI_COMM_WORLD, cut, cut));
  const Kokkos::View<double*, HostSpace> storage("field", capacity);
  number_cells(mpi::box_view<3>(MPI_COMM_WORLD, storage, blocks), blocks);
  const mpi::Decomposition* now = &blocks;
  for (const auto& next : tour) {
    mpi::redistribute_inplace(MPI_COMM_WORLD, storage, *std::exchange(now, &next), next);
    const auto view = mpi::box_view<3>(MPI_COMM_WORLD, storage, next);
    ASSERT_TRUE(cells_are_numbered(view, next));
    EXPECT_EQ(view.stride(next.order.empty() ? 2 : next.order.back()), 1U);
    EXPECT_EQ(view.use_count(), 2);
  }
}

TEST(Boxes, LargePencilsTurnWithinFivePercentAndAllocateNothing) {
  const Sizes extents{std::size_t{101} * ranks(), 67, ranks() == 2 ? 1009U : 71U};
  const mpi::Decomposition from = mpi::grid(MPI_COMM_WORLD, extents, {0, 1, 1});
  const mpi::Decomposition to = mpi::grid(MPI_COMM_WORLD, extents, {1, 0, 0}, {1, 2, 0});
  const Kokkos::View<double*, HostSpace> storage("field", mpi::capacity(MPI_COMM_WORLD, from, to));
  const auto before = mpi::box_view<3>(MPI_COMM_WORLD, storage, from);
  const auto after = mpi::box_view<3>(MPI_COMM_WORLD, storage, to);
  const Kokkos::View<double***, Kokkos::LayoutLeft, HostSpace> copy(
      "copy", after.extent(0), after.extent(1), after.extent(2));
  number_cells(before, from);
  const auto promised =
      static_cast<std::ptrdiff_t>(std::max<std::size_t>(storage.size() * 8 / 20, 2 << 20));
  const auto check = [&](const auto& make, const auto& run) {
    heap = {};
    auto plan = make();
    constexpr std::ptrdiff_t bookkeeping = 16'000;
    EXPECT_LE(heap.peak_bytes, promised + bookkeeping) << plan.describe();
    EXPECT_LE(heap.bytes, static_cast<std::ptrdiff_t>(plan.workspace_bytes()) + bookkeeping);
    for (const char* word : {"peers: ", "workspace: "}) {
      EXPECT_PRED_FORMAT2(testing::IsSubstring, word, plan.describe());
    }
    heap = {};
    run(plan);
    EXPECT_LT(heap.peak_bytes, 1000) << "more than the labels that Kokkos copies";
  };
  check([&] { return mpi::CopyPlan(HostSpace(), MPI_COMM_WORLD, copy, to, before, from); },
        [&](auto& plan) { plan.run(copy, before); });
  check([&] { return mpi::Plan(HostSpace(), MPI_COMM_WORLD, from, to, sizeof(double)); },
        [&](auto& plan) { plan.run(storage); });
  EXPECT_TRUE(cells_are_numbered(copy, to));
  EXPECT_TRUE(cells_are_numbered(after, to));
}

TEST(Boxes, AHaloIsFilledAroundItsOwnInsideAgainAndAgain) {
  const Sizes extents{14, 9, 11};
  const mpi::Decomposition blocks = mpi::grid(MPI_COMM_WORLD, extents, {0, 0, 0});
  const mpi::Box& mine = blocks.boxes[my_rank()];
  mpi::Box wide = mine;
  std::array<std::pair<std::size_t, std::size_t>, 3> inner;
  for (std::size_t k = 0; k < 3; ++k) {
    const std::size_t below = std::min<std::size_t>(mine.start[k], 2);
    wide.start[k] -= below;
    wide.extents[k] = std::min(mine.start[k] + mine.extents[k] + 2, extents[k]) - wide.start[k];
    inner[k] = {below, below + mine.extents[k]};
  }
  const mpi::Decomposition halos = mpi::gather_boxes(MPI_COMM_WORLD, extents, wide);
  const Kokkos::View<double***, HostSpace> field("field", wide.extents[0], wide.extents[1],
                                                 wide.extents[2]);
  const auto inside = Kokkos::subview(field, inner[0], inner[1], inner[2]);
  mpi::CopyPlan first(HostSpace(), MPI_COMM_WORLD, field, halos, inside, blocks);
  mpi::CopyPlan<HostSpace> plan = std::move(first);
  for (int step = 0; step < 2; ++step) {
    Kokkos::deep_copy(field, -1.0);
    number_cells(inside, blocks);
    plan.run(field, inside);
    ASSERT_TRUE(cells_are_numbered(field, halos));
  }
}

/// A field with halos of one width all round, which wrap.
struct PeriodicField {
  PeriodicField(const Sizes& extents, const std::vector<int>& ranks_along, std::size_t width)
      : own(mpi::grid(MPI_COMM_WORLD, extents, ranks_along)),
        wide(mpi::with_halos(own, Sizes(3, width), {true, true, true})),
        storage("field", mpi::capacity(MPI_COMM_WORLD, own, wide)),
        whole(mpi::box_view<3>(MPI_COMM_WORLD, storage, wide)) {
    const auto inner = [&](int axis) { return std::pair(width, whole.extent(axis) - width); };
    if (whole.size() > 0) inside = Kokkos::subview(whole, inner(0), inner(1), inner(2));
    Kokkos::deep_copy(storage, -1.0);
    number_cells(inside, own);
  }

  mpi::CopyPlan<HostSpace> plan(bool agree_each_run) const {
    mpi::Options options;
    options.agree_each_run = agree_each_run;
    return {HostSpace(), MPI_COMM_WORLD, whole, wide, inside, own, options};
  }

  mpi::Decomposition own, wide;
  Kokkos::View<double*, HostSpace> storage;
  Kokkos::View<double***, Kokkos::LayoutStride, HostSpace> whole, inside;
};

TEST(Boxes, PeriodicHalosOfAnyWidthAreFilledWithTheirCorners) {
  // A width of 4 reaches past a neighbour, and one of 11 more than once round the array.
  for (const std::size_t width : {0, 1, 4, 11}) {
    for (const bool agrees : {true, false}) {
      const PeriodicField first({6, 5, 9}, {0, 0, 0}, width), field({6, 5, 9}, {0, 0, 0}, width);
      auto plan = first.plan(agrees);
      plan.run(first.whole, first.inside);
      heap = {};
      plan.run(field.whole, field.inside);
      EXPECT_LT(heap.peak_bytes, 1000) << "more than the labels that Kokkos copies";
      ASSERT_TRUE(cells_are_numbered(field.whole, field.wide)) << plan.describe();
    }
  }
}

TEST(Boxes, WithoutAgreementAThinHaloIsOneBatchAndNoCollectiveCall) {
  const PeriodicField field({40, 40, 40}, {0, 0, 0}, 1);
  auto agreeing = field.plan(true), alone = field.plan(false);
  messages = {};
  alone.run(field.whole, field.inside);
  EXPECT_TRUE(cells_are_numbered(field.whole, field.wide));
  EXPECT_EQ(messages.reductions, 0U);
  EXPECT_EQ(messages.waits, ranks() > 1 ? 1U : 0U);
  agreeing.run(field.whole, field.inside);
  EXPECT_EQ(messages.reductions, 1U);
}

// Rank 2 starts only once rank 0 has finished, so this hangs if rank 0 waits for it.
TEST(Boxes, WithoutAgreementARunDoesNotWaitForARankThatIsNoPeer) {
  if (ranks() < 4) GTEST_SKIP() << "all ranks are neighbours";
  const PeriodicField field({std::size_t{4} * ranks(), 150, 150}, {0, 1, 1}, 1);
  auto plan = field.plan(false);
  if (my_rank() == 2) MPI_Recv(nullptr, 0, MPI_BYTE, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  plan.run(field.whole, field.inside);
  if (my_rank() == 0) MPI_Send(nullptr, 0, MPI_BYTE, 2, 0, MPI_COMM_WORLD);
  EXPECT_TRUE(cells_are_numbered(field.whole, field.wide));
}

TEST(Boxes, OneRankGathersASliceWhileTheOthersPassNoView) {
  const Sizes extents{9, 10, 11};
  const mpi::Decomposition blocks = mpi::grid(MPI_COMM_WORLD, extents, {0, 0, 0});
  const bool root = my_rank() == ranks() - 1;
  const mpi::Decomposition plane = mpi::gather_boxes(
      MPI_COMM_WORLD, extents, root ? mpi::Box{{0, 4, 0}, {9, 1, 11}} : mpi::Box{});
  const Sizes& mine = blocks.boxes[my_rank()].extents;
  const Kokkos::View<double***, Kokkos::LayoutLeft, HostSpace> field("field", mine[0], mine[1],
                                                                     mine[2]);
  number_cells(field, blocks);
  Kokkos::DynRankView<double, HostSpace> slice;
  if (root) slice = Kokkos::DynRankView<double, HostSpace>("slice", 9, 1, 11);
  const Kokkos::View<const double***, Kokkos::LayoutLeft, HostSpace> source = field;
  mpi::redistribute_copy(MPI_COMM_WORLD, slice, plane, source, blocks);
  EXPECT_TRUE(cells_are_numbered(slice, plane));
}

TEST(Boxes, AnArrayWithoutElementsIsNoError) {
  const mpi::Decomposition from = mpi::grid(MPI_COMM_WORLD, {4, 0, 5}, {0, 1, 1});
  const mpi::Decomposition to = mpi::grid(MPI_COMM_WORLD, {4, 0, 5}, {1, 1, 0}, {2, 1, 0});
  const Kokkos::View<double*, HostSpace> none;
  forget_messages();
  mpi::redistribute_inplace(HostSpace(), MPI_COMM_WORLD, none, from, to);
  mpi::redistribute_copy(HostSpace(), MPI_COMM_WORLD, none, to, none, from);
  EXPECT_EQ(mpi::box_view<3>(MPI_COMM_WORLD, none, to).extent(0), 4U);
  EXPECT_EQ(messages.sent, 0U);
}

// One piece of 2.2 GB goes from the first rank to the last. The rows of its source overlap.
TEST(Huge, MoreThanTwoToThe31BytesOfABoxAreCopiedBetweenOnePair) {
  constexpr std::size_t height = 16'411, width = 16'603;
  const Sizes extents{height, width};
  const mpi::Box all{{0, 0}, extents};
  const bool first = my_rank() == 0, last = my_rank() == ranks() - 1;
  const auto from = mpi::gather_boxes(MPI_COMM_WORLD, extents, first ? all : mpi::Box{});
  const auto to = mpi::gather_boxes(MPI_COMM_WORLD, extents, last ? all : mpi::Box{});
  std::vector<double> numbers(height + width);
  std::iota(numbers.begin(), numbers.end(), 0.0);
  const Kokkos::View<double**, Kokkos::LayoutStride, HostSpace> sums(
      numbers.data(), Kokkos::LayoutStride(first ? height : 0, 1, width, 1));
  const Kokkos::View<double**, Kokkos::LayoutRight, HostSpace> result(
      Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string("result")), last ? height : 0,
      width);
  forget_messages();
  mpi::Options options;
  options.shared_memory = false;
  mpi::redistribute_copy(MPI_COMM_WORLD, result, to, sums, from, options);
  EXPECT_EQ(messages.sent_bytes > std::size_t{1} << 31, first);
  std::size_t wrong = 0;
  for (std::size_t row = 0; row < result.extent(0); ++row) {
    wrong += std::equal(&numbers[row], &numbers[row + width], &result(row, 0)) ? 0 : 1;
  }
  EXPECT_EQ(wrong, 0U);
}

}  // namespace
}  // namespace layout::test
