#include <layout/mpi/detail/engine.hpp>

#include <layout/error.hpp>
#include <layout/mpi/detail/box_request.hpp>
#include <layout/mpi/detail/communicator.hpp>
#include <layout/mpi/detail/inplace_route.hpp>
#include <layout/mpi/detail/mpi_wire.hpp>
#include <layout/mpi/detail/request.hpp>

#include <optional>
#include <utility>

namespace layout::mpi::detail {
namespace {

Error error(const Caller& caller, const Redistribution& change, const Refusal& refusal) {
  return Error(error_text(caller.name, caller.label ? caller.label() : "", change, refusal.what()));
}

}  // namespace

void check_storage(const Storage& storage, std::size_t capacity, std::size_t element_bytes,
                   const Caller& caller, bool of_slabs) {
  const auto refuse = [&](const std::string& cause) {
    const std::string label = of_slabs || !caller.label ? "" : caller.label();
    throw Refusal(label.empty() ? cause : "in View \"" + label + "\", " + cause);
  };
  if (storage.element_bytes != element_bytes) {
    refuse("the View's elements have " + std::to_string(storage.element_bytes) +
           " bytes, but the plan's have " + std::to_string(element_bytes) +
           ". Build a plan for this element type.");
  }
  if (!storage.reachable) {
    refuse(
        "the execution space cannot reach the View's memory. Pass an instance of the View's own "
        "execution space.");
  }
  const std::size_t elements = storage.data == nullptr ? 0 : storage.elements;
  if (elements < capacity) {
    refuse("the storage has " + std::to_string(elements) + " elements, but needs " +
           std::to_string(capacity) + ". Allocate layout::mpi::" +
           (of_slabs ? "slabs(...).capacity." : "capacity(comm, from, to)."));
  }
  if (!storage.contiguous && capacity > 1) {
    refuse("the View has gaps that may belong to other data. Copy it to a contiguous View first.");
  }
}

struct Engine::State {
  /// Collective. `make_stages` is called once all ranks are known to have the same request.
  template <class MakeStages>
  void plan(Communicator& ranks, std::uint64_t fingerprint, const Options& options,
            const MakeBackend& make_backend, const MakeStages& make_stages) {
    ranks.require_same(fingerprint, summary);
    ranks.together([&] {
      backend = make_backend();
      route.emplace(make_stages(), element_bytes, options, *backend);
      const std::optional<Handover>& handover = route->stages().handover;
      wire.emplace(ranks.handle(), handover ? most_parcels(*handover) : 0);
    });
    if (route->stages().exchanges) {
      const Index phases = ranks.largest(route->fewest_phases());
      ranks.together([&] { route->prepare(phases); });
      route->connect(*wire);
    }
    communicator = std::move(ranks);
  }

  /// Empty for boxes.
  std::optional<Redistribution> change;
  Slabs slabs;
  std::size_t element_bytes = 0;
  std::string summary;
  std::optional<Communicator> communicator;
  std::optional<MpiWire> wire;
  std::unique_ptr<Backend> backend;
  std::optional<InplaceRoute> route;
};

// Whatever can throw on one rank alone is inside `together`.
Engine::Engine(const Caller& caller, MPI_Comm comm, const Redistribution& change,
               std::size_t element_bytes, const Options& options,
               const MakeBackend& make_backend) try {
  Communicator communicator(comm);
  const int rank = communicator.rank();
  std::optional<Request> request;
  communicator.together([&] {
    request.emplace(change, element_bytes, communicator.ranks());
    state_ = std::make_unique<State>();
    state_->change = change;
    state_->slabs = request->slabs(rank);
    state_->element_bytes = element_bytes;
    state_->summary = request->text();
  });
  state_->plan(communicator, request->fingerprint(), options, make_backend,
               [&] { return request->stages(rank); });
} catch (const Refusal& refusal) {
  throw error(caller, change, refusal);
}

Engine::Engine(const Caller& caller, MPI_Comm comm, const Decomposition& from,
               const Decomposition& to, std::size_t element_bytes, const Options& options,
               const MakeBackend& make_backend) try {
  Communicator communicator(comm);
  std::optional<BoxRequest> request;
  communicator.together([&] {
    request.emplace(BoxRequest::Kind::in_place, from, to, element_bytes, communicator.place());
    state_ = std::make_unique<State>();
    state_->element_bytes = element_bytes;
    state_->summary = request->text();
  });
  state_->plan(communicator, request->fingerprint(), options, make_backend,
               [&] { return request->stages(); });
} catch (const Refusal& refusal) {
  throw Error(error_text(caller.name, refusal.what()));
}

Engine::Engine(Engine&&) noexcept = default;
Engine& Engine::operator=(Engine&&) noexcept = default;
Engine::~Engine() = default;

Engine::State& Engine::state() const {
  if (!state_) throw Error("layout::mpi::Plan: this plan was moved from. Use the plan it became.");
  return *state_;
}

void Engine::run(const Caller& caller, const Storage& storage) {
  State& plan = state();
  try {
    plan.communicator->together([&] {
      check_storage(storage, capacity(), plan.element_bytes, caller, plan.change.has_value());
    });
  } catch (const Refusal& refusal) {
    if (plan.change) throw error(caller, *plan.change, refusal);
    throw Error(error_text(caller.name, refusal.what()));
  }
  plan.route->run(*plan.wire, static_cast<std::byte*>(storage.data));
}

Slabs& Engine::slabs() const {
  if (!state().change) {
    throw Error(
        "layout::mpi::Plan::slabs: this plan moves boxes. Look them up in its decompositions.");
  }
  return state().slabs;
}

std::size_t Engine::capacity() const {
  return state().route->stages().capacity;
}

std::vector<int> Engine::peers() const {
  return state().route->peers();
}

Traffic Engine::traffic() const {
  return state().route->traffic();
}

std::size_t Engine::workspace_bytes() const {
  return static_cast<std::size_t>(state().route->workspace_bytes());
}

std::string Engine::describe() const {
  const State& plan = state();
  return plan.communicator->describe() + ": " + plan.summary + "\n" + plan.route->describe();
}

}  // namespace layout::mpi::detail
