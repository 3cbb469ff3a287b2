#pragma once
// The memory that an exchange in place needs, and the sizes with which it fits a budget.
//
// Longer pages waste more where they are partly used, and shorter ones need a longer table. More
// phases mean shorter messages, and so smaller buffers and fewer spare pages.

#include <layout/mpi/detail/inplace/mover.hpp>
#include <layout/mpi/detail/inplace/paged_transpose.hpp>
#include <layout/mpi/detail/messages/courier.hpp>

#include <optional>

namespace layout::mpi::detail {

/// The choices that fix the memory of an exchange in place.
struct Sizing {
  Index page_bytes = 0;
  /// The fewest phases that suit this rank. More never need more memory.
  Index phases = 0;
  /// Set when the exchange also transposes its result, but for the columns kept apart.
  std::optional<PagedMatrix> paged = {};
  ColumnsApart apart = {};
};

class Footprint {
 public:
  /// With `trades`, pieces trade places and there are no pages.
  Footprint(const Handover& handover, const Backend::Traits& traits, bool trades = false);

  Courier::Staged staged() const { return {traits_.staged, traits_.staged}; }
  bool trades() const { return trades_; }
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

  /// The smallest budget to which `fit` keeps.
  Index least_bytes() const { return least_with({}, cheapest_page({})); }
  Sizing fit(Index budget) const;
  /// The same where the new box is `matrix`, and is to be transposed. Empty where doing that from
  /// the pages gains nothing or does not fit.
  std::optional<Sizing> fit_paged(Index budget, const Step& matrix) const;

 private:
  /// The few numbers of a side that its memory depends on.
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

  Index capacity_bytes() const { return std::max(source_.bytes, destination_.bytes); }
  Index phases_for(Index message_bytes) const;
  Index least_with(Sizing sizing, Index page_bytes) const;
  Index cheapest_page(const Sizing& sizing) const;
  Index page_within(const Sizing& sizing, Index budget) const;
  Sizing with_fewest_phases(Sizing sizing, Index budget) const;

  Backend::Traits traits_;
  Outline source_;
  Outline destination_;
  bool trades_;
  Index largest_piece_ = 0;
  Index largest_batch_;
  Index most_parcels_;
  Index buffers_;
  Index list_bytes_;
};

}  // namespace layout::mpi::detail
