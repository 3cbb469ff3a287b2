#pragma once

#include <layout/mpi/detail/wire.hpp>

#include <mpi.h>

#include <array>
#include <cstddef>
#include <vector>

namespace layout::mpi::detail {

/// No message is longer than a few MiB, or than one element of a copy, so its count fits an int.
class MpiWire final : public Wire {
 public:
  /// For up to `messages` each way in a lane. Nothing is allocated later.
  MpiWire(MPI_Comm comm, Index messages) : comm_(comm) {
    for (auto& list : requests_) list.reserve(static_cast<std::size_t>(2 * messages));
  }

  void receive(int lane, int peer, void* data, Index bytes) override {
    MPI_Irecv(data, static_cast<int>(bytes), MPI_BYTE, peer, lane / lanes_per_channel, comm_,
              &of(lane).emplace_back());
  }

  void send(int lane, int peer, const void* data, Index bytes) override {
    MPI_Isend(data, static_cast<int>(bytes), MPI_BYTE, peer, lane / lanes_per_channel, comm_,
              &of(lane).emplace_back());
  }

  void wait(int lane) override {
    if (of(lane).empty()) return;
    MPI_Waitall(static_cast<int>(of(lane).size()), of(lane).data(), MPI_STATUSES_IGNORE);
    of(lane).clear();
  }

 private:
  std::vector<MPI_Request>& of(int lane) { return requests_[static_cast<std::size_t>(lane)]; }

  MPI_Comm comm_;
  std::array<std::vector<MPI_Request>, lanes> requests_;
};

}  // namespace layout::mpi::detail
