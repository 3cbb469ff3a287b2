#include <layout/mpi/detail/request/handover.hpp>

#include <layout/mpi/detail/request/text.hpp>

#include <tuple>
#include <utility>

namespace layout::mpi::detail {
namespace {

/// Ranks meet as in a round robin, so that none gets all its messages at once. Among an odd number,
/// a and b meet in round a + b. That leaves one over, who meets the last rank of an even number.
/// The sum of a round's digits spreads consecutive rounds evenly, and so those of a grid's column.
int batch_between(int a, int b, int ranks) {
  const Index odd = ranks - 1 + ranks % 2;
  Index sum = 0;
  for (Index round = (Index{a == odd ? b : a} + (b == odd ? a : b)) % odd; round > 0;
       round /= batches_per_phase) {
    sum += round % batches_per_phase;
  }
  return static_cast<int>(sum % batches_per_phase);
}

/// Calls visit(part of `from`, the same part in `to`) wherever `from` meets `to`, after a shift by
/// any number of periods along each axis from `axis` on.
template <class Visit>
void for_each_overlap(IndexBox from, IndexBox to, const Coordinates& period, const Visit& visit,
                      std::size_t axis = 0) {
  if (axis == index_box_axes) return visit(from, to);
  const Index from_start = from.start[axis], from_end = from_start + from.extents[axis];
  const Index to_start = to.start[axis], to_end = to_start + to.extents[axis];
  for (Index shift = 0; shift < to_end - from_start; shift += period[axis]) {
    to.start[axis] = std::max(from_start + shift, to_start);
    from.start[axis] = to.start[axis] - shift;
    from.extents[axis] = to.extents[axis] = std::min(from_end + shift, to_end) - to.start[axis];
    if (to.extents[axis] > 0) for_each_overlap(from, to, period, visit, axis + 1);
  }
}

std::vector<int> others_in(std::initializer_list<const Side*> sides, int rank) {
  std::vector<int> ranks;
  for (const Side* side : sides) {
    for (const Piece& piece : side->pieces) {
      if (piece.peer != rank) ranks.push_back(piece.peer);
    }
  }
  std::sort(ranks.begin(), ranks.end());
  ranks.erase(std::unique(ranks.begin(), ranks.end()), ranks.end());
  return ranks;
}

}  // namespace

Handover::Handover(Membership member, const BoxOf& before, const BoxOf& after,
                   const Coordinates& period, Index bytes_each)
    : rank(member.rank),
      source{before(rank), {}},
      destination{after(rank), {}},
      element_bytes(bytes_each) {
  for (int peer = 0; peer < member.ranks; ++peer) {
    // Until the pieces are sorted, `bytes_before` numbers them in the order that they were found.
    const auto add = [&](Side& side, const IndexBox& box) {
      side.pieces.push_back({box, box.volume() * element_bytes,
                             static_cast<Index>(side.pieces.size()), peer,
                             peer == rank ? Piece::kept : batch_between(rank, peer, member.ranks)});
      if (peer != rank) ++side.travelling;
    };
    for_each_overlap(source.box, after(peer), period,
                     [&](const IndexBox& from, const IndexBox& /*to*/) { add(source, from); });
    for_each_overlap(before(peer), destination.box, period,
                     [&](const IndexBox& /*from*/, const IndexBox& to) { add(destination, to); });
  }
  for (Side* side : {&source, &destination}) {
    side->pieces = std::vector<Piece>(side->pieces);  // No room to spare, as `list_bytes` says.
    std::sort(side->pieces.begin(), side->pieces.end(), [](const Piece& a, const Piece& b) {
      return std::tie(a.batch, a.bytes_before) < std::tie(b.batch, b.bytes_before);
    });
    Index bytes = 0;
    for (Piece& piece : side->pieces) {
      piece.bytes_before = std::exchange(bytes, bytes + piece.bytes);
    }
  }
}

void Handover::keep_nothing() {
  for (Side* side : {&source, &destination}) {
    while (side->travelling < side->pieces.size()) --side->pieces[side->travelling++].batch;
  }
}

void Handover::use_one_batch() {
  one_batch = true;
  for (Side* side : {&source, &destination}) {
    for (std::size_t k = 0; k < side->travelling; ++k) side->pieces[k].batch = 0;
  }
}

Index Handover::list_bytes() const {
  return static_cast<Index>((source.pieces.size() + destination.pieces.size()) * sizeof(Piece));
}

std::vector<int> Handover::peers() const {
  return others_in({&source, &destination}, rank);
}

std::string Handover::describe() const {
  const auto list = [this](const Side& side) {
    const std::vector<int> others = others_in({&side}, rank);
    return std::to_string(others.size()) + " {" + joined(others, ", ") + "}";
  };
  Index kept = 0;
  for (const Piece& piece : source.pieces) kept += piece.peer == rank ? piece.bytes : 0;
  return "peers: sends to " + list(source) + ", receives from " + list(destination) + ", keeps " +
         std::to_string(kept) + " bytes";
}

}  // namespace layout::mpi::detail
