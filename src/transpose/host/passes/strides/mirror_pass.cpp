#include <layout/transpose/host/passes/strides/mirror_pass.hpp>

namespace layout::detail::host {

void MirrorPass::run(const Workers& workers, std::byte* data, std::byte* /*workspace*/) const {
  workers.run("layout::mirror", workers_, [&](int worker) {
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

std::string MirrorPass::describe() const {
  return "reverse " + std::to_string(groups_) + " group(s) of " + std::to_string(lines_) +
         " lines of " + std::to_string(line_bytes_) + " bytes\n";
}

}  // namespace layout::detail::host
