#include <layout/mpi/detail/copy/copy_route.hpp>

#include <layout/mpi/detail/budget.hpp>

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

namespace layout::mpi::detail {
namespace {

using layout::detail::Axes;
using layout::detail::Axis;

constexpr auto order_base = static_cast<Index>(index_box_axes);

/// An order of axes as one number, so that ranks can agree on one. Its digits in base 8 are the
/// axes from the slowest to the fastest. In front of them stands the logarithm of the box's size,
/// so that the largest code is that of a rank with much to copy. Any order gives the right result.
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

/// The strides, in elements, of the box packed in that order. Axes of length 1 get 0, so that a
/// stride tells its axis.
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

Index batch_bytes_of(const Handover& handover, Index tile_bytes) {
  return layout::detail::whole_lines(largest_batch(handover, [&](const Piece& piece) {
    return Courier::room_for(std::min(piece.bytes, tile_bytes));
  }));
}

/// Two messages for one peer become one, unless neither needs a handshake and that one would.
bool may_join(Index first, Index second, Index longest) {
  return first + second <= longest &&
         (first + second <= eager_message_bytes || std::max(first, second) > eager_message_bytes);
}

}  // namespace

CopyRoute::CopyRoute(Handover handover, const Array& source, const Array& destination,
                     const Options& options, Backend& backend)
    : handover_(std::move(handover)),
      source_(source),
      destination_(destination),
      options_(options),
      backend_(backend),
      on_host_(backend.traits().on_host) {
  options_.algorithm = Algorithm::automatic;
  // No local copy reaches both host and device, so a rank's own pieces take the way of all others.
  if (source.host != destination.host) handover_.keep_nothing();
  if (handover_.has_messages() || handover_.source.pieces.size() > 1) {
    list_bytes_ = handover_.list_bytes();
    for (const Side* side : {&handover_.source, &handover_.destination}) {
      std::set<Coordinates> shapes;
      for (const Piece& piece : side->pieces) shapes.insert(piece.box.extents);
      list_bytes_ +=
          static_cast<Index>(side->travelling) * (Index{sizeof(Tiles)} + tile_list_bytes) +
          static_cast<Index>(shapes.size() * TileGrid::most_forms) * local_copy_bytes;
    }
  }
  const Index least = bytes_with(handover_, shortest_tile());
  const Index allowed = allowed_workspace(options, handover_.capacity_bytes(), least);
  table_budget_ = std::min(allowed - least, allowed / table_share_divisor);
  table_budget_ -= table_budget_ % layout::detail::cache_line;
  budget_ = allowed - table_budget_;
}

CopyRoute::Terms CopyRoute::proposal() const {
  Terms terms{order_code(handover_.source.box, source_.strides),
              order_code(handover_.destination.box, destination_.strides),
              first_that(shortest_tile(), backend_.traits().message_bytes,
                         [&](Index bytes) { return bytes_with(handover_, bytes + 1) > budget_; })};
  if (options_.agree_each_run) return terms;
  // In one batch, no rank waits for a peer that is still waiting for somebody else.
  Handover whole = handover_;
  whole.use_one_batch();
  terms.one_batch =
      largest_batch(whole, [](const Piece& piece) { return piece.bytes; }) <= one_batch_bytes &&
      bytes_with(whole, one_batch_bytes) <= budget_;
  return terms;
}

void CopyRoute::prepare(Terms terms) {
  const Side &from = handover_.source, &to = handover_.destination;
  if (terms.one_batch) handover_.use_one_batch();
  tile_bytes_ = terms.tile_bytes = terms.one_batch ? one_batch_bytes : terms.tile_bytes;
  Index phases = 1;
  tiles_.reserve(from.travelling + to.travelling);
  for (const Side* side : {&from, &to}) {
    Tiles* leader = nullptr;
    for (std::size_t k = 0; k < side->travelling; ++k) {
      const Piece& piece = side->pieces[k];
      Tiles& tiles = tiles_.emplace_back(cut(*side, piece, terms));
      phases = std::max(phases, tiles.grid.count());
      if (leader != nullptr && piece.peer == side->pieces[k - 1].peer &&
          may_join(leader->first_parcel_bytes, piece.bytes, tile_bytes_)) {
        leader->first_parcel_bytes += std::exchange(tiles.first_parcel_bytes, 0);
      } else {
        leader = tiles.grid.count() == 1 ? &tiles : nullptr;
      }
    }
  }
  for (std::size_t k = from.travelling; k < from.pieces.size(); ++k) {
    const Piece& piece = from.pieces[k];
    const Axes axes = axes_between(piece.box, source_.strides, destination_.strides);
    const bool same_strides =
        std::all_of(axes.begin(), axes.end(), [](const Axis& a) { return a.from == a.to; });
    kept_.push_back({plan(Role::keep, piece.box, axes),
                     offset_of(to, to.pieces[k - from.travelling + to.travelling]),
                     offset_of(from, piece),
                     same_strides && piece.bytes == handover_.bytes_of(from)});
  }
  // A receipt comes only once its sender has the whole batch, so one batch is never lent.
  courier_.emplace(handover_, phases, batch_bytes_of(handover_, tile_bytes_), staged(), backend_,
                   options_.shared_memory && !terms.one_batch);
  tables_ = backend_.allocate(table_bytes_ + courier_->space_bytes());
  courier_->place_buffers(tables_ + table_bytes_);
}

CopyRoute::Tiles CopyRoute::cut(const Side& side, const Piece& piece, const Terms& terms) {
  const Index element_bytes = handover_.element_bytes;
  const Coordinates dense = strides_in_order(piece.box, terms.source_order);
  const Axes axes =
      axes_between(piece.box, dense, strides_in_order(piece.box, terms.destination_order));
  Tiles tiles{TileGrid(axes, {std::max<Index>(terms.tile_bytes / element_bytes, 1)}, &Axis::from),
              dense,
              {},
              {},
              offset_of(side, piece),
              0};
  for (std::size_t form = 0; form < tiles.grid.forms(); ++form) {
    IndexBox tile;
    for (const Axis& axis : tiles.grid.form(form)) {
      const auto k = std::find(dense.begin(), dense.end(), axis.from) - dense.begin();
      tile.extents[static_cast<std::size_t>(k)] = axis.extent;
    }
    const Axes packing = layout::detail::with_packed_destination(
        axes_between(tile, array_of(side).strides, dense), element_bytes);
    tiles.copies[form] = is_source(side)
                             ? plan(Role::pack, tile, packing)
                             : plan(Role::unpack, tile, layout::detail::reversed(packing));
    tiles.bytes[form] = tile.volume() * element_bytes;
  }
  tiles.first_parcel_bytes = tiles.bytes[0];
  return tiles;
}

const Backend::LocalCopy* CopyRoute::plan(Role role, const IndexBox& box, Axes axes) {
  Backend::LocalCopy& copy = plans_[{role, box.extents}];
  if (copy.run) return &copy;
  const Side& side = role == Role::unpack ? handover_.destination : handover_.source;
  const Index bytes = handover_.element_bytes;
  const layout::detail::StridedCopy strided{std::move(axes), bytes, bytes};
  const Backend* const host = array_of(side).host;
  if (host != nullptr || on_host_) copy = plan_small_copy(strided);
  // The tables lie in the backend's memory, which the host may be unable to reach.
  if (!copy.run)
    copy = host ? host->plan_copy(strided, 0) : backend_.plan_copy(strided, table_budget_);
  table_bytes_ = std::max(table_bytes_, layout::detail::whole_lines(copy.workspace_bytes));
  return &copy;
}

bool CopyRoute::lies_within(const std::byte* to, const std::byte* from) const {
  return std::any_of(kept_.begin(), kept_.end(),
                     [&](const Kept& kept) { return kept.may_coincide && from == to + kept.to; });
}

void CopyRoute::run(Wire& wire, std::byte* to, const std::byte* from) {
  to_ = to;
  from_ = from;
  backend_.wait();
  if (const Backend* host = source_.host ? source_.host : destination_.host) host->wait();
  courier_->run(wire, *this);
}

Index CopyRoute::parcel_bytes(const Side& side, std::size_t piece, Index phase) const {
  const Tiles& tiles = tiles_of(side, piece);
  if (phase == 0) return tiles.first_parcel_bytes;
  return phase < tiles.grid.count() ? tiles.bytes[tiles.grid[phase].form] : 0;
}

/// Calls visit(its local copy, its offset in the array, its packed data) for each tile of the
/// parcels, and waits for those copies.
template <class Visit>
void CopyRoute::for_each_tile(const Side& side, const Parcels& parcels, Index phase,
                              const Visit& visit) const {
  for (const Parcel& parcel : parcels) {
    const Tiles* tiles = &tiles_of(side, parcel.piece);
    if (phase == 0) {
      for (Index at = 0; at < parcel.bytes; at += tiles++->bytes[0]) {
        visit(*tiles->copies[0], tiles->offset, parcel.data + at);
      }
      continue;
    }
    const TileGrid::Tile tile = tiles->grid[phase];
    Index offset = tiles->offset;
    for (std::size_t k = 0; k < index_box_axes; ++k) {
      if (tiles->dense_strides[k] == 0) continue;
      const Index extent = side.pieces[parcel.piece].box.extents[k];
      offset += tile.offsets.from / tiles->dense_strides[k] % extent * array_of(side).strides[k];
    }
    visit(*tiles->copies[tile.form], offset, parcel.data);
  }
  if (!on_host_) backend_.wait();
}

void CopyRoute::pack(const Parcels& parcels, Index phase) {
  for_each_tile(handover_.source, parcels, phase,
                [&](const Backend::LocalCopy& copy, Index offset, std::byte* packed) {
                  copy.run(packed, from_ + offset, tables_);
                });
}

void CopyRoute::keep(Index phase) {
  if (phase > 0) return;
  for (const Kept& kept : kept_) {
    if (to_ + kept.to != from_ + kept.from)
      kept.copy->run(to_ + kept.to, from_ + kept.from, tables_);
  }
  if (!on_host_) backend_.wait();
}

void CopyRoute::unpack(const Parcels& parcels, Index phase) {
  for_each_tile(handover_.destination, parcels, phase,
                [&](const Backend::LocalCopy& copy, Index offset, const std::byte* packed) {
                  copy.run(to_ + offset, packed, tables_);
                });
}

Index CopyRoute::offset_of(const Side& side, const Piece& piece) const {
  Index offset = 0;
  for (std::size_t k = 0; k < index_box_axes; ++k) {
    offset += (piece.box.start[k] - side.box.start[k]) * array_of(side).strides[k];
  }
  return offset;
}

const CopyRoute::Tiles& CopyRoute::tiles_of(const Side& side, std::size_t piece) const {
  return tiles_[(is_source(side) ? 0 : handover_.source.travelling) + piece];
}

Courier::Staged CopyRoute::staged() const {
  const bool device = backend_.traits().staged;
  return {device && !source_.host, device && !destination_.host};
}

Index CopyRoute::shortest_tile() const {
  return std::max(shortest_message_bytes, handover_.element_bytes);
}

Index CopyRoute::bytes_with(const Handover& handover, Index tile_bytes) const {
  return Courier::buffers(handover, staged()) * batch_bytes_of(handover, tile_bytes) +
         Courier::list_bytes(handover) + list_bytes_;
}

std::string CopyRoute::describe() const {
  std::string text = handover_.describe() + "\n";
  if (kept_.size() == 1) text += "local: " + kept_[0].copy->description;
  if (kept_.size() > 1) text += "local: copy " + std::to_string(kept_.size()) + " pieces\n";
  if (!tiles_.empty()) text += "pack, unpack and " + courier_->describe(*this) + "\n";
  return text + describe_workspace(workspace_bytes(), options_, handover_);
}

}  // namespace layout::mpi::detail
