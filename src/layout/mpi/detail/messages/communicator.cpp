#include <layout/mpi/detail/messages/communicator.hpp>

#include <cstdio>
#include <cstring>
#include <utility>

namespace layout::mpi::detail {
namespace {

bool mpi_is_running() {
  int started = 0;
  int finished = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&finished);
  return started != 0 && finished == 0;
}

}  // namespace

void require_running_mpi() {
  if (mpi_is_running()) return;
  throw Refusal("MPI is not running. Make this call between MPI_Init and MPI_Finalize.");
}

Membership membership_in(MPI_Comm comm) {
  require_running_mpi();
  if (comm == MPI_COMM_NULL) {
    throw Refusal("the communicator is MPI_COMM_NULL. Make this call on its members only.");
  }
  int is_inter = 0;
  MPI_Comm_test_inter(comm, &is_inter);
  if (is_inter != 0) {
    throw Refusal("the communicator is an intercommunicator. Use MPI_Intercomm_merge first.");
  }
  Membership member{};
  MPI_Comm_rank(comm, &member.rank);
  MPI_Comm_size(comm, &member.ranks);
  return member;
}

Communicator::Communicator(MPI_Comm comm) : member_(membership_in(comm)) {
  if (MPI_Comm_dup(comm, &comm_) != MPI_SUCCESS) {
    throw Refusal("MPI could not duplicate the communicator. Free unused communicators and plans.");
  }
  // After a lost message the array is neither the old one nor the new, and the peers would hang.
  MPI_Comm_set_errhandler(comm_, MPI_ERRORS_ARE_FATAL);
}

Communicator::Communicator(Communicator&& other) noexcept
    : comm_(std::exchange(other.comm_, MPI_COMM_NULL)),
      member_(other.member_),
      requests_(std::move(other.requests_)) {}

Communicator::~Communicator() {
  if (comm_ != MPI_COMM_NULL && mpi_is_running()) MPI_Comm_free(&comm_);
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

void Communicator::abort(const char* cause) const {
  std::fprintf(stderr, "layout::mpi: rank %d cannot finish an exchange: %s\n", member_.rank, cause);
  MPI_Abort(comm_, 1);
}

Index Communicator::largest(Index value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT64_T, MPI_MAX, comm_);
  return value;
}

void Communicator::reserve(Index messages) {
  for (auto& list : requests_) list.reserve(static_cast<std::size_t>(2 * messages));
}

void Communicator::receive(int group, int peer, void* data, Index bytes) {
  MPI_Irecv(data, static_cast<int>(bytes), MPI_BYTE, peer, group / groups_per_tag, comm_,
            &requests_[static_cast<std::size_t>(group)].emplace_back());
}

void Communicator::send(int group, int peer, const void* data, Index bytes) {
  MPI_Isend(data, static_cast<int>(bytes), MPI_BYTE, peer, group / groups_per_tag, comm_,
            &requests_[static_cast<std::size_t>(group)].emplace_back());
}

void Communicator::wait(int group) {
  std::vector<MPI_Request>& list = requests_[static_cast<std::size_t>(group)];
  if (!list.empty()) MPI_Waitall(static_cast<int>(list.size()), list.data(), MPI_STATUSES_IGNORE);
  list.clear();
}

Communicator::Text Communicator::as_text(const char* text) {
  Text result{};
  std::strncpy(result.data(), text, result.size() - 1);
  return result;
}

void Communicator::agree(Text& cause) const {
  int failed = cause[0] == '\0' ? member_.ranks : member_.rank;
  MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MIN, comm_);
  if (failed == member_.ranks) return;
  MPI_Bcast(cause.data(), static_cast<int>(cause.size()), MPI_CHAR, failed, comm_);
  throw Refusal("on rank " + std::to_string(failed) + ", " + cause.data());
}

}  // namespace layout::mpi::detail
