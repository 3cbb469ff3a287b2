#pragma once
// A kernel with all that its launch needs. The launcher and the tests' simulator both take the
// number of teams, their size and their scratch from here.

#include <layout/transpose/teams/kernels/tiles.hpp>
#include <layout/transpose/teams/machine.hpp>

#include <cstdint>

namespace layout::detail::teams {

/// What to ask of a policy and of get_shmem for `bytes` that start on the widest word. Kokkos
/// aligns scratch to 8 bytes, and before 4.0 get_shmem fails on a policy whose size is no multiple
/// of 8.
constexpr Index scratch_request(Index bytes) {
  return round_up(bytes, widest_word) + widest_word;
}

static_assert(scratch_request(1) - 1 <= scratch_slack);

template <class Work>
class League {
 public:
  /// `lanes` is a power of two. Any smaller one works too.
  League(const Work& work, Index most, Index lanes, Index scratch_bytes)
      : work_(work),
        items_(work.items()),
        teams_(static_cast<Count>(lesser(items_, to_size(most)))),
        lanes_(static_cast<int>(lanes)),
        request_(static_cast<int>(scratch_request(scratch_bytes))),
        uses_scratch_(scratch_bytes > 0) {}

  int teams() const { return static_cast<int>(teams_); }
  int lanes() const { return lanes_; }
  int scratch_bytes() const { return request_; }

  /// `Member` supplies rank(), lane(), lanes(), barrier() and get_shmem(bytes).
  template <class Member>
  LAYOUT_FUNCTION void run(const Member& member) const {
    auto* const first = static_cast<std::byte*>(member.get_shmem(request_));
    const auto skip = (0 - reinterpret_cast<std::uintptr_t>(first)) % widest_word;
    const Team<Member> team{member, first + skip};
    for (Size item = member.rank();;) {
      work_.run(team, item);
      item += teams_;
      if (item >= items_) return;
      if (uses_scratch_) team.barrier();
    }
  }

 private:
  template <class Member>
  struct Team : Member {
    std::byte* memory;

    LAYOUT_FUNCTION std::byte* scratch() const { return memory; }
  };

  Work work_;
  Size items_;
  Count teams_;
  int lanes_, request_;
  bool uses_scratch_;
};

template <class Work>
League<Work> tile_league(const Work& work, Index most = most_teams) {
  return {work, most, work.plan.lanes, work.plan.scratch_bytes};
}

/// Calls `visitor` with the league that copies tiles of words of `word` bytes.
template <class Visitor>
void visit_tile_copy(const TilePlan& tiles, Index word, std::byte* to, std::byte* from,
                     const Visitor& visitor) {
  with_word(word,
            [&](auto type) { visitor(tile_league(TileCopy<decltype(type)>(tiles, to, from))); });
}

}  // namespace layout::detail::teams
