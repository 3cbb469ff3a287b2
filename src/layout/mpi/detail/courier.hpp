#pragma once
// The schedule of messages, for exchanges in place and for copies.

#include <layout/mpi/detail/backend.hpp>
#include <layout/mpi/detail/handover.hpp>
#include <layout/mpi/detail/shared_segment.hpp>
#include <layout/mpi/detail/wire.hpp>

#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace layout::mpi::detail {

/// A phase's share of a piece.
struct Parcel {
  std::size_t piece;
  int peer;
  Index bytes;
  /// Where it is to be packed, or unpacked from.
  std::byte* data;
  /// In its batch's buffer, or if it is lent, in its sender's segment.
  Index offset;
};

using Parcels = std::vector<Parcel>;

/// What travels. Each call has finished its work when it returns.
class Cargo {
 public:
  virtual ~Cargo() = default;

  /// The bytes of a piece that travel in a phase. Both of its ranks give the same answer.
  virtual Index parcel_bytes(const Side& side, std::size_t piece, Index phase) const = 0;
  virtual void pack(const Parcels& parcels, Index phase) = 0;
  /// Moves that phase's share of the piece that stays on the rank.
  virtual void keep(Index phase) = 0;
  virtual void unpack(const Parcels& parcels, Index phase) = 0;
};

/// Goes through phases, and through the batches of each. One batch is packed or unpacked while
/// another travels.
///
/// Every rank takes the batches in the same order, and has posted all of one before it waits for
/// any of it. So the earliest batch that anybody waits for has been posted everywhere, and ranks
/// cannot deadlock. Nothing of a phase is unpacked or kept until all of the phase before has been
/// packed and kept.
///
/// A parcel for a rank on the same machine may be lent: it is packed into shared memory, a message
/// says where, and the receiver unpacks it from there and sends a receipt. A rank waits for
/// receipts only before a later batch, and writing one waits for nothing later, so the argument
/// still holds.
class Courier {
 public:
  /// Which sides lie in memory that MPI cannot reach.
  struct Staged {
    bool source = false;
    bool destination = false;

    bool any() const { return source || destination; }
  };

  /// Whether this rank is willing to lend parcels, and to borrow them.
  struct Sharing {
    bool lends = false;
    bool borrows = false;
  };

  static Sharing sharing_for(const Handover& handover, const Backend::Traits& traits, bool allowed);
  /// Parcels start at multiples of `widest_word`, so a batch needs this much for one of them.
  static Index room_for(Index parcel_bytes) { return round_up(parcel_bytes, widest_word); }
  /// How many buffers of a batch's size there are, with those on the host.
  static Index buffers(Staged staged);
  /// The lists of parcels, requests and loans.
  static Index list_bytes(const Handover& handover);

  /// `batch_bytes` is room for all that one batch sends, or receives.
  Courier(const Handover& handover, Index phases, Index batch_bytes, Staged staged,
          Sharing sharing);

  /// The buffers that are to lie in the execution space's memory, and the call that says where.
  Index space_bytes() const;
  void place_buffers(std::byte* memory, Staging* staging);

  /// Finds out which parcels can be lent. Either all ranks call it, once, or none does.
  void connect(Wire& wire);
  /// Collective. Allocates nothing.
  void run(Wire& wire, Cargo& cargo);

  Index phases() const { return phases_; }
  Traffic traffic(const Cargo& cargo) const;
  /// Half a line.
  std::string describe(const Cargo& cargo) const;

 private:
  struct Flight {
    int lane = 0;
    Index phase = 0;
    std::byte* outgoing = nullptr;
    std::byte* incoming = nullptr;
    Parcels sent;
    Parcels received;

    int receipts() const { return lane + Wire::lanes_per_channel; }
  };

  template <class Bytes>
  bool load(Flight& flight, int batch, const Bytes& bytes_of) const;
  void send(Flight& flight, Wire& wire, Cargo& cargo) const;
  void land(Flight& flight, Wire& wire, Cargo& cargo) const;

  const Handover& handover_;
  Index phases_;
  Index batch_bytes_;
  Staged staged_;
  Sharing sharing_;
  Staging* staging_ = nullptr;
  /// Where a staged side is packed or unpacked.
  std::byte* device_buffer_ = nullptr;
  std::array<Flight, Wire::lanes_per_channel> flights_;
  /// The outgoing buffers, if they are shared. For each piece of the source, whether its receiver
  /// reads them. For each of the destination, its sender's.
  SharedSegment outbox_;
  std::vector<unsigned char> lent_;
  std::vector<SharedSegment> borrowed_;
};

/// The most that one batch of either side adds up to, when each piece counts as `size(piece)`.
template <class Size>
Index largest_batch(const Handover& handover, const Size& size) {
  Index most = 0;
  for (const Side* side : {&handover.source, &handover.destination}) {
    std::array<Index, batches_per_phase> sums{};
    for (const Piece& piece : side->pieces) {
      if (piece.batch == Piece::kept) continue;
      most = std::max(most, sums[static_cast<std::size_t>(piece.batch)] += size(piece));
    }
  }
  return most;
}

inline Index most_parcels(const Handover& handover) {
  return largest_batch(handover, [](const Piece& /*piece*/) { return 1; });
}

}  // namespace layout::mpi::detail
