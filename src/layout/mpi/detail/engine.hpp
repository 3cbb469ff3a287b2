#pragma once
// Where the public calls leave their types behind. A call flows down this list:
//
//   views.hpp    describes the user's Views, and kokkos_backend.hpp their execution space
//   request/     checks the arguments, names slabs as boxes, and finds the pieces that ranks share
//   inplace/     the route in place
//   copy/        the route of a copy
//   messages/    sends the pieces of either route, phase by phase

#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/detail/backend.hpp>
#include <layout/mpi/detail/copy/operands.hpp>
#include <layout/mpi/distribution.hpp>
#include <layout/mpi/options.hpp>

#include <mpi.h>

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace layout::mpi::detail {

/// What the engine knows of the View that holds a rank's slab or box.
struct Storage {
  void* data = nullptr;
  std::size_t elements = 0;
  std::size_t element_bytes = 0;
  bool contiguous = true;
  bool reachable = true;
};

/// Who is calling, for error messages. The label is fetched only when there is an error.
struct Caller {
  const char* name;
  std::function<std::string()> label{};
};

/// The extents and strides of this rank's box, for a View with so many axes. Throws layout::Error.
layout::detail::Shape local_box(MPI_Comm comm, const Decomposition& decomposition, int axes,
                                const Storage& storage, const Caller& caller);

/// A plan without its types. The constructors, `run` and the destructor are collective. Errors are
/// thrown as layout::Error before any element moves, and unless the options say otherwise, on all
/// ranks.
class Engine {
 public:
  Engine(const Caller& caller, MPI_Comm comm, const Redistribution& change,
         std::size_t element_bytes, const Options& options, const MakeBackend& make_backend);
  Engine(const Caller& caller, MPI_Comm comm, const Decomposition& from, const Decomposition& to,
         std::size_t element_bytes, const Options& options, const MakeBackend& make_backend);
  /// A copy. `make_host` is called only for a View that the host alone can reach.
  Engine(const char* call, MPI_Comm comm, const CopyOperand& dst, const Decomposition& to,
         const CopyOperand& src, const Decomposition& from, const Options& options,
         const MakeBackend& make_backend, const MakeBackend& make_host);
  Engine(Engine&&) noexcept;
  Engine& operator=(Engine&&) noexcept;
  ~Engine();

  void run(const Caller& caller, const Storage& storage);
  void run(const char* call, const CopyOperand& dst, const CopyOperand& src);

  Slabs& slabs() const;
  std::size_t capacity() const;
  std::vector<int> peers() const;
  Traffic traffic() const;
  std::size_t workspace_bytes() const;
  std::string describe() const;

 private:
  struct State;
  State& state() const;

  std::unique_ptr<State> state_;
  const char* type_ = "Plan";
};

}  // namespace layout::mpi::detail
