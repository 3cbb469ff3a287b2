#pragma once

#include <layout/transpose/host/conversion.hpp>
#include <layout/transpose/host/passes/copies/permuted_copy.hpp>

namespace layout::detail::host {

/// How the tiles of a copy are written.
struct Delivery {
  Conversion each;
  /// The arrays do not fit the caches, so tiles are prefetched.
  bool from_memory = false;
  /// The destination is written past the caches, where that can be done.
  bool streams = false;
  /// There is workspace for tables of offsets, which prefetching needs.
  bool tabled = true;
};

/// Copies tiles of one form straight into the destination.
class TileCopier {
 public:
  TileCopier(const StridedCopy& tile, const Delivery& delivery);

  Index table_bytes() const;
  bool streams() const { return streams_; }
  void write_tables(std::byte* tables) const;

  /// What to prefetch for a tile.
  Region source(const std::byte* tables, const std::byte* from) const;
  Region destination(const std::byte* tables, std::byte* to) const;
  /// The bytes by which running it advances a Lookahead.
  Index work() const { return work_; }

  void run(const std::byte* tables, std::byte* to, const std::byte* from,
           Lookahead& lookahead) const;

 private:
  /// One side as runs of elements.
  struct Side {
    Side() = default;
    /// Gaps of up to a cache line count as part of a run.
    Side(Axes tile, Index Axis::*which, Index element_bytes);

    Index table_bytes() const;
    void write_table(std::byte* table) const;
    Rows rows(const std::byte* table, const std::byte* first) const;

    Axes runs;
    Index Axis::*stride = &Axis::from;
    FastEnd run{0, 0};
  };

  Index work_;
  bool streams_ = false;
  Side source_;
  Side destination_;
  PermutedCopy permute_;
};

}  // namespace layout::detail::host
