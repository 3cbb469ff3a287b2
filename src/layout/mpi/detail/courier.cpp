#include <layout/mpi/detail/courier.hpp>

#include <algorithm>
#include <atomic>
#include <utility>

namespace layout::mpi::detail {
namespace {

/// One batch travels while the next is packed. Each has an outgoing buffer and an incoming one.
constexpr Index flight_count = Wire::lanes_per_channel;

}  // namespace

Courier::Sharing Courier::sharing_for(const Handover& handover, const Backend::Traits& traits,
                                      bool allowed) {
  Index sent = 0;
  for (const Piece& piece : handover.source.pieces)
    sent += piece.batch == Piece::kept ? 0 : piece.bytes;
  const bool may = allowed && traits.on_host;
  return {may && sent >= traits.least_lent_bytes, may};
}

Index Courier::buffers(Staged staged) {
  return 2 * flight_count + (staged.any() ? 1 : 0);
}

// An MPI_Request is a pointer or an int.
Index Courier::list_bytes(const Handover& handover) {
  return 2 * most_parcels(handover) *
             (flight_count * Index{sizeof(Parcel)} + Wire::lanes * Index{sizeof(void*)}) +
         handover.source.messages() +
         handover.destination.messages() * Index{sizeof(SharedSegment)};
}

Courier::Courier(const Handover& handover, Index phases, Index batch_bytes, Staged staged,
                 Sharing sharing)
    : handover_(handover),
      phases_(phases),
      batch_bytes_(batch_bytes),
      staged_(staged),
      sharing_(sharing),
      lent_(static_cast<std::size_t>(handover.source.messages())),
      borrowed_(static_cast<std::size_t>(handover.destination.messages())) {
  const auto parcels = static_cast<std::size_t>(most_parcels(handover));
  int lane = 0;
  for (Flight& flight : flights_) {
    flight.lane = lane++;
    flight.sent.reserve(parcels);
    flight.received.reserve(parcels);
  }
  if (sharing.lends) outbox_.create(flight_count * batch_bytes);
}

Index Courier::space_bytes() const {
  if (staged_.any()) return batch_bytes_;
  return (outbox_.data() != nullptr ? 1 : 2) * flight_count * batch_bytes_;
}

void Courier::place_buffers(std::byte* memory, Staging* staging) {
  if (staged_.any()) {
    staging_ = staging;
    device_buffer_ =
        std::exchange(memory, staging->allocate_on_host(2 * flight_count * batch_bytes_));
  }
  std::byte* const outgoing =
      outbox_.data() != nullptr ? outbox_.data() : memory + flight_count * batch_bytes_;
  for (Flight& flight : flights_) {
    flight.incoming = memory + flight.lane * batch_bytes_;
    flight.outgoing = outgoing + flight.lane * batch_bytes_;
  }
}

// Each sender tells its receivers the key of its segment, and hears whether they could attach it.
void Courier::connect(Wire& wire) {
  Flight& flight = flights_[0];
  const auto key = static_cast<Index>(outbox_.key());
  for (int batch = 0; batch < batches_per_phase; ++batch) {
    load(flight, batch, [](const Side& /*side*/, std::size_t /*piece*/) { return 1; });
    for (Parcel& parcel : flight.received) wire.receive(0, parcel.peer, &parcel.offset, sizeof key);
    for (const Parcel& parcel : flight.sent) wire.send(0, parcel.peer, &key, sizeof key);
    wire.wait(0);
    for (const Parcel& parcel : flight.sent) {
      wire.receive(flight.receipts(), parcel.peer, &lent_[parcel.piece], 1);
    }
    for (const Parcel& parcel : flight.received) {
      static constexpr std::array<unsigned char, 2> answers{0, 1};
      SharedSegment& segment = borrowed_[parcel.piece];
      if (sharing_.borrows) segment.attach(static_cast<SharedSegment::Key>(parcel.offset));
      wire.send(flight.receipts(), parcel.peer, &answers[segment.data() != nullptr ? 1 : 0], 1);
    }
    wire.wait(flight.receipts());
    flight.sent.clear();
    flight.received.clear();
  }
  outbox_.withdraw();
}

void Courier::run(Wire& wire, Cargo& cargo) {
  Flight* next = &flights_[0];
  Flight* travelling = &flights_[1];
  for (Index phase = 0; phase < phases_; ++phase) {
    const auto bytes_of = [&](const Side& side, std::size_t piece) {
      return cargo.parcel_bytes(side, piece, phase);
    };
    bool kept = false;
    for (int batch = 0; batch < batches_per_phase; ++batch) {
      if (!load(*next, batch, bytes_of)) continue;
      next->phase = phase;
      send(*next, wire, cargo);
      if (!std::exchange(kept, true)) cargo.keep(phase);
      land(*travelling, wire, cargo);
      std::swap(next, travelling);
    }
    if (!kept) cargo.keep(phase);
  }
  land(*travelling, wire, cargo);
  for (const Flight& flight : flights_) wire.wait(flight.receipts());
}

/// Lists the parcels of a batch, and says whether there are any.
template <class Bytes>
bool Courier::load(Flight& flight, int batch, const Bytes& bytes_of) const {
  const auto list = [&](const Side& side, Parcels& parcels, std::byte* buffer) {
    auto piece = std::partition_point(side.pieces.begin(), side.pieces.end(),
                                      [batch](const Piece& p) { return p.batch < batch; });
    for (Index offset = 0; piece != side.pieces.end() && piece->batch == batch; ++piece) {
      const auto number = static_cast<std::size_t>(piece - side.pieces.begin());
      const Index bytes = bytes_of(side, number);
      if (bytes > 0) parcels.push_back({number, piece->peer, bytes, buffer + offset, offset});
      offset += room_for(bytes);
    }
  };
  list(handover_.source, flight.sent, staged_.source ? device_buffer_ : flight.outgoing);
  list(handover_.destination, flight.received,
       staged_.destination ? device_buffer_ : flight.incoming);
  return !flight.sent.empty() || !flight.received.empty();
}

void Courier::send(Flight& flight, Wire& wire, Cargo& cargo) const {
  for (Parcel& parcel : flight.received) {
    if (borrowed_[parcel.piece].data() != nullptr) {
      wire.receive(flight.lane, parcel.peer, &parcel.offset, sizeof parcel.offset);
    } else {
      wire.receive(flight.lane, parcel.peer, flight.incoming + parcel.offset, parcel.bytes);
    }
  }
  wire.wait(flight.receipts());
  if (flight.sent.empty()) return;
  std::atomic_thread_fence(std::memory_order_seq_cst);
  cargo.pack(flight.sent, flight.phase);
  std::atomic_thread_fence(std::memory_order_seq_cst);
  if (staged_.source) {
    const Parcel& last = flight.sent.back();
    staging_->download(flight.outgoing, device_buffer_, last.offset + last.bytes);
  }
  for (Parcel& parcel : flight.sent) {
    if (lent_[parcel.piece] != 0) {
      parcel.offset = parcel.data - outbox_.data();
      wire.receive(flight.receipts(), parcel.peer, nullptr, 0);
      wire.send(flight.lane, parcel.peer, &parcel.offset, sizeof parcel.offset);
    } else {
      wire.send(flight.lane, parcel.peer, flight.outgoing + parcel.offset, parcel.bytes);
    }
  }
}

void Courier::land(Flight& flight, Wire& wire, Cargo& cargo) const {
  wire.wait(flight.lane);
  flight.sent.clear();
  if (flight.received.empty()) return;
  if (staged_.destination) {
    const Parcel& last = flight.received.back();
    staging_->upload(device_buffer_, flight.incoming, last.offset + last.bytes);
  }
  for (Parcel& parcel : flight.received) {
    if (std::byte* const segment = borrowed_[parcel.piece].data())
      parcel.data = segment + parcel.offset;
  }
  // MPI does not know that its messages stand for shared memory.
  std::atomic_thread_fence(std::memory_order_seq_cst);
  cargo.unpack(flight.received, flight.phase);
  std::atomic_thread_fence(std::memory_order_seq_cst);
  for (const Parcel& parcel : flight.received) {
    if (borrowed_[parcel.piece].data() != nullptr)
      wire.send(flight.receipts(), parcel.peer, nullptr, 0);
  }
  flight.received.clear();
}

Traffic Courier::traffic(const Cargo& cargo) const {
  Traffic total{static_cast<std::size_t>(phases_)};
  const Side& side = handover_.source;
  for (std::size_t piece = 0; piece < static_cast<std::size_t>(side.messages()); ++piece) {
    total.bytes += static_cast<std::size_t>(side.pieces[piece].bytes);
    for (Index phase = 0; phase < phases_; ++phase) {
      total.messages += cargo.parcel_bytes(side, piece, phase) > 0 ? 1 : 0;
    }
  }
  return total;
}

std::string Courier::describe(const Cargo& cargo) const {
  const Traffic sent = traffic(cargo);
  const auto near = std::count(lent_.begin(), lent_.end(), 1);
  return "exchange in " + std::to_string(sent.phases) + " phases: sends " +
         std::to_string(sent.bytes) + " bytes in " + std::to_string(sent.messages) + " messages" +
         (staged_.any() ? " staged through the host" : "") +
         (near > 0 ? ", to " + std::to_string(near) + " of its peers through shared memory" : "");
}

}  // namespace layout::mpi::detail
