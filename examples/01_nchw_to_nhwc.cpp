// Moves the channels of a batch of images from the second axis to the last, with no second array.

#include <layout/layout.hpp>

#include <Kokkos_Core.hpp>

#include <cstdio>

constexpr int N = 8, C = 3, H = 224, W = 320;

KOKKOS_INLINE_FUNCTION float pixel(int n, int c, int h, int w) {
  return static_cast<float>(((n * C + c) * H + h) * W + w);
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);

  Kokkos::View<float****, Kokkos::LayoutRight> images("images", N, C, H, W);
  Kokkos::parallel_for(
      N * H, KOKKOS_LAMBDA(int row) {
        const int n = row / H, h = row % H;
        for (int c = 0; c < C; ++c) {
          for (int w = 0; w < W; ++w) images(n, c, h, w) = pixel(n, c, h, w);
        }
      });

  layout::permute_inplace(images, {0, 2, 3, 1});

  int wrong = 0;
  Kokkos::parallel_reduce(
      N * H,
      KOKKOS_LAMBDA(int row, int& count) {
        const int n = row / H, h = row % H;
        for (int w = 0; w < W; ++w) {
          for (int c = 0; c < C; ++c) count += images(n, h, w, c) != pixel(n, c, h, w);
        }
      },
      wrong);
  std::printf("%d x %d x %d x %d became %zu x %zu x %zu x %zu; %d wrong\n", N, C, H, W,
              images.extent(0), images.extent(1), images.extent(2), images.extent(3), wrong);
  return wrong == 0 ? 0 : 1;
}
