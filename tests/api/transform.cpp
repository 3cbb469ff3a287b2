// transform_copy, against the same function in a plain loop on the host.

#include "support.hpp"

#include <support/strided.hpp>

namespace layout::test {
namespace {

using Word = std::uint32_t;

/// Shows a second call on an element, a missed one, and the two arguments swapped.
struct Accumulate {
  Word factor;
  KOKKOS_FUNCTION Word operator()(Word old, std::uint16_t from) const {
    return factor * old + from + 1;
  }
};

template <class ToMemory, class FromMemory>
void expect_seeded_transforms(std::uint64_t count) {
  std::mt19937_64 random(count);
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    StridedCopy copy = random_copy(random, seed % 30 == 1 ? 1'500'000 : 9000, 1, 1);
    copy.axes.resize(6, {1, 1, 1});
    Stride from;
    Stride to;
    for (int k = 0; k < 6; ++k) {
      from.dimension[5 - k] = to.dimension[k] = copy.axes[k].extent;
      from.stride[5 - k] = copy.axes[k].from;
      to.stride[k] = copy.axes[k].to;
    }
    const Kokkos::View<std::uint16_t*, FromMemory> source("source",
                                                          Reach(copy, &Axis::from).bytes());
    const Kokkos::View<Word*, ToMemory> target("target", Reach(copy, &Axis::to).bytes() + 3);
    const Contents input = fill(source, seed);
    Contents expected = fill(target, seed + 1);
    each_element(copy.axes, [&](Index at, Index place) {
      Word old = 0;
      std::uint16_t value = 0;
      std::memcpy(&old, &expected.bytes[place * 4], 4);
      std::memcpy(&value, &input.bytes[at * 2], 2);
      old = Accumulate{3}(old, value);
      std::memcpy(&expected.bytes[place * 4], &old, 4);
    });
    transform_copy(Kokkos::View<Word******, Stride, ToMemory>(target.data(), to),
                   Kokkos::View<std::uint16_t******, Stride, FromMemory>(source.data(), from),
                   {5, 4, 3, 2, 1, 0}, Accumulate{3},
                   {Algorithm::automatic, seed % 3 == 0 ? 3000 : SIZE_MAX});
    ASSERT_TRUE(holds(target, expected) && holds(source, input))
        << name_of(copy) << ", seed " << seed;
  }
}

TEST(TransformCopy, SeesEachElementOnceWithWhatWasThere) {
  using Memory = Space::memory_space;
  expect_seeded_transforms<Memory, Memory>(120);
  expect_seeded_transforms<Kokkos::HostSpace, Memory>(20);
  expect_seeded_transforms<Memory, Kokkos::HostSpace>(21);
}

/// Outside the test, whose body CUDA would not let hold a lambda.
int wrong_after_lambdas() {
  using Complex = Kokkos::complex<double>;
  constexpr int rows = 130, cols = 71;
  const Kokkos::View<Complex**, Right> a("a", rows, cols);
  const Kokkos::View<Complex**, Right> b("b", cols, rows);
  const Kokkos::View<float**, Left> sizes("sizes", rows, cols);
  const Kokkos::View<int> calls("calls");
  Kokkos::parallel_for(
      rows * cols, KOKKOS_LAMBDA(int k) { a(k / cols, k % cols) = Complex(k, 1); });
  const double alpha = 2;
  transform_copy(
      b, a, {1, 0}, KOKKOS_LAMBDA(const Complex& z) { return alpha * Kokkos::conj(z); });
  transform_copy(
      Space(), b, b, KOKKOS_LAMBDA(Complex old, Complex from) { return old + from; });
  transform_copy(
      sizes, a, KOKKOS_LAMBDA(const Complex& z) {
        Kokkos::atomic_add(&calls(), 1);
        return z.real() + z.imag();
      });
  int wrong = 0;
  Kokkos::parallel_reduce(
      rows * cols,
      KOKKOS_LAMBDA(int k, int& count) {
        count += b(k % cols, k / cols) != Complex(4 * k, -4) ||
                 sizes(k / cols, k % cols) != static_cast<float>(k + 1) || calls() != rows * cols;
      },
      wrong);
  return wrong;
}

TEST(TransformCopy, TakesLambdasAndMayWorkOntoItself) {
  EXPECT_EQ(wrong_after_lambdas(), 0);
}

}  // namespace
}  // namespace layout::test
