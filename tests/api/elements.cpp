// Elements whose copying is more than a copy of their bytes.

#include "support.hpp"

#include <array>
#include <complex>
#include <string>
#include <tuple>
#include <utility>

namespace layout::test {

/// Tells whether it was assigned from an object that had itself never been moved as bytes.
struct Rooted {
  KOKKOS_FUNCTION Rooted() {}
  KOKKOS_FUNCTION Rooted(const Rooted& other) : value(other.value) {}
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment)
  KOKKOS_FUNCTION Rooted& operator=(const Rooted& other) {
    value = other.self == &other ? other.value : -1;
    return *this;
  }
  const Rooted* self = this;
  int value = 0;
};

/// Its copy constructor is trivial, and its assignment is not.
struct CountsAssignments {
  CountsAssignments() = default;
  CountsAssignments(const CountsAssignments&) = default;
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment)
  KOKKOS_FUNCTION CountsAssignments& operator=(const CountsAssignments& other) {
    value = other.value;
    ++count;
    return *this;
  }
  int value = 0;
  int count = 0;
};

/// It may be moved as bytes, and a copy differs from its original.
struct CountsCopies {
  CountsCopies() = default;
  KOKKOS_FUNCTION CountsCopies(const CountsCopies& other)
      : value(other.value), count(other.count + 1) {}
  CountsCopies(CountsCopies&&) = default;
  CountsCopies& operator=(CountsCopies&&) = default;
  int value = 0;
  int count = 0;
};

struct VouchedAssignment : CountsAssignments {};

}  // namespace layout::test

template <>
struct layout::movable_as_bytes<layout::test::VouchedAssignment> : std::true_type {};

namespace layout::test {
namespace {

struct HasConstMember {
  const int value;
};

using detail::copyable_as_bytes;
static_assert(copyable_as_bytes<std::pair<int, Kokkos::pair<float, Kokkos::complex<double>>>> &&
              copyable_as_bytes<std::array<std::tuple<int, std::complex<float>>, 2>> &&
              copyable_as_bytes<Kokkos::Experimental::half_t> &&
              copyable_as_bytes<VouchedAssignment> && copyable_as_bytes<HasConstMember>);
static_assert(!copyable_as_bytes<std::pair<int, CountsAssignments>>);
static_assert(movable_as_bytes_v<CountsAssignments> && movable_as_bytes_v<CountsCopies>);

/// `copy(dst, src)` must copy each element of `src` once, to the same index.
template <class Counter, class DstLayout, class Copy>
void expect_one_count_each(const Copy& copy) {
  // In plain loops, in cache, and from memory.
  for (const auto& [rows, cols] : {std::pair(5, 7), {131, 77}, {900, 800}}) {
    const std::size_t size = static_cast<std::size_t>(rows) * cols;
    std::vector<Counter> from(size), to(size);
    for (std::size_t k = 0; k < size; ++k) from[k].value = static_cast<int>(k);
    const Kokkos::View<Counter**, Right, Kokkos::HostSpace> src(from.data(), rows, cols);
    const Kokkos::View<Counter**, DstLayout, Kokkos::HostSpace> dst(to.data(), rows, cols);
    copy(dst, src);
    for (int k = 0; k < rows * cols; ++k) {
      const Counter& element = dst(k / cols, k % cols);
      ASSERT_TRUE(element.value == k && element.count == 1) << rows << " x " << cols << ": " << k;
    }
  }
}

TEST(Elements, TheirOwnCopyingRunsInEveryCopy) {
  const auto converts = [](const auto& dst, const auto& src) { convert_copy(dst, src); };
  const auto planned = [](const auto& dst, const auto& src) {
    make_copy_plan(dst, src, {0, 1}).run(dst, src);
  };
  expect_one_count_each<CountsAssignments, Right>(converts);
  expect_one_count_each<CountsAssignments, Left>(converts);
  expect_one_count_each<CountsAssignments, Left>(planned);
  expect_one_count_each<CountsCopies, Right>(converts);
  expect_one_count_each<CountsCopies, Left>(converts);
}

TEST(Elements, ThatOwnMemoryAreAssigned) {
  constexpr std::size_t rows = 37, cols = 90;
  std::vector<std::string> words(rows * cols), copied(rows * cols, std::string(40, '?'));
  for (std::size_t k = 0; k < words.size(); ++k)
    words[k] = std::string(k % 30, 'x') + std::to_string(k);
  using Words = Kokkos::View<std::string**, Right, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;
  transpose_copy(Words(copied.data(), cols, rows), Words(words.data(), rows, cols));
  for (std::size_t k = 0; k < words.size(); ++k)
    ASSERT_EQ(copied[k % cols * rows + k / cols], words[k]);
}

/// Freeing a View inside a kernel hangs, or with older versions of Kokkos is seen by a tool.
TEST(Elements, ThatHoldTheLastHandleOfAViewAreFreedOutsideKernels) {
  namespace tools = Kokkos::Tools::Experimental;
  using Inner = Kokkos::View<int*, Kokkos::HostSpace>;
  static int kernels = 0;
  for (const int rows : {4, 4000}) {
    const Inner shared("shared", 1);
    std::vector<Inner> from(2 * static_cast<std::size_t>(rows), shared), to(from.size());
    for (Inner& last : to) last = Inner(Kokkos::ViewAllocateWithoutInitializing("last"), 1);
    const auto saved = tools::get_callbacks();
    tools::set_begin_parallel_for_callback(
        [](const char*, std::uint32_t, std::uint64_t*) { ++kernels; });
    convert_copy(Kokkos::View<Inner**, Left, Kokkos::HostSpace>(to.data(), rows, 2),
                 Kokkos::View<Inner**, Right, Kokkos::HostSpace>(from.data(), rows, 2));
    tools::set_callbacks(saved);
    EXPECT_EQ(kernels, 0);
    EXPECT_EQ(shared.use_count(), 4 * rows + 1);
  }
}

/// Outside the test, whose body CUDA would not let hold a kernel.
int wrong_among_rooted_elements() {
  const Kokkos::View<Rooted***, Right> src("src", 9, 40, 11);
  const Kokkos::View<Rooted***, Right> dst("dst", 11, 9, 40);
  Kokkos::parallel_for(
      3960, KOKKOS_LAMBDA(int k) { src.data()[k].value = k; });
  permute_copy(dst, src, {2, 0, 1});
  int wrong = 0;
  Kokkos::parallel_reduce(
      3960,
      KOKKOS_LAMBDA(int k, int& count) {
        const Rooted& element = dst(k % 11, k / 440, k / 11 % 40);
        count += element.value != k || element.self != &element;
      },
      wrong);
  return wrong;
}

TEST(Elements, ThatKnowTheirAddressAreNeverMovedAsBytes) {
  EXPECT_EQ(wrong_among_rooted_elements(), 0);
}

}  // namespace
}  // namespace layout::test
