#include <layout/mpi/detail/inplace/exchange.hpp>

#include <algorithm>
#include <numeric>

namespace layout::mpi::detail {
namespace {

/// floor(total * part / parts) without the product, for parts below 2^31.
constexpr Index portion(Index total, Index part, Index parts) {
  return total / parts * part + total % parts * part / parts;
}

}  // namespace

Exchange::Exchange(const Handover& handover, const Footprint& footprint, const Sizing& sizing,
                   Backend& backend, bool shares)
    : handover_(handover),
      sizing_(sizing),
      footprint_(footprint),
      backend_(backend),
      mover_(backend, footprint.pool(sizing)),
      transpose_(plan_transpose()),
      // The passes of a transpose cannot reuse buffers that are shared, so both must fit at once.
      courier_(
          handover, sizing.phases, footprint.batch_bytes(sizing.phases), footprint.staged(),
          backend,
          shares && (!transpose_ || footprint.all_bytes(sizing) + transpose_->workspace_bytes() <=
                                        2 * sizing.paged->budget)),
      workspace_(backend.allocate(allocated_bytes())) {
  courier_.place_buffers(workspace_ + footprint.spare_bytes(sizing));
}

host::PassPointer Exchange::plan_transpose() {
  const auto& paged = sizing_.paged;
  if (!paged) return nullptr;
  const Index vectors = sizing_.page_bytes / (paged->vector * paged->step.inner_bytes);
  loose_pages_ = {mover_.pool()->loose_places(), mover_.pool()->sizes().loose_pages,
                  layout::detail::Divisor<Index>(vectors)};
  return plan_paged(*paged, loose_pages_);
}

void Exchange::run(Wire& wire, std::byte* storage) {
  PagePool* const pool = mover_.pool();
  if (pool == nullptr) {
    plain_ = storage;
    return courier_.run(wire, *this);
  }
  pool->start(storage, workspace_);
  if (footprint_.sorts_source()) sort(handover_.source);
  mover_.begin_sweep(handover_.bytes_of(handover_.destination), !footprint_.sorts_destination(),
                     sizing_.apart);
  courier_.run(wire, *this);
  if (footprint_.sorts_destination()) sort(handover_.destination);
  pool->settle();
  if (transpose_) transpose_->run(backend_.workers(), storage, workspace_);
}

/// Walks through the box from its start. A source's pieces are taken out of it and laid end to end,
/// and a destination's are put into it from there.
void Exchange::sort(const Side& side) {
  const bool fills = &side == &handover_.destination;
  const Index bytes = handover_.bytes_of(side);
  const Index words = ceil_div(bytes, widest_word);
  mover_.begin_sweep(bytes, fills, sizing_.apart);
  for (Index phase = 0; phase < sizing_.phases; ++phase) {
    const Index begin = portion(words, phase, sizing_.phases) * widest_word;
    const Index end = portion(words, phase + 1, sizing_.phases) * widest_word;
    const auto for_each_piece = [&](const auto& visit) {
      for (std::size_t piece = 0; begin < end && piece < side.pieces.size(); ++piece) {
        const Placement boxed = in_box(side, piece);
        const Placement sorted = in_exchange(side, piece);
        visit(fills ? boxed : sorted, fills ? sorted : boxed,
              Range{boxed.bytes_below(begin), boxed.bytes_below(end)});
      }
      mover_.flush();
    };
    for_each_piece([&](const Placement& to, const Placement& from, Range positions) {
      mover_.copy({to}, {from}, positions);
    });
    for_each_piece([&](const Placement& /*to*/, const Placement& from, Range positions) {
      mover_.release(from, positions);
    });
  }
}

Index Exchange::parcel_bytes(const Side& side, std::size_t piece, Index phase) const {
  const Range positions = range_of(side.pieces[piece], phase);
  return positions.end - positions.begin;
}

void Exchange::pack(const Parcels& parcels, Index phase) {
  const Side& side = handover_.source;
  for (const Parcel& parcel : parcels) {
    const Range positions = range_of(side.pieces[parcel.piece], phase);
    mover_.copy({Placement(-positions.begin), parcel.data},
                {in_exchange(side, parcel.piece), plain_}, positions);
  }
  mover_.flush();
  if (footprint_.trades()) return;
  for (const Parcel& parcel : parcels) {
    mover_.release(in_exchange(side, parcel.piece), range_of(side.pieces[parcel.piece], phase));
  }
  mover_.flush();
}

void Exchange::keep(Index phase) {
  const Side& side = handover_.source;
  if (side.travelling == side.pieces.size() || footprint_.trades()) return;
  const Placement from = in_exchange(side, side.travelling);
  const Placement to = in_exchange(handover_.destination, handover_.destination.travelling);
  mover_.copy({to}, {from}, range_of(side.pieces.back(), phase));
  mover_.flush();
  mover_.release(from, range_of(side.pieces.back(), phase));
  mover_.flush();
}

// Where pieces trade places, both sides list their peers alike, and the same part of the piece for
// the sender was packed in the same batch.
void Exchange::unpack(const Parcels& parcels, Index phase) {
  const Side& side = footprint_.trades() ? handover_.source : handover_.destination;
  for (const Parcel& parcel : parcels) {
    const Range positions = range_of(side.pieces[parcel.piece], phase);
    mover_.copy({in_exchange(side, parcel.piece), plain_},
                {Placement(-positions.begin), parcel.data}, positions);
  }
  mover_.flush();
}

/// The positions of a piece that move in a phase. It is cut at words that divide its rows, so
/// pieces with as many rows are always in the same row.
Range Exchange::range_of(const Piece& piece, Index phase) const {
  const Index word = std::gcd(piece.box.extents.back() * handover_.element_bytes, widest_word);
  const Index words = piece.bytes / word;
  return {portion(words, phase, sizing_.phases) * word,
          portion(words, phase + 1, sizing_.phases) * word};
}

bool Exchange::is_sorted(const Side& side) const {
  return &side == &handover_.source ? footprint_.sorts_source() : footprint_.sorts_destination();
}

Placement Exchange::in_box(const Side& side, std::size_t piece) const {
  return {side.pieces[piece].box, side.box, handover_.element_bytes};
}

Placement Exchange::in_exchange(const Side& side, std::size_t piece) const {
  return is_sorted(side) ? Placement(side.pieces[piece].bytes_before) : in_box(side, piece);
}

Index Exchange::space_bytes() const {
  return footprint_.spare_bytes(sizing_) + courier_.space_bytes();
}

Index Exchange::allocated_bytes() const {
  return std::max(space_bytes(), transpose_ ? transpose_->workspace_bytes() : 0);
}

Index Exchange::workspace_bytes() const {
  return footprint_.all_bytes(sizing_) - space_bytes() + allocated_bytes();
}

std::string Exchange::describe() const {
  std::string text = footprint_.sorts_source() ? "sort the old box into pages by peer\n" : "";
  text += courier_.describe(*this);
  if (footprint_.trades()) return text + ", pieces trade places\n";
  text += ", pages of " + std::to_string(sizing_.page_bytes) + " bytes\n";
  if (footprint_.sorts_destination()) text += "merge the peers' pages into the new box\n";
  return text + (transpose_ ? "from the pages: " + transpose_->describe()
                            : "move home the pages that are not there yet\n");
}

}  // namespace layout::mpi::detail
