#pragma once
// Any number of ranks in one thread, with the library's own routes and neither MPI nor Kokkos.

#include <layout/mpi/detail/backend.hpp>
#include <layout/mpi/detail/messages/wire.hpp>
#include <layout/transpose/host/planner/planner.hpp>
#include <support/coroutine.hpp>

#include <gtest/gtest.h>

#include <array>
#include <cstring>
#include <deque>
#include <map>
#include <memory>
#include <utility>

namespace layout::test {

/// Runs each list of tasks backward, which shows up any that depend on each other.
class PlainBackend final : public mpi::detail::Backend {
 public:
  using Index = detail::Index;

  Traits traits() const override {
    Traits traits;
    traits.least_lent_bytes = 1;
    return traits;
  }
  void wait() const override {}

  LocalPlan plan(const detail::Permutation& local, const mpi::Options& options) override {
    const std::shared_ptr<detail::host::Pass> pass =
        detail::host::plan(local, 1, options.workspace_limit);
    std::byte* const workspace = allocate(pass->workspace_bytes());
    return {[=](void* data) { pass->run({}, static_cast<std::byte*>(data), workspace); },
            static_cast<std::size_t>(pass->workspace_bytes()), pass->describe()};
  }

  LocalCopy plan_copy(const detail::StridedCopy& copy, Index budget) const override {
    const auto pass =
        std::make_shared<detail::host::CopyPass>(detail::host::plan_copy(copy, 1, budget));
    return {[pass](std::byte* to, const std::byte* from, std::byte* workspace) {
              pass->run({}, to, from, workspace);
            },
            pass->workspace_bytes(), pass->describe()};
  }

  std::byte* allocate(Index bytes) override {
    auto& lines = memory_.emplace_back(detail::ceil_div(bytes, detail::cache_line) + 1);
    return lines[0].bytes.data();
  }

  void copy(const mpi::detail::CopyTask* tasks, Index count) override {
    while (count-- > 0) mpi::detail::copy_on_host(tasks + count, 1, 0, 1);
  }

  bool kept_to_its_memory() const {
    return std::all_of(memory_.begin(), memory_.end(),
                       [](const auto& lines) { return lines.back().bytes == Line().bytes; });
  }

 private:
  struct alignas(detail::cache_line) Line {
    std::array<std::byte, detail::cache_line> bytes{};
  };

  std::deque<std::vector<Line>> memory_;
};

/// The least forgiving MPI: nothing is buffered, so a send waits until its receive is posted.
class Network {
 public:
  explicit Network(int ranks) : open_(ranks) {}

  /// Runs body(rank, wire) for all ranks. False if they deadlock, or leave a message unmatched.
  template <class Body>
  bool run(const Body& body) {
    std::deque<Coroutine> ranks(open_.size());
    int rank = 0;
    for (Coroutine& coroutine : ranks) {
      coroutine.start([this, &body, me = rank++] {
        Port port(*this, me);
        body(me, port);
      });
    }
    for (progress_ = true; std::exchange(progress_, false);) {
      for (Coroutine& coroutine : ranks) {
        if (!coroutine.done()) coroutine.resume();
      }
    }
    return std::all_of(ranks.begin(), ranks.end(), [](const Coroutine& c) { return c.done(); }) &&
           open_ == decltype(open_)(open_.size());
  }

  /// Senders and receivers of data. The second tag carries answers.
  std::vector<std::pair<int, int>> pairs() const {
    std::vector<std::pair<int, int>> all;
    for (const auto& entry : channels_) {
      const auto [sender, receiver, channel] = entry.first;
      all.emplace_back(channel == 0 ? sender : receiver, channel == 0 ? receiver : sender);
    }
    return all;
  }

 private:
  struct Post {
    void* data;
    detail::Index bytes;
    int* open;
  };

  class Port final : public mpi::detail::Wire {
   public:
    Port(Network& network, int rank) : network_(network), rank_(rank) {}

    void receive(int group, int peer, void* data, detail::Index bytes) override {
      network_.post({peer, rank_, group / groups_per_tag}, 1, {data, bytes, &open(group)});
    }
    void send(int group, int peer, const void* data, detail::Index bytes) override {
      network_.post({rank_, peer, group / groups_per_tag}, 0,
                    {const_cast<void*>(data), bytes, &open(group)});
    }
    void wait(int group) override {
      while (open(group) > 0) Coroutine::pause();
    }

   private:
    int& open(int group) { return network_.open_[rank_][group]; }

    Network& network_;
    int rank_;
  };

  void post(std::array<int, 3> channel, int end, const Post& added) {
    progress_ = true;
    ++*added.open;
    auto& ends = channels_[channel];
    ends[end].push_back(added);
    if (ends[1 - end].empty()) return;
    const Post sent = ends[0].front(), received = ends[1].front();
    ASSERT_EQ(sent.bytes, received.bytes);
    if (sent.bytes > 0) std::memcpy(received.data, sent.data, sent.bytes);
    --*sent.open;
    --*received.open;
    for (auto& posts : ends) posts.erase(posts.begin());
  }

  std::vector<std::array<int, mpi::detail::Wire::groups>> open_;
  /// By sender, receiver and tag.
  std::map<std::array<int, 3>, std::array<std::vector<Post>, 2>> channels_;
  bool progress_ = false;
};

}  // namespace layout::test
