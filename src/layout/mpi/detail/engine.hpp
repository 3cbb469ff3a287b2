#pragma once

#include <layout/mpi/detail/backend.hpp>
#include <layout/mpi/distribution.hpp>
#include <layout/mpi/options.hpp>

#include <mpi.h>

#include <cstddef>
#include <functional>
#include <memory>
#include <string>

namespace layout::mpi::detail {

/// What the engine knows of the View that holds a rank's slab.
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

/// A distributed plan without its types. The constructor, `run` and the destructor are collective.
/// Errors are thrown on all ranks, as layout::Error, before any element moves.
class Engine {
 public:
  Engine(const Caller& caller, MPI_Comm comm, const Redistribution& change,
         std::size_t element_bytes, const Options& options,
         const std::function<std::unique_ptr<Backend>()>& make_backend);
  Engine(Engine&&) noexcept;
  Engine& operator=(Engine&&) noexcept;
  ~Engine();

  void run(const Caller& caller, const Storage& storage);

  Slabs& slabs() const;
  Traffic traffic() const;
  std::size_t workspace_bytes() const;
  std::string describe() const;

 private:
  struct State;
  State& state() const;

  std::unique_ptr<State> state_;
};

}  // namespace layout::mpi::detail
