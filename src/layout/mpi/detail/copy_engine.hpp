#pragma once

#include <layout/detail/operand.hpp>
#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/detail/backend.hpp>
#include <layout/mpi/options.hpp>

#include <mpi.h>

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace layout::mpi::detail {

/// What the engine knows of a View that a copy reads or writes.
struct Field {
  /// Who can touch its memory: the execution space, or else the host, or neither.
  enum class Reach { space, host, none };

  layout::detail::Operand operand;
  std::byte* data;
  Reach reach = Reach::space;
};

/// A planned copy without its types. The constructor, `run` and the destructor are collective.
/// Errors are thrown on all ranks, as layout::Error, before any element moves.
class CopyEngine {
 public:
  /// `make_host` is called only for a field that the host alone can reach.
  CopyEngine(const char* call, MPI_Comm comm, const Field& dst, const Decomposition& to,
             const Field& src, const Decomposition& from, const Options& options,
             const MakeBackend& make_backend, const MakeBackend& make_host);
  CopyEngine(CopyEngine&&) noexcept;
  CopyEngine& operator=(CopyEngine&&) noexcept;
  ~CopyEngine();

  void run(const char* call, const Field& dst, const Field& src);

  std::vector<int> peers() const;
  Traffic traffic() const;
  std::size_t workspace_bytes() const;
  std::string describe() const;

 private:
  struct Parts;
  Parts& parts() const;

  std::unique_ptr<Parts> parts_;
};

}  // namespace layout::mpi::detail
