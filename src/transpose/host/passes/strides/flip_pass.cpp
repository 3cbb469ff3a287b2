#include <layout/transpose/host/passes/strides/flip_pass.hpp>

#include <cstring>

namespace layout::detail::host {
namespace {

/// Exchanges two runs that do not overlap, as words of Width bytes and then shorter ones.
template <Index Width = 16>
[[gnu::always_inline]] inline void swap_bytes(std::byte* a, std::byte* b, Index bytes) {
  for (; bytes >= Width; bytes -= Width, a += Width, b += Width) {
    std::byte held[Width];
    std::memcpy(held, a, Width);
    std::memcpy(a, b, Width);
    std::memcpy(b, held, Width);
  }
  if constexpr (Width > 1) {
    if (bytes > 0) swap_bytes<Width / 2>(a, b, bytes);
  }
}

}  // namespace

void FlipPass::run(const Workers& workers, std::byte* data, std::byte* /*workspace*/) const {
  workers.run("layout::flip", workers_, [&](int worker) {
    const Index bytes = line_bytes_;
    const Index lines = lines_;
    const Index half = lines / 2;
    const Range pairs = share(groups_ * half, worker, workers_);
    for (Index pair = pairs.begin; pair < pairs.end;) {
      std::byte* group = data + pair / half * lines * bytes;
      for (Index line = pair % half; line < half && pair < pairs.end; ++line, ++pair) {
        swap_bytes(group + line * bytes, group + (lines - 1 - line) * bytes, bytes);
      }
    }
  });
}

std::string FlipPass::describe() const {
  return "reverse " + std::to_string(groups_) + " group(s) of " + std::to_string(lines_) +
         " lines of " + std::to_string(line_bytes_) + " bytes\n";
}

}  // namespace layout::detail::host
