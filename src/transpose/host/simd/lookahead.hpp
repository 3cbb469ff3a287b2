#pragma once

#include <layout/transpose/host/simd/rows.hpp>
#include <layout/transpose/host/tuning.hpp>

#include <algorithm>
#include <array>
#include <limits>

namespace layout::detail::host {

/// Starts to load a cache line into the second-level cache, which can wait for more lines at once
/// than the first. GCC takes a function that only prefetches to have no effect, and may drop calls
/// that it has not yet inlined.
[[gnu::always_inline]] inline void prefetch(const std::byte* address) {
  __builtin_prefetch(address, 0, 2);
}

/// Starts to take a cache line away from the other cores.
[[gnu::always_inline]] inline void prefetch_to_write(const void* address) {
#ifdef __x86_64__
  // Compilers emit this only under a -march flag, though x86-64 processors without it ignore it.
  asm("prefetchw (%0)" : : "r"(address));
#else
  __builtin_prefetch(address, 1);
#endif
}

/// The rows of a region in the order in which they will be needed.
struct RowQueue {
  Region region;
  bool last_row_first = false;
  Index skipped = 0;  ///< So many rows at the start of that order are left out,
  Index end = std::numeric_limits<Index>::max();  ///< and all from this one on.

  RowQueue head(Index rows) const { return {region, last_row_first, 0, rows}; }
  RowQueue tail(Index rows) const { return {region, last_row_first, rows}; }
};

/// Prefetches what comes next a little at a time, so that memory is busy during the work in cache.
///
/// A kernel calls `advance` with the bytes that it is about to handle, and that pays for as many
/// bytes of prefetches. So the next tile has arrived when the present one is done.
///
/// It follows several rows at once. Their pages are then translated together, and the processor's
/// own prefetcher, which stops at every page, has several to work on.
class Lookahead {
 public:
  /// How often each byte is handled: twice if it goes through scratch.
  enum Pace { once = 1, twice = 2 };
  static constexpr Index rows_at_once = tuning::prefetched_rows;

  Lookahead() = default;
  explicit Lookahead(const Region& next) : Lookahead(twice, {next}) {}
  Lookahead(Pace pace, const RowQueue& first, const RowQueue& second = {},
            const RowQueue& third = {})
      : credit_(0), work_a_step_(pace * rows_at_once * cache_line), queues_{first, second, third} {}
  /// Spreads the `bytes` of up to four queues evenly over `work`.
  Lookahead(Index work, Index bytes, const std::array<RowQueue, 4>& queues)
      : credit_(0),
        work_a_step_(std::max<Index>(work * rows_at_once * cache_line / bytes, 1)),
        queues_(queues) {}

  [[gnu::always_inline]] void advance(Index bytes_of_work) {
    Index credit = credit_ + bytes_of_work;
    for (; credit > 0; credit -= work_a_step_) {
      if (at_ >= bytes_) {
        // A row that does not start on a line touches one line more than its length pays for.
        if (bytes_ > 0) prefetch_each(bytes_ - 1);
        if (!start_rows()) {
          credit_ = finished;
          return;
        }
      }
      prefetch_each(at_);
      at_ += cache_line;
    }
    credit_ = credit;
  }

  bool is_finished() const { return credit_ < finished / 2; }

 private:
  static constexpr Index finished = std::numeric_limits<Index>::min();

  [[gnu::always_inline]] void prefetch_each(Index offset) const {
    for (const std::byte* row : rows_) prefetch(row + offset);
  }

  bool start_rows();

  Index credit_ = finished;
  Index work_a_step_ = 0;
  Index at_ = 0;
  Index bytes_ = 0;
  std::array<const std::byte*, rows_at_once> rows_{};
  std::size_t queue_ = 0;
  std::array<RowQueue, 4> queues_;
};

}  // namespace layout::detail::host
