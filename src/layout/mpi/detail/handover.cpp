#include <layout/mpi/detail/handover.hpp>

#include <layout/mpi/detail/text.hpp>

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

namespace layout::mpi::detail {
namespace {

/// At step s, rank r sends to r + s + 1, so that no rank gets all messages at once.
int ring_step(int sender, int receiver, int ranks) {
  return receiver > sender ? receiver - sender - 1 : ranks - 1 - (sender - receiver);
}

/// A round robin. Among an odd number of ranks, those whose sum is the step meet. That leaves one
/// over, who meets the last rank of an even number.
int paired_step(int a, int b, int ranks) {
  const Index odd = ranks - 1 + ranks % 2;
  return static_cast<int>((Index{a == odd ? b : a} + (b == odd ? a : b)) % odd);
}

/// The sum of the digits spreads consecutive steps evenly, and so it does those of a grid's column.
int batch_of_step(int step) {
  int sum = 0;
  for (; step > 0; step /= batches_per_phase) sum += step % batches_per_phase;
  return sum % batches_per_phase;
}

std::vector<int> others_of(const Side& side) {
  std::vector<int> ranks;
  for (const Piece& piece : side.pieces) {
    if (piece.batch != Piece::kept) ranks.push_back(piece.peer);
  }
  std::sort(ranks.begin(), ranks.end());
  return ranks;
}

}  // namespace

Handover::Handover(Place place, const BoxOf& before, const BoxOf& after, Index bytes_each,
                   bool trade_places)
    : source{before(place.rank), {}},
      destination{after(place.rank), {}},
      element_bytes(bytes_each),
      trades(trade_places) {
  const auto add = [&](Side& side, const IndexBox& other, int peer, int sender, int receiver) {
    const IndexBox box = intersection(side.box, other);
    if (box.volume() == 0) return;
    const int step = (trades ? paired_step : ring_step)(sender, receiver, place.ranks);
    side.pieces.push_back({box, box.volume() * element_bytes, 0, peer,
                           sender == receiver ? Piece::kept : batch_of_step(step)});
  };
  for (int peer = 0; peer < place.ranks; ++peer) {
    add(source, after(peer), peer, place.rank, peer);
    add(destination, before(peer), peer, peer, place.rank);
  }
  for (Side* side : {&source, &destination}) {
    side->pieces = std::vector<Piece>(side->pieces);  // No room to spare, as `list_bytes` says.
    std::sort(side->pieces.begin(), side->pieces.end(), [](const Piece& a, const Piece& b) {
      return std::pair(a.batch, a.peer) < std::pair(b.batch, b.peer);
    });
    Index bytes = 0;
    for (Piece& piece : side->pieces)
      piece.bytes_before = std::exchange(bytes, bytes + piece.bytes);
  }
}

Index Handover::list_bytes() const {
  return static_cast<Index>((source.pieces.size() + destination.pieces.size()) * sizeof(Piece));
}

std::vector<int> Handover::peers() const {
  const std::vector<int> receivers = others_of(source);
  const std::vector<int> senders = others_of(destination);
  std::vector<int> ranks;
  std::set_union(receivers.begin(), receivers.end(), senders.begin(), senders.end(),
                 std::back_inserter(ranks));
  return ranks;
}

std::string Handover::describe() const {
  const auto list = [](const Side& side) {
    return std::to_string(side.messages()) + " {" + joined(others_of(side), ", ") + "}";
  };
  return "peers: sends to " + list(source) + ", receives from " + list(destination) + ", keeps " +
         std::to_string(source.kept() ? source.kept()->bytes : 0) + " bytes";
}

Range share_of(const Piece& piece, Index element_bytes, Index phase, Index phases) {
  const Index word = std::gcd(piece.box.extents.back() * element_bytes, widest_word);
  const Index words = piece.bytes / word;
  return {portion(words, phase, phases) * word, portion(words, phase + 1, phases) * word};
}

}  // namespace layout::mpi::detail
