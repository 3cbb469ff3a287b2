#pragma once
// The schedule of messages, for exchanges in place and for copies.
//
// A piece may be far larger than any buffer, so it travels in parcels, one in each *phase*. A rank
// may have very many peers, so a phase has up to eight *batches*, each for some of the peers. With
// two phases, peer 1 in batch 0 and peer 2 in batch 1, a rank does this from top to bottom:
//
//   pack and post                          then wait for and unpack
//   phase 0, batch 0: first half to 1
//   phase 0, batch 1: first half to 2      first half from 1
//   phase 1, batch 0: second half to 1     first half from 2
//   phase 1, batch 1: second half to 2     second half from 1
//                                          second half from 2
//
// So one batch travels while another is packed or unpacked, and four buffers of a batch will do.
//
// Ranks cannot deadlock. They all take the batches in the same order, and post all of one before
// they wait for any of it. So the earliest batch that anybody waits for has been posted everywhere.

#include <layout/mpi/detail/backend.hpp>
#include <layout/mpi/detail/messages/shared_segment.hpp>
#include <layout/mpi/detail/messages/wire.hpp>
#include <layout/mpi/detail/request/handover.hpp>

#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace layout::mpi::detail {

/// What travels of a piece in one phase, as one message.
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

/// What travels. Each call has finished its work when it returns. Nothing of a phase is unpacked or
/// kept until all of the phase before has been packed and kept.
class Cargo {
 public:
  virtual ~Cargo() = default;

  /// Both ranks of a piece give the same answer. With 0, no message is sent.
  virtual Index parcel_bytes(const Side& side, std::size_t piece, Index phase) const = 0;
  virtual void pack(const Parcels& parcels, Index phase) = 0;
  /// Moves that phase's part of what stays on the rank.
  virtual void keep(Index phase) = 0;
  virtual void unpack(const Parcels& parcels, Index phase) = 0;
};

/// Carries a cargo through the schedule above.
///
/// A parcel for a rank on the same machine may be *lent*: it is packed into shared memory, a
/// message says where, and the receiver unpacks it from there and sends a receipt. A rank waits for
/// receipts only before a later batch, and sending one waits for nothing later, so ranks still
/// cannot deadlock.
class Courier {
 public:
  /// Which sides lie in memory that MPI cannot reach.
  struct Staged {
    bool source = false;
    bool destination = false;

    bool any() const { return source || destination; }
  };

  /// Parcels start at multiples of `widest_word`, so a batch needs this much for one of them.
  static Index room_for(Index parcel_bytes) { return round_up(parcel_bytes, widest_word); }
  /// How many buffers of a batch's size there are, with those on the host.
  static Index buffers(const Handover& handover, Staged staged);
  /// The lists of parcels, requests and loans.
  static Index list_bytes(const Handover& handover);

  /// `batch_bytes` is room for all that one batch sends, or receives. A handover in one batch has
  /// one phase, and shares nothing. With `shares`, the rank lends if it sends enough, and borrows.
  Courier(const Handover& handover, Index phases, Index batch_bytes, Staged staged,
          Backend& backend, bool shares);

  /// The buffers that are to lie in the execution space's memory, and the call that says where.
  Index space_bytes() const;
  void place_buffers(std::byte* memory);

  bool lends() const { return outbox_.data() != nullptr; }
  /// Finds out which parcels can be lent. Either all ranks call it, once, or none does.
  void connect(Wire& wire);
  /// Waits for the rank's peers only. Allocates nothing.
  void run(Wire& wire, Cargo& cargo);

  Traffic traffic(const Cargo& cargo) const;
  /// Half a line.
  std::string describe(const Cargo& cargo) const;

 private:
  /// A batch on its way, with its buffers and its group of messages.
  struct Flight {
    int group = 0;
    Index phase = 0;
    std::byte* outgoing = nullptr;
    std::byte* incoming = nullptr;
    Parcels sent;
    Parcels received;

    int receipts() const { return group + Wire::groups_per_tag; }
  };

  template <class Bytes>
  bool load(Flight& flight, int batch, const Bytes& bytes_of) const;
  void send(Flight& flight, Wire& wire, Cargo& cargo) const;
  void land(Flight& flight, Wire& wire, Cargo& cargo) const;
  void order_shared_memory() const;

  const Handover& handover_;
  Index phases_;
  Index batch_bytes_;
  Staged staged_;
  Backend& backend_;
  bool shares_;
  bool connected_ = false;
  /// Where a staged side is packed or unpacked.
  std::byte* device_buffer_ = nullptr;
  std::array<Flight, Wire::groups_per_tag> flights_;
  /// The outgoing buffers, if they are shared.
  SharedSegment outbox_;
  /// The outbox's key, and then room for those that arrive in one batch.
  std::vector<SharedSegment::Key> keys_;
  /// For each piece of the source, whether its receiver reads the outbox.
  std::vector<unsigned char> lent_;
  /// For each piece of the destination, its sender's outbox.
  std::vector<SharedSegment> borrowed_;
};

/// The most that one batch of either side adds up to, when each piece counts as `size(piece)`.
template <class Size>
Index largest_batch(const Handover& handover, const Size& size) {
  Index most = 0;
  for (const Side* side : {&handover.source, &handover.destination}) {
    std::array<Index, batches_per_phase> sums{};
    for (std::size_t k = 0; k < side->travelling; ++k) {
      const Piece& piece = side->pieces[k];
      most = std::max(most, sums[static_cast<std::size_t>(piece.batch)] += size(piece));
    }
  }
  return most;
}

inline Index most_parcels(const Handover& handover) {
  return largest_batch(handover, [](const Piece& /*piece*/) { return 1; });
}

}  // namespace layout::mpi::detail
