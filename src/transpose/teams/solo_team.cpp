#include <layout/transpose/teams/solo_team.hpp>

#include <layout/transpose/teams/kernels/all.hpp>

#include <cstring>
#include <type_traits>

namespace layout::detail::teams {
namespace {

constexpr Size line_bytes = 64;

/// Copies from Bytes to 2 * Bytes bytes, as two moves that may overlap.
template <Size Bytes>
void copy_ends(std::byte* to, const std::byte* from, Size bytes) {
  std::memcpy(to, from, Bytes);
  std::memcpy(to + bytes - Bytes, from + bytes - Bytes, Bytes);
}

/// memcpy, without the call for a few bytes.
[[gnu::always_inline]] inline void copy_bytes(std::byte* to, const std::byte* from, Size bytes) {
  if (bytes > 32) {
    std::memcpy(to, from, bytes);
  } else if (bytes >= 16) {
    copy_ends<16>(to, from, bytes);
  } else if (bytes >= 8) {
    copy_ends<8>(to, from, bytes);
  } else if (bytes >= 4) {
    copy_ends<4>(to, from, bytes);
  } else if (bytes >= 2) {
    copy_ends<2>(to, from, bytes);
  } else {
    *to = *from;
  }
}

template <Size Bytes>
void swap_parts(std::byte* first, std::byte* second, Size& done, Size bytes) {
  for (; done + Bytes <= bytes; done += Bytes) {
    std::byte held[Bytes];
    std::memcpy(held, first + done, Bytes);
    std::memcpy(first + done, second + done, Bytes);
    std::memcpy(second + done, held, Bytes);
  }
}

/// A team of one thread. `FixedSize` is the element size, or 0 when only known at run time.
template <Size FixedSize>
class SoloTeam {
 public:
  SoloTeam(std::byte* scratch, Size size) : scratch_(scratch), size_(size) {}

  auto size() const {
    if constexpr (FixedSize == 0) {
      return size_;
    } else {
      return std::integral_constant<Size, FixedSize>{};
    }
  }

  std::byte* scratch() const { return scratch_; }
  Count lane() const { return 0; }
  Count lanes() const { return 1; }
  void barrier() const {}

  template <class Outer, class Inner>
  void transfer(Way way, Size rows, Size cols, const Outer& outer, const Inner& inner) const {
    const Size bytes = cols * size();
    const bool prefetches = bytes >= line_bytes / 2 && bytes <= tuning::short_run_bytes;
    for (Count row = 0; row < rows; ++row) {
      if (const auto ahead = static_cast<Count>(row + tuning::prefetched_rows_ahead);
          prefetches && ahead < rows) {
        prefetch(outer(ahead), bytes);
        if constexpr (std::is_same_v<decltype(inner(row)), Run>) prefetch(inner(ahead), bytes);
      }
      if (way == Way::in) {
        copy_row(inner(row), outer(row), cols);
      } else {
        copy_row(outer(row), inner(row), cols);
      }
    }
  }

  template <class Outer, class Inner>
  void transfer_down(Way way, Size rows, Size cols, const Outer& outer, const Inner& inner) const {
    transfer(way, rows, cols, outer, inner);
  }

  template <class Body>
  void each_walk(Count count, const Body& body) const {
    for (Count k = 0; k < count; ++k) body(k);
  }

  template <class Test, class Body>
  void each_walk_where(Count count, const Test& test, const Body& body) const {
    for (Count k = 0; k < count; ++k) {
      if (test(k)) body(k);
    }
  }

  template <class Next>
  void follow(std::byte* to, Size bytes, Next next) const {
    for (Hop hop{to, false}; !hop.is_last; to = hop.from) {
      hop = next();
      copy_bytes(to, hop.from, bytes);
    }
  }

  void swap(std::byte* first, std::byte* second, Size bytes) const {
    Size done = 0;
    swap_parts<32>(first, second, done, bytes);
    swap_parts<8>(first, second, done, bytes);
    swap_parts<4>(first, second, done, bytes);
    swap_parts<1>(first, second, done, bytes);
  }

 private:
  [[gnu::always_inline]] void prefetch(const Run& run, Size bytes) const {
    if (run.stride != size()) return;
    for (Size at = 0; at < bytes; at += line_bytes) __builtin_prefetch(run.first + at);
    __builtin_prefetch(run.first + bytes - 1);
  }

  // The sides come by value: the stores could otherwise change them, for all the compiler knows.
  template <class To, class From>
  void copy_row(const To to, const From from, Size cols) const {
    const auto bytes = size();
    if constexpr (std::is_same_v<To, Run> && std::is_same_v<From, Run>) {
      if (to.stride == bytes && from.stride == bytes) {
        copy_bytes(to.first, from.first, cols * bytes);
        return;
      }
    }
    for (Size col = 0; col < cols; ++col) {
      if constexpr (FixedSize == 0) {
        copy_bytes(to(col), from(col), bytes);
      } else {
        std::memcpy(to(col), from(col), FixedSize);
      }
    }
  }

  std::byte* scratch_;
  Size size_;
};

/// The kernels of the common shapes get a copy for each common element size.
template <class Work>
constexpr bool is_hot = std::is_same_v<Work, RowShuffle<std::uint32_t>> ||
                        std::is_same_v<Work, FoldedRowShuffle<std::uint32_t>> ||
                        std::is_same_v<Work, PanelShuffle<std::uint32_t>>;

/// Neighbouring items share cache lines and pages, so they go to the same team. Cycles are the
/// exception: low slots lead most of them.
template <class Team, class Work>
void run_share(const Team& team, const Work& work, const Pass& pass, Size rank) {
  const Size items = work.items();
  const Size teams = to_size(pass.teams);
  const Size count = items / teams + (rank < items % teams ? 1 : 0);
  const Size first = items / teams * rank + lesser(rank, items % teams);
  const bool interleaved = pass.kernel == Kernel::cycles;
  for (Size k = 0; k < count; ++k) work.run(team, interleaved ? rank + k * teams : first + k);
}

void run_team(const Launch& launch, Index rank) {
  std::byte* const scratch = launch.shared + scratch_offset(*launch.pass, rank);
  const auto* const shuffle = launch.pass.if_is<ShufflePass>();
  const Size size = shuffle ? to_size(shuffle->size) : 0;  // No other kernel asks for it.
  visit_kernel(launch, [&](const auto& work) {
    const auto run = [&](const auto& team) { run_share(team, work, *launch.pass, to_size(rank)); };
    if constexpr (is_hot<std::decay_t<decltype(work)>>) {
      if (size == 1) return run(SoloTeam<1>(scratch, size));
      if (size == 2) return run(SoloTeam<2>(scratch, size));
      if (size == 4) return run(SoloTeam<4>(scratch, size));
      if (size == 8) return run(SoloTeam<8>(scratch, size));
      if (size == 16) return run(SoloTeam<16>(scratch, size));
    }
    run(SoloTeam<0>(scratch, size));
  });
}

}  // namespace

void run_solo(const Workers& workers, const Launch& launch) {
  workers.run(label(launch.pass->kernel), static_cast<int>(launch.pass->teams),
              [&](int rank) { run_team(launch, rank); });
}

}  // namespace layout::detail::teams
