// What the calls really allocate.

#include "support.hpp"

#include "heap.hpp"

#include <algorithm>
#include <optional>

namespace layout::test {
namespace {

class Memory : public testing::Test {
 protected:
  void SetUp() override {
    if (!detail::runs_on_host<Space>) GTEST_SKIP() << "only the host's heap is watched";
  }

  /// The list of passes and the key under which it is remembered, which the cap does not cover.
  static constexpr std::int64_t bookkeeping = 4096 + 512;
  using Field = Kokkos::View<float***, Right>;

  struct Case {
    Extents extents;
    std::vector<int> axes;
  };
  const std::vector<Case> cases{
      {{1, 701, 503}, {0, 2, 1}}, {{1, 3, 90001}, {0, 2, 1}}, {{61, 70, 83}, {2, 1, 0}}};
};

TEST_F(Memory, StaysUnderEveryCapFrom4KiB) {
  for (const Case& test : cases) {
    const Field original("a", layout_with<Right>(test.extents));
    const Contents before = fill(original);
    const Contents expected = before.permuted(test.axes);
    for (const Algorithm algorithm : all_algorithms) {
      for (std::int64_t cap = 4096; cap <= 4 << 20; cap *= 4) {
        SCOPED_TRACE(testing::Message()
                     << "algorithm " << static_cast<int>(algorithm) << ", cap " << cap);
        Field a = original;
        fill(a);
        try {
          const HeapWatch heap;
          permute_inplace(a, test.axes, {algorithm, static_cast<std::size_t>(cap)});
          EXPECT_LE(HeapWatch::peak_bytes(), cap + bookkeeping);
          EXPECT_TRUE(holds(a, expected));
        } catch (const Error& error) {
          EXPECT_TRUE(algorithm != Algorithm::automatic && algorithm != Algorithm::cycles)
              << error.what();
          EXPECT_TRUE(holds(a, before));
        }
      }
    }
  }
}

TEST_F(Memory, ARefusalNamesACapThatWorks) {
  const Field a("a", 1, 701, 5003);
  for (const Algorithm algorithm : {Algorithm::c2r, Algorithm::r2c}) {
    std::string message;
    try {
      (void)make_plan(a, {0, 2, 1}, {algorithm, 0});
    } catch (const Error& error) {
      message = error.what();
    }
    const std::size_t needs = message.find("needs");
    ASSERT_NE(needs, std::string::npos) << message;
    const std::size_t cap = std::stoul(message.substr(message.find_first_of("123456789", needs)));
    EXPECT_LE(make_plan(a, {0, 2, 1}, {algorithm, cap}).workspace_bytes(), cap);
  }
}

TEST_F(Memory, PaddingCountsTowardsTheCap) {
  const Kokkos::View<float**, Stride> a("a", Stride(700, 510, 503, 1));
  for (std::int64_t cap = 4096; cap <= 4 << 20; cap *= 4) {
    const Contents expected = fill(a).permuted({1, 0});
    const HeapWatch heap;
    const auto result =
        transpose_inplace(a, {Algorithm::automatic, static_cast<std::size_t>(cap), true});
    EXPECT_LE(HeapWatch::peak_bytes(), cap + bookkeeping);
    EXPECT_TRUE(holds(result, expected));
  }
}

TEST_F(Memory, WithoutACapItTakes2PercentOr2MiBAThread) {
  for (const Extents& extents : {Extents{1, 7001, 9001}, {1, 7, 9000001}, {397, 401, 409}}) {
    Field a(Kokkos::ViewAllocateWithoutInitializing("a"), layout_with<Right>(extents));
    const auto bytes = static_cast<std::int64_t>(a.size() * sizeof(float));
    const HeapWatch heap;
    transpose_inplace(a);
    EXPECT_LE(HeapWatch::peak_bytes(),
              std::max(bytes / 50, std::int64_t{Space().concurrency()} << 21) + bookkeeping);
  }
}

TEST_F(Memory, APlanReportsItsWorkspaceAndRunsWithoutAllocating) {
  // Nothing, except the few bytes of a launch with Threads, or with Kokkos 4's deprecated code.
  const Space space;
  const std::int64_t launch_bytes = [&] {
    const auto launch = [&] {
      detail::workers_of(Kokkos::DefaultHostExecutionSpace()).run("test", 2, [](int /*worker*/) {});
    };
    if (space.concurrency() == 1) return std::int64_t{0};
    launch();
    const HeapWatch heap;
    launch();
    return HeapWatch::peak_bytes();
  }();
  ASSERT_LE(launch_bytes, 128);
  for (const Case& test : cases) {
    for (const Algorithm algorithm : all_algorithms) {
      SCOPED_TRACE(static_cast<int>(algorithm));
      const Field a("a", layout_with<Right>(test.extents));
      std::optional<HeapWatch> heap(std::in_place);
      const auto reported =
          static_cast<std::int64_t>(make_plan(a, test.axes, {algorithm}).workspace_bytes());
      EXPECT_LE(HeapWatch::peak_bytes(), reported + bookkeeping);
      heap.emplace();  // The first plan may have freed an older one, to be remembered in its place.
      auto plan = make_plan(a, test.axes, {algorithm});
      EXPECT_GE(HeapWatch::peak_bytes(), reported);

      (void)plan.run(a);  // Kernel labels and the OpenMP runtime's team are made once a program.
      heap.emplace();
      (void)plan.run(a);
      EXPECT_LE(HeapWatch::peak_bytes(), launch_bytes);
    }
  }
}

TEST_F(Memory, ACopyStaysUnderItsCapAndItsPlanAllocatesNoWorkspace) {
  const Field src("src", 3, 1101, 1003);
  const Field dst("dst", 1003, 1101, 3);
  const Contents expected = fill(src).permuted({2, 1, 0});
  for (const std::int64_t cap : {0, 50'000, 4 << 20}) {
    fill(dst);
    std::optional<HeapWatch> heap(std::in_place);
    auto plan =
        make_copy_plan(dst, src, {2, 1, 0}, {Algorithm::automatic, static_cast<std::size_t>(cap)});
    EXPECT_LE(HeapWatch::peak_bytes(), cap + 2 * bookkeeping);
    plan.run(dst, src);
    heap.emplace();
    plan.run(dst, src);
    EXPECT_LE(HeapWatch::peak_bytes(), 64);  // Some builds of Kokkos take a few bytes to launch.
    EXPECT_TRUE(holds(dst, expected));
  }
}

TEST_F(Memory, AWorkspaceThatCannotBeAllocatedChangesNothing) {
  Field a("a", 1, 701, 5003);
  const Contents before = fill(a);
  {
    const HeapWatch exhausted(bookkeeping);
    EXPECT_TRUE(refuses([&] { (void)convert_inplace<Left>(a, {Algorithm::c2r}); },
                        {"\"a\" (1 x 701 x 5003)", "could not be allocated", "workspace_limit"}));
  }
  EXPECT_TRUE(holds(a, before));
}

TEST_F(Memory, AGuardConvertsBackWhenNoMemoryIsLeft) {
  const Kokkos::View<float**, Stride> padded("padded", Stride(300, 210, 203, 1));
  Field dense("dense", 1, 701, 503);
  const Contents before[] = {fill(padded), fill(dense)};
  for (const std::size_t left : {std::size_t{0}, std::size_t{bookkeeping}}) {
    {
      std::optional<HeapWatch> exhausted;
      const auto first = scoped_convert<Left>(padded, own_gaps);
      const auto second = scoped_convert<Left>(dense, {Algorithm::c2r});
      exhausted.emplace(left);
    }
    EXPECT_TRUE(holds(padded, before[0]));
    EXPECT_TRUE(holds(dense, before[1]));
  }
}

}  // namespace
}  // namespace layout::test
