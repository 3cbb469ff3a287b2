#pragma once

#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/detail/backend.hpp>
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

/// Throws Refusal. An error about slabs names the View elsewhere.
void check_storage(const Storage& storage, std::size_t capacity, std::size_t element_bytes,
                   const Caller& caller, bool of_slabs);

/// A plan in place without its types. The constructor, `run` and the destructor are collective.
/// Errors are thrown on all ranks, as layout::Error, before any element moves.
class Engine {
 public:
  Engine(const Caller& caller, MPI_Comm comm, const Redistribution& change,
         std::size_t element_bytes, const Options& options, const MakeBackend& make_backend);
  Engine(const Caller& caller, MPI_Comm comm, const Decomposition& from, const Decomposition& to,
         std::size_t element_bytes, const Options& options, const MakeBackend& make_backend);
  Engine(Engine&&) noexcept;
  Engine& operator=(Engine&&) noexcept;
  ~Engine();

  void run(const Caller& caller, const Storage& storage);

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
};

}  // namespace layout::mpi::detail
