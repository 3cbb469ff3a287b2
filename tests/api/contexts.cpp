// Calls on host memory from wherever host code runs. A hang is a failure, by ctest's time limit.

#include "support.hpp"

#include <Kokkos_DualView.hpp>

#include <atomic>
#include <thread>

namespace layout::test {
namespace {

using Host = Kokkos::DefaultHostExecutionSpace;
using HostMatrix = Kokkos::View<double**, Right, Kokkos::HostSpace>;

/// One caller's arrays and plans. They are made and checked on the main thread.
class Caller {
 public:
  Caller(const Host& space, int rows, int cols, Algorithm algorithm)
      : space_(space),
        options_{algorithm, SIZE_MAX, true},
        a_("a", rows, cols),
        copy_("copy", cols, rows),
        same_("same", rows, cols),
        padded_("padded", Stride(rows, cols + 3, cols, 1)),
        dual_("dual", 5, 3),
        before_{fill(a_, 1), fill(padded_, 2), fill(dual_.view_host(), 3)},
        plan_(make_plan(a_, {1, 0}, options_)),
        copy_plan_(make_copy_plan(copy_, a_, {1, 0})) {}

  void call_everything() try {
    copy_plan_.run(copy_, a_);
    plan_.run(a_);
    transpose_inplace(space_, a_, options_);
    {
      const auto phase = scoped_convert<Left>(a_, options_);
      transpose_copy(space_, copy_, phase.view());
    }
    make_plan(space_, copy_, {1, 0}, options_).run(copy_);
    convert_copy(same_, a_);
    transpose_inplace(padded_, options_);
    transpose_inplace(dual_, options_);
  } catch (const std::exception& error) {
    failure_ = error.what();
  }

  void check() const {
    ASSERT_EQ(failure_, "");
    EXPECT_TRUE(holds(a_, before_[0]));
    EXPECT_TRUE(holds(copy_, before_[0]));
    EXPECT_TRUE(holds(same_, before_[0]));
    EXPECT_TRUE(holds(padded_, before_[1].permuted({1, 0})));
    EXPECT_TRUE(holds(dual_.view_host(), before_[2].permuted({1, 0})));
  }

 private:
  Host space_;
  Options options_;
  HostMatrix a_, copy_, same_;
  Kokkos::View<double**, Stride, Kokkos::HostSpace> padded_;
  Kokkos::DualView<int**, Right, Host> dual_;
  Contents before_[3];
  Plan<Host> plan_;
  CopyPlan<Host, HostMatrix, HostMatrix> copy_plan_;
  std::string failure_;
};

/// `in_context(call)` must run call(0) and call(1), at once if it can.
void expect_right(const std::function<void(const std::function<void(int)>&)>& in_context,
                  const Host& first = Host(), const Host& second = Host()) {
  for (const Algorithm algorithm : all_algorithms) {
    SCOPED_TRACE(static_cast<int>(algorithm));
    const bool large = algorithm == Algorithm::automatic;
    Caller callers[] = {{first, large ? 1100 : 5, large ? 900 : 3, algorithm},
                        {second, 210, 301, algorithm}};
    in_context([&](int k) { callers[k].call_everything(); });
    for (const Caller& caller : callers) caller.check();
  }
}

void on_two_threads(const std::function<void(int)>& call) {
  std::thread first(call, 0);
  std::thread second(call, 1);
  first.join();
  second.join();
}

struct CallKernel {
  const std::function<void(int)>* call;

  void operator()(int k) const { (*call)(k); }
};

template <class ExecutionSpace>
void in_kernel(const std::function<void(int)>& call) {
  Kokkos::parallel_for(Kokkos::RangePolicy<ExecutionSpace>(0, 2), CallKernel{&call});
  Kokkos::fence();
}

TEST(Contexts, OtherThreads) {
  expect_right(on_two_threads);
}

TEST(Contexts, TheMainThreadBesideAnother) {
  expect_right([](const auto& call) {
    std::thread other(call, 1);
    call(0);
    other.join();
  });
}

/// docs/kokkos.md lists where a call must not come from, with a Kokkos that was not tried.
#if defined(KOKKOS_ENABLE_THREADS) && !defined(LAYOUT_DETAIL_TRIED_KOKKOS)
constexpr bool host_kernels_are_seen = false;
#elif defined(KOKKOS_ENABLE_OPENMP) || defined(KOKKOS_ENABLE_THREADS)
constexpr bool host_kernels_are_seen = true;
#else
constexpr bool host_kernels_are_seen = !detail::serial_kernels_are_hidden;
#endif

TEST(Contexts, AHostKernel) {
#ifdef KOKKOS_ENABLE_THREADS
  if (!host_kernels_are_seen) GTEST_SKIP() << "this Kokkos does not tell of its kernels";
#endif
  expect_right(in_kernel<Host>);
}

TEST(Contexts, AHostKernelThatAToolWatches) {
  if (!host_kernels_are_seen) GTEST_SKIP() << "this Kokkos does not tell of its kernels";
  namespace tools = Kokkos::Tools::Experimental;
  const auto saved = tools::get_callbacks();
  tools::set_push_region_callback([](const char* /*name*/) {});
  tools::set_begin_parallel_for_callback([](const char*, std::uint32_t, std::uint64_t*) {});
  expect_right(in_kernel<Host>);
  tools::set_callbacks(saved);
}

#ifdef KOKKOS_ENABLE_SERIAL
TEST(Contexts, ASerialKernel) {
  expect_right(in_kernel<Kokkos::Serial>);
}

TEST(Contexts, ASerialInstanceInsideItsOwnKernel) {
  HostMatrix a[] = {HostMatrix("a", 210, 301), HostMatrix("b", 5, 3)};
  const Contents before[] = {fill(a[0]), fill(a[1])};
  in_kernel<Kokkos::Serial>([&](int k) {
    transpose_inplace(Kokkos::Serial(), a[k], {k == 0 ? Algorithm::automatic : Algorithm::c2r});
  });
  for (const int k : {0, 1}) EXPECT_TRUE(holds(a[k], before[k].permuted({1, 0})));
}
#endif

#ifdef KOKKOS_ENABLE_OPENMP
TEST(Contexts, AnOpenMpRegion) {
  expect_right([](const auto& call) {
#pragma omp parallel for num_threads(2)
    for (int k = 0; k < 2; ++k) call(k);
  });
}
#endif

/// Stands for a host back end whose kernels may still run when their launch returns, as HPX's do.
struct Asynchronous {
  using execution_space = Asynchronous;
  using memory_space = Kokkos::HostSpace;
  using device_type = Host::device_type;
  static inline std::atomic<int> fences{0};

  void fence(const std::string& /*label*/ = {}) const { ++fences; }
  static void impl_static_fence(const std::string& /*label*/ = {}) { ++fences; }
};

TEST(Contexts, AnAsynchronousHostIsFencedEvenFromAKernel) {
  std::atomic<int> expected{0};
  in_kernel<Host>([&](int /*k*/) {
    detail::fence(Asynchronous());
    ++expected;
    if (detail::may_fence_all()) return;
    detail::fence_all<Asynchronous, Asynchronous>();
    ++expected;
  });
  EXPECT_EQ(Asynchronous::fences, expected);
}

#if KOKKOS_VERSION >= 30700
TEST(Contexts, PartitionsOfTheHost) {
  if (Host().concurrency() < 2) GTEST_SKIP() << "one thread cannot be partitioned";
#ifdef KOKKOS_ENABLE_OPENMP
  omp_set_max_active_levels(2);  // Or Kokkos 5 hands out the default instance twice.
#endif
  const auto parts = Kokkos::Experimental::partition_space(Host(), 1, 1);
  expect_right(on_two_threads, parts[0], parts[1]);
  expect_right(in_kernel<Host>, parts[0], parts[1]);
}
#endif

}  // namespace
}  // namespace layout::test
