// Gathers each attention head's tokens: (batch, token, head, feature) to (batch, head, token,
// feature). Queries, keys and values have one shape, so one plan serves all three.

#include <layout/layout.hpp>

#include <Kokkos_Core.hpp>

#include <cstdio>
#include <string>

using Tensor = Kokkos::View<float****, Kokkos::LayoutRight>;
constexpr int B = 4, L = 500, H = 12, D = 64;

/// Each element holds its own position, plus `first`.
Tensor numbered(const std::string& label, int first) {
  Tensor tensor(label, B, L, H, D);
  const auto flat = layout::reshape(tensor, -1);
  Kokkos::parallel_for(
      flat.size(), KOKKOS_LAMBDA(int i) { flat(i) = static_cast<float>(first + i); });
  return tensor;
}

int count_wrong(const Tensor& heads, int first) {
  int wrong = 0;
  Kokkos::parallel_reduce(
      B * L * H * D,
      KOKKOS_LAMBDA(int i, int& count) {
        const int b = i / (L * H * D), l = i / (H * D) % L, h = i / D % H, d = i % D;
        count += heads(b, h, l, d) != static_cast<float>(first + i);
      },
      wrong);
  return wrong;
}

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  Tensor queries = numbered("queries", 0);
  Tensor keys = numbered("keys", 1);
  Tensor values = numbered("values", 2);

  auto gather_heads = layout::make_plan(queries, {0, 2, 1, 3});
  gather_heads.run(queries);
  gather_heads.run(keys);
  gather_heads.run(values);

  const int wrong = count_wrong(queries, 0) + count_wrong(keys, 1) + count_wrong(values, 2);
  std::printf("%s%zu bytes of workspace; %d wrong\n", gather_heads.describe().c_str(),
              gather_heads.workspace_bytes(), wrong);
  return wrong == 0 ? 0 : 1;
}
