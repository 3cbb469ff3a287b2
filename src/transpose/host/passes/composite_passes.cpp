#include <layout/transpose/host/passes/composite_passes.hpp>

#include <algorithm>
#include <sstream>
#include <utility>

namespace layout::detail::host {
namespace {

class Sequence final : public Pass {
 public:
  Sequence(PassPointer first, PassPointer second)
      : first_(std::move(first)), second_(std::move(second)) {}

  Index workspace_bytes() const override {
    return std::max(first_->workspace_bytes(), second_->workspace_bytes());
  }

  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override {
    first_->run(workers, data, workspace);
    second_->run(workers, data, workspace);
  }

  bool absorb(const Fusion& fusion) override {
    return second_->absorb(fusion) || first_->absorb(fusion);
  }

  void reverse_parts() override {
    std::swap(first_, second_);
    first_->reverse();
    second_->reverse();
  }

  std::string describe() const override { return first_->describe() + second_->describe(); }

 private:
  PassPointer first_;
  PassPointer second_;
};

class Batch final : public Pass {
 public:
  Batch(PassPointer pass, Index entries, Index entry_bytes, int workers)
      : pass_(std::move(pass)), entries_(entries), entry_bytes_(entry_bytes), workers_(workers) {}

  Index workspace_bytes() const override { return workers_ * pass_->workspace_bytes(); }

  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override {
    const auto run_share = [&](int worker, const Workers& inner) {
      std::byte* own_workspace = workspace + worker * pass_->workspace_bytes();
      const Range mine = share(entries_, worker, workers_);
      for (Index entry = mine.begin; entry < mine.end; ++entry) {
        pass_->run(inner, data + entry * entry_bytes_, own_workspace);
      }
    };
    if (workers_ == 1) return run_share(0, workers);
    workers.run("layout::entries", workers_, [&](int worker) { run_share(worker, Workers()); });
  }

  void reverse_parts() override { pass_->reverse(); }

  std::string describe() const override {
    std::istringstream lines(pass_->describe());
    std::string text;
    for (std::string line; std::getline(lines, line);) {
      text += "in each of " + std::to_string(entries_) + " entries, " + line + "\n";
    }
    return text;
  }

 private:
  PassPointer pass_;
  Index entries_;
  Index entry_bytes_;
  int workers_;
};

PassPointer pair(PassPointer first, PassPointer second) {
  if (!first) return second;
  if (!second) return first;
  return std::make_unique<Sequence>(std::move(first), std::move(second));
}

}  // namespace

PassPointer sequence(PassPointer first, PassPointer second, PassPointer third) {
  return pair(pair(std::move(first), std::move(second)), std::move(third));
}

PassPointer for_each_entry(PassPointer pass, Index entries, Index entry_bytes, int workers) {
  return std::make_unique<Batch>(std::move(pass), entries, entry_bytes, workers);
}

}  // namespace layout::detail::host
