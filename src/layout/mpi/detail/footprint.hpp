#pragma once

#include <layout/mpi/detail/courier.hpp>
#include <layout/mpi/detail/mover.hpp>
#include <layout/transpose/host/planner/paged_route.hpp>

#include <optional>

namespace layout::mpi::detail {

/// The choices that fix the memory of an exchange in place.
struct Sizing {
  Index page_bytes = 0;
  /// The fewest phases that suit this rank. More never need more memory.
  Index phases = 1;
  /// Set when the exchange also transposes its result, but for the columns kept apart.
  std::optional<layout::detail::host::PagedMatrix> paged = {};
  Index paged_budget = 0;  ///< For the passes that do that.
  ColumnsApart apart = {};
};

/// The memory that an exchange in place needs, from a few sums over its pieces.
class Footprint {
 public:
  Footprint(const Handover& handover, const Backend::Traits& traits);

  const Backend::Traits& traits() const { return traits_; }
  Courier::Staged staged() const { return {traits_.staged, traits_.staged}; }
  bool trades() const { return trades_; }
  Index capacity_bytes() const { return std::max(source_.bytes, destination_.bytes); }
  Index largest_piece() const { return largest_piece_; }

  /// Pieces that do not form bands would leave any number of pages partly used. Such a source is
  /// first sorted by piece, and such a destination arrives sorted and is then put in order.
  bool sorts_source() const { return source_.sorted; }
  bool sorts_destination() const { return destination_.sorted; }

  /// Empty when pieces trade places.
  std::optional<PagePool::Sizes> pool(const Sizing& sizing) const;
  /// Room for all that one batch sends, or receives.
  Index batch_bytes(Index phases) const;
  /// The spare pages, in whole cache lines.
  Index spare_bytes(const Sizing& sizing) const;
  /// Those, the buffers, the tables and the lists.
  Index all_bytes(const Sizing& sizing) const;

 private:
  struct Outline {
    Outline(const Handover& handover, const Side& side);

    Index partly_used_pages(Index page_bytes) const;

    Index bytes;
    Index pieces;
    /// Along the slowest axis that is longer than 1: the bands, and the bytes at one index.
    Index bands = 0;
    Index slice_bytes = 0;
    bool sorted = false;
  };

  Backend::Traits traits_;
  Outline source_;
  Outline destination_;
  bool trades_;
  Index largest_piece_ = 0;
  Index largest_batch_;
  Index most_parcels_;
  Index list_bytes_;
};

}  // namespace layout::mpi::detail
