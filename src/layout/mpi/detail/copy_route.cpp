#include <layout/mpi/detail/copy_route.hpp>

#include <layout/mpi/detail/sizing.hpp>

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

namespace layout::mpi::detail {
namespace {

using layout::detail::Axes;
using layout::detail::Axis;
using layout::detail::index_box_axes;
using layout::detail::TileGrid;

constexpr auto order_base = static_cast<Index>(index_box_axes);

/// The axes as digits, the fastest one last. In front stands the size of the box, so that the
/// largest code is that of a rank with much to copy. Any order gives the right result.
Index order_code(const IndexBox& box, const Coordinates& strides) {
  std::array<std::size_t, index_box_axes> axes{};
  std::iota(axes.begin(), axes.end(), std::size_t{0});
  std::sort(axes.begin(), axes.end(), [&](std::size_t a, std::size_t b) {
    return std::pair(-strides[a], a) < std::pair(-strides[b], b);
  });
  Index code = 0;
  for (Index volume = box.volume(); volume > 0; volume /= 2) ++code;
  for (const std::size_t axis : axes) code = code * order_base + static_cast<Index>(axis);
  return code;
}

/// Those of a box without gaps, in elements. Axes of length 1 get 0, so the others are distinct.
Coordinates strides_in_order(const IndexBox& box, Index code) {
  Coordinates strides{};
  Index stride = 1;
  for (std::size_t k = 0; k < index_box_axes; ++k, code /= order_base) {
    const auto axis = static_cast<std::size_t>(code % order_base);
    if (box.extents[axis] > 1) strides[axis] = std::exchange(stride, stride * box.extents[axis]);
  }
  return strides;
}

Axes axes_between(const IndexBox& box, const Coordinates& from, const Coordinates& to) {
  Axes axes;
  for (std::size_t k = 0; k < index_box_axes; ++k) {
    if (box.extents[k] > 1) axes.push_back({box.extents[k], from[k], to[k]});
  }
  return axes;
}

}  // namespace

CopyRoute::CopyRoute(Handover handover, const Array& source, const Array& destination,
                     const Options& options, Backend& backend)
    : handover_(std::move(handover)),
      source_(source),
      destination_(destination),
      options_{Algorithm::automatic, options.workspace_limit, options.gpu_aware,
               options.shared_memory},
      backend_(backend) {
  for (Side* side : {&handover_.source, &handover_.destination}) {
    // Between host and device, a rank's own piece takes the way of all others.
    if (side->kept() && source.host != destination.host) --side->pieces.back().batch;
    std::set<Coordinates> shapes;
    for (const Piece& piece : side->pieces) shapes.insert(piece.box.extents);
    list_bytes_ += side->messages() * (Index{sizeof(Chunks)} + chunk_list_bytes) +
                   static_cast<Index>(shapes.size() * TileGrid::most_forms) * local_copy_bytes;
  }
  list_bytes_ = handover_.source.messages() + handover_.destination.messages() == 0
                    ? 0
                    : list_bytes_ + handover_.list_bytes() + Courier::list_bytes(handover_);
  const Index least = bytes_with(batch_bytes(shortest_chunk()));
  budget_ = allowed_workspace(options, handover_.capacity_bytes(), least);
  table_budget_ = std::min(budget_ - least, budget_ / table_share_divisor);
  table_budget_ -= table_budget_ % layout::detail::cache_line;
}

CopyRoute::Terms CopyRoute::proposal() const {
  Index low = shortest_chunk();
  for (Index high = std::max(low, backend_.traits().message_bytes); low < high;) {
    const Index middle = (low + high + 1) / 2;
    if (bytes_with(batch_bytes(middle)) <= budget_ - table_budget_) {
      low = middle;
    } else {
      high = middle - 1;
    }
  }
  return {order_code(handover_.source.box, source_.strides),
          order_code(handover_.destination.box, destination_.strides), low};
}

void CopyRoute::prepare(const Terms& terms) {
  Index phases = 1;
  chunks_.reserve(
      static_cast<std::size_t>(handover_.source.messages() + handover_.destination.messages()));
  for (const Side* side : {&handover_.source, &handover_.destination}) {
    for (const Piece& piece : side->pieces) {
      if (piece.batch == Piece::kept) continue;
      phases = std::max(phases, chunks_.emplace_back(cut(*side, piece, terms)).boxes.count());
    }
  }
  if (const Piece* piece = handover_.source.kept()) {
    kept_ = plan(handover_.source, axes_between(piece->box, source_.strides, destination_.strides));
  }
  batch_bytes_ = batch_bytes(terms.chunk_bytes);
  courier_.emplace(handover_, phases, batch_bytes_, staged(),
                   Courier::sharing_for(handover_, backend_.traits(), options_.shared_memory));
  tables_ = backend_.allocate(table_bytes_ + courier_->space_bytes());
  courier_->place_buffers(tables_ + table_bytes_, backend_.staging());
}

CopyRoute::Chunks CopyRoute::cut(const Side& side, const Piece& piece, const Terms& terms) {
  const Index element_bytes = handover_.element_bytes;
  const Coordinates dense = strides_in_order(piece.box, terms.source_order);
  const Axes axes =
      axes_between(piece.box, dense, strides_in_order(piece.box, terms.destination_order));
  Chunks chunks{TileGrid(axes, {terms.chunk_bytes / element_bytes}, &Axis::from), dense, {}, {}};
  for (std::size_t form = 0; form < chunks.boxes.forms(); ++form) {
    IndexBox chunk;
    for (const Axis& axis : chunks.boxes.form(form)) {
      const auto k = std::find(dense.begin(), dense.end(), axis.from) - dense.begin();
      chunk.extents[static_cast<std::size_t>(k)] = axis.extent;
    }
    const auto [known, is_new] = plans_.try_emplace({is_source(side), chunk.extents});
    if (is_new) {
      const Axes packing = layout::detail::with_packed_destination(
          axes_between(chunk, array_of(side).strides, dense), element_bytes);
      known->second = plan(side, is_source(side) ? packing : layout::detail::reversed(packing));
    }
    chunks.copies[form] = &known->second;
    chunks.bytes[form] = chunk.volume() * element_bytes;
  }
  return chunks;
}

// The tables lie in the backend's memory, which the host may be unable to reach.
Backend::LocalCopy CopyRoute::plan(const Side& side, Axes axes) {
  const Index bytes = handover_.element_bytes;
  Backend::LocalCopy copy = backend_of(side).plan_copy({std::move(axes), bytes, bytes},
                                                       array_of(side).host ? 0 : table_budget_);
  table_bytes_ = std::max(table_bytes_, layout::detail::whole_lines(copy.workspace_bytes));
  return copy;
}

bool CopyRoute::lies_within(const std::byte* to, const std::byte* from) const {
  const Piece* const piece = handover_.destination.kept();
  if (piece == nullptr || piece->bytes != handover_.bytes_of(handover_.source)) return false;
  for (std::size_t k = 0; k < index_box_axes; ++k) {
    if (piece->box.extents[k] > 1 && source_.strides[k] != destination_.strides[k]) return false;
  }
  return from == to + offset_of(handover_.destination, *piece);
}

void CopyRoute::run(Wire& wire, std::byte* to, const std::byte* from) {
  to_ = to;
  from_ = from;
  backend_of(handover_.source).wait();
  backend_of(handover_.destination).wait();
  courier_->run(wire, *this);
}

Index CopyRoute::parcel_bytes(const Side& side, std::size_t piece, Index phase) const {
  const Chunks& chunks = chunks_of(side, piece);
  return phase < chunks.boxes.count() ? chunks.bytes[chunks.boxes[phase].form] : 0;
}

void CopyRoute::pack(const Parcels& parcels, Index phase) {
  const Side& side = handover_.source;
  for (const Parcel& parcel : parcels) {
    const auto [copy, offset] = chunk_of(side, parcel, phase);
    copy->run(parcel.data, from_ + offset, tables_);
  }
  backend_of(side).wait();
}

void CopyRoute::keep(Index phase) {
  const Piece* const piece = handover_.source.kept();
  if (piece == nullptr || phase > 0) return;
  std::byte* const to = to_ + offset_of(handover_.destination, *piece);
  const std::byte* const from = from_ + offset_of(handover_.source, *piece);
  if (to == from) return;
  kept_.run(to, from, tables_);
  backend_of(handover_.source).wait();
}

void CopyRoute::unpack(const Parcels& parcels, Index phase) {
  const Side& side = handover_.destination;
  for (const Parcel& parcel : parcels) {
    const auto [copy, offset] = chunk_of(side, parcel, phase);
    copy->run(to_ + offset, parcel.data, tables_);
  }
  backend_of(side).wait();
}

std::pair<const Backend::LocalCopy*, Index> CopyRoute::chunk_of(const Side& side,
                                                                const Parcel& parcel,
                                                                Index phase) const {
  const Chunks& chunks = chunks_of(side, parcel.piece);
  const TileGrid::Tile chunk = chunks.boxes[phase];
  return {chunks.copies[chunk.form],
          offset_of(side, side.pieces[parcel.piece], chunks.dense_strides, chunk.offsets.from)};
}

Index CopyRoute::offset_of(const Side& side, const Piece& piece, const Coordinates& dense_strides,
                           Index dense_offset) const {
  Index offset = 0;
  for (std::size_t k = 0; k < index_box_axes; ++k) {
    const Index within =
        dense_strides[k] == 0 ? 0 : dense_offset / dense_strides[k] % piece.box.extents[k];
    offset += (piece.box.start[k] - side.box.start[k] + within) * array_of(side).strides[k];
  }
  return offset;
}

const Backend& CopyRoute::backend_of(const Side& side) const {
  return array_of(side).host ? *array_of(side).host : backend_;
}

const CopyRoute::Chunks& CopyRoute::chunks_of(const Side& side, std::size_t piece) const {
  return chunks_[(is_source(side) ? 0 : static_cast<std::size_t>(handover_.source.messages())) +
                 piece];
}

Courier::Staged CopyRoute::staged() const {
  const bool device = backend_.traits().staged;
  return {device && !source_.host, device && !destination_.host};
}

Index CopyRoute::shortest_chunk() const {
  return std::max(shortest_message_bytes, handover_.element_bytes);
}

Index CopyRoute::batch_bytes(Index chunk_bytes) const {
  return layout::detail::whole_lines(largest_batch(handover_, [&](const Piece& piece) {
    return Courier::room_for(std::min(piece.bytes, chunk_bytes));
  }));
}

Index CopyRoute::bytes_with(Index batch_bytes) const {
  return Courier::buffers(staged()) * batch_bytes + list_bytes_;
}

std::string CopyRoute::describe() const {
  std::string text = handover_.describe() + "\n";
  if (kept_.run) text += "local: " + kept_.description;
  if (!chunks_.empty()) text += "pack, unpack and " + courier_->describe(*this) + "\n";
  return text + describe_workspace(workspace_bytes(), options_, handover_.capacity_bytes(),
                                   handover_.peers().size());
}

}  // namespace layout::mpi::detail
