#include <layout/mpi/detail/footprint.hpp>

#include <algorithm>

namespace layout::mpi::detail {

Footprint::Outline::Outline(const Handover& handover, const Side& side)
    : bytes(handover.bytes_of(side)), pieces(static_cast<Index>(side.pieces.size())) {
  if (pieces == 0) return;
  std::size_t axis = 0;
  while (axis + 1 < side.box.extents.size() && side.box.extents[axis] == 1) ++axis;
  slice_bytes = bytes / side.box.extents[axis];
  std::vector<const IndexBox*> boxes;
  std::vector<Index> starts;
  for (const Piece& piece : side.pieces) {
    boxes.push_back(&piece.box);
    starts.push_back(piece.box.start[axis]);
  }
  std::sort(starts.begin(), starts.end());
  bands = std::unique(starts.begin(), starts.end()) - starts.begin();
  // A rank that only sends needs no slots, and one that only receives finds every home vacant.
  sorted = !handover.source.pieces.empty() && !handover.destination.pieces.empty() &&
           !layout::detail::form_bands(std::move(boxes));
}

// Between two phases, what has been moved of a side and what has not are one stretch for each piece
// at most, with a partly used page at either end. Bands also keep all that within one slice each.
Index Footprint::Outline::partly_used_pages(Index page_bytes) const {
  if (sorted) return 2 * pieces;
  return std::min(2 * pieces, bands * (ceil_div(slice_bytes, page_bytes) + 2));
}

Footprint::Footprint(const Handover& handover, const Backend::Traits& traits)
    : traits_(traits),
      source_(handover, handover.source),
      destination_(handover, handover.destination),
      trades_(handover.trades),
      largest_batch_(largest_batch(handover, [](const Piece& piece) { return piece.bytes; })),
      most_parcels_(most_parcels(handover)),
      list_bytes_(handover.list_bytes() + Courier::list_bytes(handover) +
                  (traits.on_host ? 1 : 2) * traits.copies * Index{sizeof(Copy)}) {
  for (const Side* side : {&handover.source, &handover.destination}) {
    for (const Piece& piece : side->pieces) largest_piece_ = std::max(largest_piece_, piece.bytes);
  }
}

// After k of K phases a rank holds (K - k) / K of its source and k / K of its result, which is at
// most its capacity. While the next phase is written it holds that phase's share too, and a word of
// rounding for each piece. The rest is partly used pages, and the storage's short last slot.
// A sweep that sorts is such an exchange with itself, in which one side is a single piece.
std::optional<PagePool::Sizes> Footprint::pool(const Sizing& sizing) const {
  if (trades_) return std::nullopt;
  const Index page = sizing.page_bytes;
  const Index written = source_.sorted ? capacity_bytes() : destination_.bytes;
  const Index share = ceil_div(written, sizing.phases);
  const Index overshoot = share + (source_.pieces + 1) * widest_word;
  const Index partly_used = source_.partly_used_pages(page) +
                            (sizing.apart.bytes > 0 ? 2 : 1) * destination_.partly_used_pages(page);
  const Index spare = std::min(ceil_div(overshoot, page) + partly_used + 2,
                               source_.bytes > 0 && written > 0 ? ceil_div(written, page) + 2 : 2);
  return PagePool::Sizes{page,
                         source_.bytes,
                         destination_.bytes,
                         spare,
                         sizing.paged ? sizing.paged->step.bytes() / page : 0,
                         std::min(share / page, traits_.copies) + 2,
                         source_.sorted || destination_.sorted};
}

// A parcel is less than a word longer than its share, and is padded by less than another.
Index Footprint::batch_bytes(Index phases) const {
  return layout::detail::whole_lines(largest_batch_ / phases + most_parcels_ * 2 * widest_word);
}

Index Footprint::spare_bytes(const Sizing& sizing) const {
  const auto pages = pool(sizing);
  return pages ? layout::detail::whole_lines(pages->spare_slots * pages->page_bytes) : 0;
}

Index Footprint::all_bytes(const Sizing& sizing) const {
  const auto pages = pool(sizing);
  return spare_bytes(sizing) + (pages ? pages->table_bytes() : 0) + list_bytes_ +
         Courier::buffers(staged()) * batch_bytes(sizing.phases);
}

}  // namespace layout::mpi::detail
