#pragma once

#include <layout/transpose/base/step.hpp>

#include <algorithm>
#include <atomic>
#include <new>
#include <string>

namespace layout::detail {

/// Threads lent by an execution space, behind an interface that needs no Kokkos header.
class Workers {
 public:
  /// One worker's part of a pass.
  struct Task {
    void (*call)(const void* state, int worker);
    const void* state;

    void operator()(int worker) const { call(state, worker); }
  };
  /// Runs a task for workers 0 to count - 1, at once or in turn, and returns when all are done.
  using Launcher = void (*)(const void* space, const std::string& label, int count, Task task);

  /// The calling thread alone, which takes the workers in turn.
  Workers() = default;
  /// With `watched`, even one worker is launched, so that a profiler sees every pass.
  Workers(Launcher launcher, const void* space, bool watched = false)
      : launcher_(launcher), space_(space), watched_(watched) {}

  /// Calls `body(worker)` for `count` workers. One worker wakes no thread.
  template <std::size_t Size, class Body>
  void run(const char (&label)[Size], int count, const Body& body) const {
    static_assert(Size <= 16, "A longer label would be allocated when it becomes a std::string.");
    if (count == 1 && !watched_) return body(0);
    run(std::string(label), count, body);
  }

  template <class Body>
  void run(const std::string& label, int count, const Body& body) const {
    const bool launches = launcher_ != nullptr && (count != 1 || watched_);
    if (launches && launch(label, count, body)) return;
    for (int worker = 0; worker < count; ++worker) body(worker);
  }

 private:
  /// Returns false if the launch itself found no memory, so that no worker began. Some back ends
  /// build a string for each launch, and an earlier pass may have moved elements already.
  template <class Body>
  bool launch(const std::string& label, int count, const Body& body) const {
    std::atomic<bool> begun{false};
    const auto work = [&](int worker) {
      if (!begun) begun = true;  // Few workers write, so they do not queue for its cache line.
      body(worker);
    };
    const auto call = [](const void* state, int worker) {
      (*static_cast<decltype(&work)>(state))(worker);
    };
    try {
      launcher_(space_, label, count, {call, &work});
    } catch (const std::bad_alloc&) {
      if (begun) throw;
      return false;
    }
    return true;
  }

  Launcher launcher_ = nullptr;
  const void* space_ = nullptr;
  bool watched_ = false;
};

/// As many of `threads` as can each have `bytes_each` of `bytes`, and at least one.
constexpr int workers_for(Index bytes, Index bytes_each, int threads) {
  return static_cast<int>(std::clamp<Index>(bytes / bytes_each, 1, threads));
}

struct Range {
  Index begin;
  Index end;
};

/// One of `parts` consecutive parts of [0, items), whose sizes differ by at most one.
constexpr Range share(Index items, Index part, Index parts) {
  if (parts == 1) return {0, items};  // A division shows in the time of a small array.
  const Index size = items / parts;
  const Index larger = items % parts;
  const Index begin = part * size + (part < larger ? part : larger);
  return {begin, begin + size + (part < larger ? 1 : 0)};
}

}  // namespace layout::detail
