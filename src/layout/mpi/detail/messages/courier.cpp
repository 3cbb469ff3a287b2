#include <layout/mpi/detail/messages/courier.hpp>

#include <algorithm>
#include <atomic>
#include <set>
#include <utility>

namespace layout::mpi::detail {
namespace {

/// One batch travels while the next is packed. Each has an outgoing buffer and an incoming one.
Index flights_of(const Handover& handover) {
  return handover.one_batch ? 1 : Wire::groups_per_tag;
}

}  // namespace

Index Courier::buffers(const Handover& handover, Staged staged) {
  return 2 * flights_of(handover) + (staged.any() ? 1 : 0);
}

// An MPI_Request is a pointer or an int.
Index Courier::list_bytes(const Handover& handover) {
  constexpr std::size_t each_parcel = 2 * Wire::groups_per_tag * sizeof(Parcel) +
                                      2 * Wire::groups * sizeof(void*) + sizeof(SharedSegment::Key);
  return most_parcels(handover) * Index{each_parcel} +
         static_cast<Index>(handover.source.travelling +
                            handover.destination.travelling * sizeof(SharedSegment));
}

Courier::Courier(const Handover& handover, Index phases, Index batch_bytes, Staged staged,
                 Backend& backend, bool shares)
    : handover_(handover),
      phases_(phases),
      batch_bytes_(batch_bytes),
      staged_(staged),
      backend_(backend),
      shares_(shares && backend.traits().on_host),
      keys_(static_cast<std::size_t>(most_parcels(handover) + 1)),
      lent_(handover.source.travelling),
      borrowed_(handover.destination.travelling) {
  int group = 0;
  for (Flight& flight : flights_) {
    flight.group = group++;
    flight.sent.reserve(keys_.size() - 1);
    flight.received.reserve(keys_.size() - 1);
  }
  Index sent = 0;
  for (std::size_t k = 0; k < lent_.size(); ++k) sent += handover.source.pieces[k].bytes;
  if (shares_ && sent >= backend.traits().least_lent_bytes) {
    keys_[0] = outbox_.create(flights_of(handover) * batch_bytes);
  }
}

Index Courier::space_bytes() const {
  return (staged_.any() ? 1 : (lends() ? 1 : 2) * flights_of(handover_)) * batch_bytes_;
}

void Courier::place_buffers(std::byte* memory) {
  const Index each_way = flights_of(handover_) * batch_bytes_;
  if (staged_.any())
    device_buffer_ = std::exchange(memory, backend_.allocate_on_host(2 * each_way));
  std::byte* const outgoing = lends() ? outbox_.data() : memory + each_way;
  for (Flight& flight : flights_) {
    flight.incoming = memory + flight.group * batch_bytes_;
    flight.outgoing = outgoing + flight.group * batch_bytes_;
  }
}

// Each sender tells its receivers the key of its segment, and hears whether they could attach it.
void Courier::connect(Wire& wire) {
  Flight& flight = flights_[0];
  for (int batch = 0; batch < batches_per_phase; ++batch) {
    load(flight, batch, [](const Side& /*side*/, std::size_t /*piece*/) { return 1; });
    SharedSegment::Key* key = keys_.data();
    for (const Parcel& parcel : flight.sent) wire.send(0, parcel.peer, key, sizeof *key);
    for (const Parcel& parcel : flight.received) wire.receive(0, parcel.peer, ++key, sizeof *key);
    wire.wait(0);
    for (const Parcel& parcel : flight.sent) {
      wire.receive(flight.receipts(), parcel.peer, &lent_[parcel.piece], 1);
    }
    key = keys_.data();
    for (const Parcel& parcel : flight.received) {
      static constexpr std::array<unsigned char, 2> answers{0, 1};
      SharedSegment& segment = borrowed_[parcel.piece];
      if (shares_) segment.attach(*++key);
      wire.send(flight.receipts(), parcel.peer, &answers[segment.data() != nullptr ? 1 : 0], 1);
    }
    wire.wait(flight.receipts());
  }
  outbox_.withdraw();
  connected_ = true;
}

void Courier::run(Wire& wire, Cargo& cargo) {
  Flight* next = &flights_[0];
  Flight* travelling = &flights_[1];
  Index phase = 0;
  const auto bytes_of = [&](const Side& side, std::size_t piece) {
    return cargo.parcel_bytes(side, piece, phase);
  };
  if (handover_.one_batch) {
    // Its parcels stay listed for the next run.
    if (next->sent.empty() && next->received.empty()) load(*next, 0, bytes_of);
    send(*next, wire, cargo);
    cargo.keep(0);
    return land(*next, wire, cargo);
  }
  travelling->received.clear();
  for (; phase < phases_; ++phase) {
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
    parcels.clear();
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
      wire.receive(flight.group, parcel.peer, &parcel.offset, sizeof parcel.offset);
    } else {
      wire.receive(flight.group, parcel.peer, flight.incoming + parcel.offset, parcel.bytes);
    }
  }
  wire.wait(flight.receipts());
  if (flight.sent.empty()) return;
  order_shared_memory();
  cargo.pack(flight.sent, flight.phase);
  order_shared_memory();
  if (staged_.source) {
    const Parcel& last = flight.sent.back();
    backend_.download(flight.outgoing, device_buffer_, last.offset + last.bytes);
  }
  for (Parcel& parcel : flight.sent) {
    if (lent_[parcel.piece] != 0) {
      parcel.offset = parcel.data - outbox_.data();
      wire.receive(flight.receipts(), parcel.peer, nullptr, 0);
      wire.send(flight.group, parcel.peer, &parcel.offset, sizeof parcel.offset);
    } else {
      wire.send(flight.group, parcel.peer, flight.outgoing + parcel.offset, parcel.bytes);
    }
  }
}

void Courier::land(Flight& flight, Wire& wire, Cargo& cargo) const {
  wire.wait(flight.group);
  if (flight.received.empty()) return;
  if (staged_.destination) {
    const Parcel& last = flight.received.back();
    backend_.upload(device_buffer_, flight.incoming, last.offset + last.bytes);
  }
  for (Parcel& parcel : flight.received) {
    if (std::byte* const outbox = borrowed_[parcel.piece].data())
      parcel.data = outbox + parcel.offset;
  }
  order_shared_memory();
  cargo.unpack(flight.received, flight.phase);
  order_shared_memory();
  for (const Parcel& parcel : flight.received) {
    if (borrowed_[parcel.piece].data() != nullptr)
      wire.send(flight.receipts(), parcel.peer, nullptr, 0);
  }
}

// MPI does not know that its messages stand for shared memory.
void Courier::order_shared_memory() const {
  if (connected_) std::atomic_thread_fence(std::memory_order_seq_cst);
}

Traffic Courier::traffic(const Cargo& cargo) const {
  Traffic total{static_cast<std::size_t>(phases_)};
  const Side& side = handover_.source;
  for (std::size_t piece = 0; piece < side.travelling; ++piece) {
    total.bytes += static_cast<std::size_t>(side.pieces[piece].bytes);
    for (Index phase = 0; phase < phases_; ++phase) {
      if (cargo.parcel_bytes(side, piece, phase) > 0) ++total.messages;
    }
  }
  return total;
}

std::string Courier::describe(const Cargo& cargo) const {
  const Traffic sent = traffic(cargo);
  std::set<int> near;
  for (std::size_t k = 0; k < lent_.size(); ++k) {
    if (lent_[k] != 0) near.insert(handover_.source.pieces[k].peer);
  }
  return "exchange in " + std::to_string(sent.phases) + " phases: sends " +
         std::to_string(sent.bytes) + " bytes in " + std::to_string(sent.messages) + " messages" +
         (handover_.one_batch ? ", as one batch" : "") +
         (staged_.any() ? " staged through the host" : "") +
         (!near.empty()
              ? ", to " + std::to_string(near.size()) + " of its peers through shared memory"
              : "");
}

}  // namespace layout::mpi::detail
