#pragma once

#include <layout/mpi/detail/handover.hpp>
#include <layout/transpose/base/refusal.hpp>

#include <mpi.h>

#include <array>
#include <cstdint>
#include <exception>
#include <new>
#include <string>

namespace layout::mpi::detail {

/// Throws Refusal unless MPI is running and `comm` is an intracommunicator.
Place place_in(MPI_Comm comm);

/// A duplicate of the caller's communicator, so that our messages never match the caller's.
class Communicator {
 public:
  /// Text that travels without an allocation, since running out of memory is one thing to report.
  using Text = std::array<char, 1024>;

  explicit Communicator(MPI_Comm comm);
  Communicator(Communicator&& other) noexcept;
  Communicator& operator=(Communicator&& other) noexcept;
  ~Communicator();

  MPI_Comm handle() const { return comm_; }
  Place place() const { return place_; }
  int rank() const { return place_.rank; }
  int ranks() const { return place_.ranks; }
  std::string describe() const;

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

  Index largest(Index value) const;
  Index smallest(Index value) const { return -largest(-value); }

 private:
  static Text as_text(const char* text);
  void agree(Text& cause) const;

  MPI_Comm comm_ = MPI_COMM_NULL;
  Place place_;
};

}  // namespace layout::mpi::detail
