#include <layout/mpi/detail/inplace/footprint.hpp>

#include <layout/mpi/detail/budget.hpp>

#include <algorithm>
#include <utility>

namespace layout::mpi::detail {
namespace {

/// Keeps the arithmetic of phases, of slot numbers and of a page's bytes in range.
constexpr Index most_phases_or_pages = Index{1} << 29;

using BoxIterator = std::vector<const IndexBox*>::iterator;

/// Whether disjoint boxes form bands along `axis`, those of each band form bands along the next
/// axis, and so on. Cuts by a grid do. When such boxes are all read at the same relative pace,
/// those that share a row are in that row at the same time.
///
///   bands   a a b b     no bands   a a b b
///           c d d d                c c b b
bool form_bands(std::size_t axis, BoxIterator first, BoxIterator last) {
  if (axis + 1 == index_box_axes || last - first < 2) return true;
  const auto band_of = [axis](const IndexBox* box) {
    return std::pair(box->start[axis], box->start[axis] + box->extents[axis]);
  };
  std::sort(first, last,
            [&](const IndexBox* a, const IndexBox* b) { return band_of(a) < band_of(b); });
  while (first != last) {
    const auto band = band_of(*first);
    const auto next =
        std::find_if(first, last, [&](const IndexBox* box) { return band_of(box) != band; });
    if (next != last && band_of(*next).first < band.second) return false;
    if (!form_bands(axis + 1, first, next)) return false;
    first = next;
  }
  return true;
}

}  // namespace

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
           !form_bands(0, boxes.begin(), boxes.end());
}

// Between two phases, what has been moved of a side and what has not are one stretch for each piece
// at most, with a partly used page at either end. Bands also keep all that within one slice each.
Index Footprint::Outline::partly_used_pages(Index page_bytes) const {
  if (sorted) return 2 * pieces;
  return std::min(2 * pieces, bands * (ceil_div(slice_bytes, page_bytes) + 2));
}

Footprint::Footprint(const Handover& handover, const Backend::Traits& traits, bool trades)
    : traits_(traits),
      source_(handover, handover.source),
      destination_(handover, handover.destination),
      trades_(trades),
      largest_batch_(largest_batch(handover, [](const Piece& piece) { return piece.bytes; })),
      most_parcels_(most_parcels(handover)),
      buffers_(Courier::buffers(handover, staged())),
      list_bytes_(handover.list_bytes() + Courier::list_bytes(handover) +
                  (traits.on_host ? 1 : 2) * traits.tasks * Index{sizeof(CopyTask)}) {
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
                         std::min(share / page, traits_.tasks) + 2,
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
         buffers_ * batch_bytes(sizing.phases);
}

Index Footprint::phases_for(Index message_bytes) const {
  return std::clamp<Index>(ceil_div(largest_piece_, message_bytes), 1, most_phases_or_pages);
}

/// What no number of phases can save.
Index Footprint::least_with(Sizing sizing, Index page_bytes) const {
  sizing.page_bytes = page_bytes;
  sizing.phases = phases_for(shortest_message_bytes);
  return all_bytes(sizing);
}

Index Footprint::cheapest_page(const Sizing& sizing) const {
  Index page = smallest_page_bytes;
  while (capacity_bytes() / page > most_phases_or_pages ||
         least_with(sizing, 2 * page) < least_with(sizing, page)) {
    page *= 2;
  }
  return page;
}

/// Large pages copy faster, but most of the budget is better spent on long messages.
Index Footprint::page_within(const Sizing& sizing, Index budget) const {
  Index page = cheapest_page(sizing);
  while (page < largest_page_bytes && least_with(sizing, 2 * page) <= budget / page_share_divisor)
    page *= 2;
  return page;
}

Sizing Footprint::with_fewest_phases(Sizing sizing, Index budget) const {
  sizing.phases = first_that(phases_for(traits_.message_bytes), phases_for(shortest_message_bytes),
                             [&](Index phases) {
                               sizing.phases = phases;
                               return all_bytes(sizing) <= budget;
                             });
  return sizing;
}

Sizing Footprint::fit(Index budget) const {
  return with_fewest_phases({page_within({}, budget)}, budget);
}

std::optional<Sizing> Footprint::fit_paged(Index budget, const Step& matrix) const {
  if (!traits_.on_host || trades_) return std::nullopt;
  // The passes reuse the buffers and spare pages. Half the budget leaves room for the tables.
  Sizing sizing{0, 0, as_paged(matrix, traits_.threads, budget / 2)};
  if (!sizing.paged) return std::nullopt;
  sizing.apart = {matrix.rows, matrix.cols * matrix.inner_bytes,
                  (matrix.cols - sizing.paged->step.cols) * matrix.inner_bytes};
  const Index vector_bytes = sizing.paged->vector * matrix.inner_bytes;
  sizing.page_bytes = std::max<Index>(page_within(sizing, budget) / vector_bytes, 1) * vector_bytes;
  if (sizing.page_bytes > most_phases_or_pages ||
      least_with(sizing, sizing.page_bytes) > budget / 2) {
    return std::nullopt;
  }
  return with_fewest_phases(sizing, budget);
}

}  // namespace layout::mpi::detail
