#include <layout/transpose/host/passes/tiles/staged_pass.hpp>

#include <utility>

namespace layout::detail::host {

StagedPass::StagedPass(Axes axes, Index element_bytes, int workers)
    : copy_{std::move(axes), element_bytes, element_bytes}, workers_(workers), back_(way_back()) {}

CopyPass StagedPass::way_back() const {
  return {copy_, {0, 1, workers_}, {}, workers_};
}

void StagedPass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  workers.run("layout::staged", workers_, [&](int worker) {
    const Range mine = share(bytes(), worker, workers_);
    if (mine.end == mine.begin) return;
    kernels()->copy_vector(data + mine.begin, workspace + mine.begin, mine.end - mine.begin);
  });
  back_.run(workers, data, workspace, workspace + whole_lines(bytes()));
}

void StagedPass::reverse_parts() {
  copy_.axes = reversed(std::move(copy_.axes));
  back_ = way_back();
}

std::string StagedPass::describe() const {
  return "permute " + std::to_string(bytes()) + " bytes through a copy, on " +
         std::to_string(workers_) + " threads\n";
}

}  // namespace layout::detail::host
