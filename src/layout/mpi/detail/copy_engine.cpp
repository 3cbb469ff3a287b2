#include <layout/mpi/detail/copy_engine.hpp>

#include <layout/error.hpp>
#include <layout/mpi/detail/box_request.hpp>
#include <layout/mpi/detail/communicator.hpp>
#include <layout/mpi/detail/copy_route.hpp>
#include <layout/mpi/detail/mpi_wire.hpp>
#include <layout/mpi/detail/text.hpp>
#include <layout/transpose/geometry/overlap.hpp>

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

namespace layout::mpi::detail {
namespace {

using layout::detail::Refusal;
using layout::detail::Shape;
using layout::detail::StridedCopy;

[[noreturn]] void refuse_field(const Field& field, const std::string& predicate) {
  throw Refusal(name_of(field.operand) + " " + predicate);
}

/// Any View without elements will do for an empty box.
void check_field(const Field& field, const std::vector<std::size_t>& extents, const char* name,
                 bool reachable) {
  const Shape& shape = field.operand.shape;
  if (!reachable) {
    refuse_field(field,
                 "lies in memory that the execution space cannot reach. Pass an instance of the "
                 "View's own execution space.");
  }
  if (shape.element_bytes > std::numeric_limits<int>::max()) {
    refuse_field(field, "has elements too long for a message. Make their parts an axis.");
  }
  const bool holds_nothing = is_empty(shape) || (shape.rank == 0 && field.data == nullptr);
  if (holds_nothing && std::find(extents.begin(), extents.end(), 0) != extents.end()) return;
  if (!std::equal(extents.begin(), extents.end(), shape.extents.begin(),
                  shape.extents.begin() + shape.rank)) {
    refuse_field(field, std::string("does not have the extents of this rank's box in `") + name +
                            "`. Give it the extents (" + joined(extents, " x ") + ").");
  }
  if (!span_fits(shape)) refuse_field(field, "has strides that overflow 63 bits. Check them.");
}

Coordinates strides_of(const Shape& shape) {
  Coordinates strides{};
  const auto rank = static_cast<std::size_t>(is_empty(shape) ? 0 : shape.rank);
  for (std::size_t k = 0; k < rank; ++k) {
    // The stride of an axis of length 1 may be anything, but still tells of the order.
    const std::size_t most = std::numeric_limits<Index>::max() / shape.element_bytes;
    strides[strides.size() - rank + k] =
        static_cast<Index>(std::min(shape.strides[k], most) * shape.element_bytes);
  }
  return strides;
}

/// Adds the axes along which only one side of `copy` moves.
void add_axes(StridedCopy& copy, const IndexBox& box, const Coordinates& from,
              const Coordinates& to) {
  for (std::size_t k = 0; k < box.extents.size(); ++k) {
    if (box.extents[k] != 1) copy.axes.push_back({box.extents[k], from[k], to[k]});
  }
}

}  // namespace

struct PlannedField {
  explicit PlannedField(const Field& field) : shape(field.operand.shape), reach(field.reach) {}

  void check(const Field& field, const Side& side) const {
    if (field.reach != reach || !same_offsets(field.operand.shape, shape)) {
      Shape shown = shape;
      shown.order = layout::detail::Order::strided;
      refuse_field(field, "does not match the plan, which was made for (" + to_string(shown) +
                              ") with elements of " + std::to_string(shape.element_bytes) +
                              " bytes, in the same kind of memory. Make a plan for this View.");
    }
    if (field.data == nullptr && !side.pieces.empty()) {
      refuse_field(field, "has no memory. Allocate it first.");
    }
  }

  Shape shape;
  Field::Reach reach;
};

struct CopyEngine::Parts {
  Parts(const Field& dst, const Field& src) : to(dst), from(src) {}

  void plan(const BoxRequest& request, const Field& dst, const Options& options,
            const MakeBackend& make_backend, const MakeBackend& make_host) {
    Handover handover = request.handover();
    const auto bytes = static_cast<Index>(to.shape.element_bytes);
    both = {{}, bytes, bytes};
    add_axes(both, handover.destination.box, {}, strides_of(to.shape));
    if (overlaps_itself(both)) {
      refuse_field(dst,
                   "has strides that make its elements overlap. Copy into a View in which every "
                   "index has a place of its own.");
    }
    add_axes(both, handover.source.box, strides_of(from.shape), {});
    if (handover.source.box.volume() >
        std::numeric_limits<Index>::max() / std::max<Index>(handover.destination.box.volume(), 1)) {
      // There are too many pairs of elements to count, so each array is taken with its gaps.
      both = {{},
              static_cast<Index>(span_of(from.shape)) * bytes,
              static_cast<Index>(span_of(to.shape)) * bytes};
    }
    backend = make_backend();
    const auto array = [&](const PlannedField& field) -> CopyRoute::Array {
      if (field.reach == Field::Reach::space) return {strides_of(field.shape)};
      if (!host) host = make_host();
      return {strides_of(field.shape), host.get()};
    };
    route.emplace(std::move(handover), array(from), array(to), options, *backend);
  }

  void check(const Field& dst, const Field& src) const {
    to.check(dst, route->handover().destination);
    from.check(src, route->handover().source);
    if (!route->lies_within(dst.data, src.data) && sides_overlap(both, dst.data, src.data)) {
      refuse_field(dst, "overlaps its source, " + name_of(src.operand) +
                            ". Copy into other memory, or use redistribute_inplace. To fill a "
                            "halo, pass the subview with the source's indices.");
    }
  }

  PlannedField to;
  PlannedField from;
  /// Reaches every element of both arrays.
  StridedCopy both{};
  std::string summary;
  std::optional<Communicator> communicator;
  std::optional<MpiWire> wire;
  std::unique_ptr<Backend> backend;
  std::unique_ptr<Backend> host;
  std::optional<CopyRoute> route;
};

// Whatever can throw on one rank alone is inside `together`.
CopyEngine::CopyEngine(const char* call, MPI_Comm comm, const Field& dst, const Decomposition& to,
                       const Field& src, const Decomposition& from, const Options& options,
                       const MakeBackend& make_backend, const MakeBackend& make_host) try {
  Communicator ranks(comm);
  std::optional<BoxRequest> request;
  ranks.together([&] {
    request.emplace(BoxRequest::Kind::copy, from, to, dst.operand.shape.element_bytes,
                    ranks.place());
    parts_ = std::make_unique<Parts>(dst, src);
    parts_->summary = request->text();
  });
  ranks.require_same(request->fingerprint(), parts_->summary);
  CopyRoute::Terms mine{};
  ranks.together([&] {
    // The host lends a hand with one side only.
    const auto reachable = [](const Field& field, const Field& other) {
      return field.reach == Field::Reach::space ||
             (field.reach == Field::Reach::host && other.reach != Field::Reach::host);
    };
    check_field(src, request->from().extents_of(ranks.rank()), "from", reachable(src, dst));
    check_field(dst, request->to().extents_of(ranks.rank()), "to", reachable(dst, src));
    parts_->plan(*request, dst, options, make_backend, make_host);
    parts_->wire.emplace(ranks.handle(), most_parcels(parts_->route->handover()));
    mine = parts_->route->proposal();
  });

  const CopyRoute::Terms terms{ranks.largest(mine.source_order),
                               ranks.largest(mine.destination_order),
                               ranks.smallest(mine.chunk_bytes)};
  ranks.together([&] { parts_->route->prepare(terms); });
  parts_->route->connect(*parts_->wire);
  parts_->communicator = std::move(ranks);
} catch (const Refusal& refusal) {
  throw Error(error_text(call, refusal.what()));
}

CopyEngine::CopyEngine(CopyEngine&&) noexcept = default;
CopyEngine& CopyEngine::operator=(CopyEngine&&) noexcept = default;
CopyEngine::~CopyEngine() = default;

CopyEngine::Parts& CopyEngine::parts() const {
  if (parts_) return *parts_;
  throw Error("layout::mpi::CopyPlan: this plan was moved from. Use the plan it became.");
}

void CopyEngine::run(const char* call, const Field& dst, const Field& src) {
  Parts& plan = parts();
  try {
    plan.communicator->together([&] { plan.check(dst, src); });
  } catch (const Refusal& refusal) {
    throw Error(error_text(call, refusal.what()));
  }
  plan.route->run(*plan.wire, dst.data, src.data);
}

std::vector<int> CopyEngine::peers() const {
  return parts().route->handover().peers();
}

Traffic CopyEngine::traffic() const {
  return parts().route->traffic();
}

std::size_t CopyEngine::workspace_bytes() const {
  return static_cast<std::size_t>(parts().route->workspace_bytes());
}

std::string CopyEngine::describe() const {
  const Parts& plan = parts();
  return plan.communicator->describe() + ": " + plan.summary + "\n" + plan.route->describe();
}

}  // namespace layout::mpi::detail
