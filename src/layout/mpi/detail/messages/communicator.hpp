#pragma once

#include <layout/mpi/detail/messages/wire.hpp>
#include <layout/mpi/detail/request/handover.hpp>

#include <mpi.h>

#include <array>
#include <cstdint>
#include <exception>
#include <new>
#include <string>
#include <vector>

namespace layout::mpi::detail {

/// Throws Refusal before MPI_Init and after MPI_Finalize.
void require_running_mpi();

/// Throws Refusal unless MPI is running and `comm` is an intracommunicator.
Membership membership_in(MPI_Comm comm);

/// A duplicate of the caller's communicator, so that our messages never match the caller's.
class Communicator final : public Wire {
 public:
  explicit Communicator(MPI_Comm comm);
  Communicator(Communicator&& other) noexcept;
  ~Communicator() override;

  MPI_Comm handle() const { return comm_; }
  Membership member() const { return member_; }

  /// Runs `work`, which must not communicate. If it throws on any rank, every rank throws a Refusal
  /// with the cause from the lowest such rank.
  template <class Work>
  void together(const Work& work) const {
    Text cause{};
    try {
      work();
    } catch (const std::bad_alloc&) {
      cause = as_text("memory ran out. Free some, or set Options::workspace_limit.");
    } catch (const std::exception& error) {
      cause = as_text(*error.what() == '\0' ? "an exception was thrown." : error.what());
    }
    agree(cause);
  }

  /// Throws on every rank unless all have the same fingerprint. `text` says what it stands for.
  void require_same(std::uint64_t fingerprint, const std::string& text) const;

  /// Ends the job, after a failure that the peers would otherwise wait on for ever.
  void abort(const char* cause) const;

  Index largest(Index value) const;
  Index smallest(Index value) const { return -largest(-value); }

  /// Makes room for so many messages each way in a group. Nothing is allocated later.
  void reserve(Index messages);
  /// No message is longer than a few MiB, or than one element of a copy, so its count fits an int.
  void receive(int group, int peer, void* data, Index bytes) override;
  void send(int group, int peer, const void* data, Index bytes) override;
  void wait(int group) override;

 private:
  /// Text that travels without an allocation, since running out of memory is one thing to report.
  using Text = std::array<char, 1024>;

  static Text as_text(const char* text);
  void agree(Text& cause) const;

  MPI_Comm comm_ = MPI_COMM_NULL;
  Membership member_;
  std::array<std::vector<MPI_Request>, groups> requests_;
};

}  // namespace layout::mpi::detail
