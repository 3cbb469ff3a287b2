#include <layout/mpi/detail/communicator.hpp>

#include <cstring>
#include <utility>

namespace layout::mpi::detail {
namespace {

using layout::detail::Refusal;

bool mpi_is_running() {
  int started = 0;
  int finished = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&finished);
  return started != 0 && finished == 0;
}

}  // namespace

Place place_in(MPI_Comm comm) {
  if (!mpi_is_running()) {
    throw Refusal("MPI is not running. Make this call between MPI_Init and MPI_Finalize.");
  }
  if (comm == MPI_COMM_NULL) {
    throw Refusal("the communicator is MPI_COMM_NULL. Make this call on its members only.");
  }
  int is_inter = 0;
  MPI_Comm_test_inter(comm, &is_inter);
  if (is_inter != 0) {
    throw Refusal("the communicator is an intercommunicator. Use MPI_Intercomm_merge first.");
  }
  Place place{};
  MPI_Comm_rank(comm, &place.rank);
  MPI_Comm_size(comm, &place.ranks);
  return place;
}

Communicator::Communicator(MPI_Comm comm) : place_(place_in(comm)) {
  if (MPI_Comm_dup(comm, &comm_) != MPI_SUCCESS) {
    throw Refusal("MPI could not duplicate the communicator. Free unused communicators and plans.");
  }
  // After a lost message the array is neither the old one nor the new, and the peers would hang.
  MPI_Comm_set_errhandler(comm_, MPI_ERRORS_ARE_FATAL);
}

Communicator::Communicator(Communicator&& other) noexcept
    : comm_(std::exchange(other.comm_, MPI_COMM_NULL)), place_(other.place_) {}

Communicator& Communicator::operator=(Communicator&& other) noexcept {
  std::swap(comm_, other.comm_);
  std::swap(place_, other.place_);
  return *this;
}

Communicator::~Communicator() {
  if (comm_ != MPI_COMM_NULL && mpi_is_running()) MPI_Comm_free(&comm_);
}

std::string Communicator::describe() const {
  return "rank " + std::to_string(rank()) + " of " + std::to_string(ranks());
}

void Communicator::require_same(std::uint64_t fingerprint, const std::string& text) const {
  struct {
    std::uint64_t fingerprint;
    Text text;
  } first{fingerprint, as_text(text.c_str())};
  MPI_Bcast(&first, sizeof first, MPI_BYTE, 0, comm_);
  together([&] {
    if (fingerprint == first.fingerprint) return;
    throw Refusal("the request differs from rank 0's. Pass the same on every rank. It has " + text +
                  "; rank 0 has " + first.text.data() + ".");
  });
}

Index Communicator::largest(Index value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT64_T, MPI_MAX, comm_);
  return value;
}

Communicator::Text Communicator::as_text(const char* text) {
  Text result{};
  std::strncpy(result.data(), text, result.size() - 1);
  return result;
}

void Communicator::agree(Text& cause) const {
  int failed = cause[0] == '\0' ? ranks() : rank();
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MIN, comm_);
  if (failed == ranks()) return;
  MPI_Bcast(cause.data(), static_cast<int>(cause.size()), MPI_CHAR, failed, comm_);
  throw Refusal("on rank " + std::to_string(failed) + ", " + cause.data());
}

}  // namespace layout::mpi::detail
