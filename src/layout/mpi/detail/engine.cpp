// Whatever can throw on one rank alone is inside `together`.

#include <layout/mpi/detail/engine.hpp>

#include <layout/mpi/detail/copy/copy_route.hpp>
#include <layout/mpi/detail/inplace/inplace_route.hpp>
#include <layout/mpi/detail/messages/communicator.hpp>
#include <layout/mpi/detail/request/arguments.hpp>
#include <layout/mpi/detail/request/slab_request.hpp>
#include <layout/mpi/detail/request/text.hpp>

#include <optional>
#include <utility>

namespace layout::mpi::detail {
namespace {

std::string label_of(const Caller& caller) {
  return caller.label ? caller.label() : "";
}

/// An error about slabs names the View elsewhere.
void check_storage(const Storage& storage, std::size_t capacity, std::size_t element_bytes,
                   const Caller& caller, bool of_slabs) {
  const auto refuse = [&](const std::string& cause) {
    const std::string label = of_slabs ? "" : label_of(caller);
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

}  // namespace

layout::detail::Shape local_box(MPI_Comm comm, const Decomposition& decomposition, int axes,
                                const Storage& storage, const Caller& caller) try {
  const Membership member = membership_in(comm);
  check_decomposition(decomposition, "decomposition", member.ranks, true);
  const std::vector<int> order =
      checked_order(decomposition.order, decomposition.extents.size(), "order");
  if (order.size() != static_cast<std::size_t>(axes)) {
    throw Refusal("a View of rank " + std::to_string(axes) + " cannot show a box of " +
                  std::to_string(order.size()) +
                  " axes. Give the array's rank as the template argument.");
  }
  const Box& box = decomposition.boxes[static_cast<std::size_t>(member.rank)];
  check_storage(storage, size_of(box), storage.element_bytes, caller, false);
  layout::detail::Shape shape{axes};
  layout::detail::AxisOrder slowest_first{};
  std::copy(box.extents.begin(), box.extents.end(), shape.extents.begin());
  std::copy(order.begin(), order.end(), slowest_first.begin());
  return packed(shape, slowest_first);
} catch (const Refusal& refusal) {
  throw error_in(caller.name, refusal.what());
}

struct Engine::State {
  State(std::string text, const Options& options)
      : summary(std::move(text)), agree_each_run(options.agree_each_run) {
    if (!agree_each_run) summary += ", with agree_each_run = false";
  }

  void require_same(const Communicator& ranks, const BoxRequest& request) const {
    std::uint64_t print = 0;
    ranks.together(
        [&] { print = Fingerprint().add(request.fingerprint()).add(agree_each_run).value(); });
    ranks.require_same(print, summary);
  }

  void plan_in_place(Communicator& ranks, const BoxRequest& request, const Options& options,
                     const MakeBackend& make_backend) {
    require_same(ranks, request);
    ranks.together([&] {
      backend = make_backend();
      in_place.emplace(request.handover(), request.reordering(), options, *backend);
    });
    prepare(ranks, *in_place, ranks.largest(in_place->fewest_phases()));
  }

  template <class Route, class Terms>
  void prepare(Communicator& ranks, Route& route, const Terms& terms) {
    ranks.together([&] {
      route.prepare(terms);
      ranks.reserve(most_parcels(route.handover()));
    });
    Courier* const courier = route.courier();
    const bool anybody_lends = ranks.largest(courier != nullptr && courier->lends() ? 1 : 0) > 0;
    if (anybody_lends && courier != nullptr) courier->connect(ranks);
    communicator.emplace(std::move(ranks));
  }

  template <class Check>
  void check_run(const Check& check) const {
    require_running_mpi();
    if (agree_each_run) return communicator->together(check);
    try {
      check();
    } catch (const Refusal& refusal) {
      throw Refusal("on rank " + std::to_string(handover().rank) + ", " + refusal.what());
    }
  }

  template <class Route, class... Data>
  void run(Route& route, Data... data) try {
    route.run(*communicator, data...);
  } catch (const Error&) {
    throw;  // From the last local step, for which no peer waits.
  } catch (const std::exception& failure) {
    communicator->abort(failure.what());
  }

  const Handover& handover() const { return copy ? copy->handover() : in_place->handover(); }

  std::string summary;
  bool agree_each_run;
  std::optional<Communicator> communicator;
  std::unique_ptr<Backend> backend;
  std::unique_ptr<Backend> host;
  /// A plan has one of the two routes.
  std::optional<InplaceRoute> in_place;
  std::optional<CopyRoute> copy;
  std::optional<PlannedOperands> operands;
  /// Only for a plan that was given as slabs.
  std::optional<Redistribution> change;
  Slabs slabs;
};

Engine::Engine(const Caller& caller, MPI_Comm comm, const Redistribution& change,
               std::size_t element_bytes, const Options& options,
               const MakeBackend& make_backend) try {
  Communicator ranks(comm);
  Decomposition from, to;
  ranks.together([&] {
    const Redistribution full = checked_change(change, element_bytes, ranks.member().ranks);
    from = boxes_before(full);
    to = boxes_after(full);
    state_ = std::make_unique<State>(text_of(full, element_bytes), options);
    state_->change = change;
    state_->slabs = slabs_of(full, ranks.member().rank);
  });
  state_->plan_in_place(ranks,
                        {BoxRequest::Kind::in_place, from, to, element_bytes, ranks.member()},
                        options, make_backend);
} catch (const Refusal& refusal) {
  throw error_in(caller.name, label_of(caller), change, refusal.what());
}

Engine::Engine(const Caller& caller, MPI_Comm comm, const Decomposition& from,
               const Decomposition& to, std::size_t element_bytes, const Options& options,
               const MakeBackend& make_backend) try {
  Communicator ranks(comm);
  const BoxRequest request{BoxRequest::Kind::in_place, from, to, element_bytes, ranks.member()};
  ranks.together([&] {
    request.check();
    state_ = std::make_unique<State>(request.text(), options);
  });
  state_->plan_in_place(ranks, request, options, make_backend);
} catch (const Refusal& refusal) {
  throw error_in(caller.name, refusal.what());
}

Engine::Engine(const char* call, MPI_Comm comm, const CopyOperand& dst, const Decomposition& to,
               const CopyOperand& src, const Decomposition& from, const Options& options,
               const MakeBackend& make_backend, const MakeBackend& make_host) try
    : type_("CopyPlan") {
  Communicator ranks(comm);
  const BoxRequest request{BoxRequest::Kind::copy, from, to, dst.operand.shape.element_bytes,
                           ranks.member()};
  ranks.together([&] {
    request.check();
    state_ = std::make_unique<State>(request.text(), options);
  });
  State& plan = *state_;
  plan.require_same(ranks, request);
  CopyRoute::Terms mine{};
  ranks.together([&] {
    plan.operands.emplace(request, dst, src);
    plan.backend = make_backend();
    const auto array = [&](const CopyOperand& view) -> CopyRoute::Array {
      if (view.reach == CopyOperand::Reach::space) return {strides_of(view.operand.shape)};
      plan.host = make_host();
      return {strides_of(view.operand.shape), plan.host.get()};
    };
    mine = plan.copy.emplace(request.handover(), array(src), array(dst), options, *plan.backend)
               .proposal();
  });
  plan.prepare(ranks, *plan.copy,
               CopyRoute::Terms{
                   ranks.largest(mine.source_order), ranks.largest(mine.destination_order),
                   ranks.smallest(mine.tile_bytes), ranks.smallest(mine.one_batch ? 1 : 0) > 0});
} catch (const Refusal& refusal) {
  throw error_in(call, refusal.what());
}

Engine::Engine(Engine&&) noexcept = default;
Engine& Engine::operator=(Engine&&) noexcept = default;
Engine::~Engine() = default;

Engine::State& Engine::state() const {
  if (!state_) throw error_in(type_, "this plan was moved from. Use the plan it became.");
  return *state_;
}

void Engine::run(const Caller& caller, const Storage& storage) {
  State& plan = state();
  try {
    plan.check_run([&] {
      check_storage(storage, capacity(), static_cast<std::size_t>(plan.handover().element_bytes),
                    caller, plan.change.has_value());
    });
  } catch (const Refusal& refusal) {
    if (plan.change) throw error_in(caller.name, label_of(caller), *plan.change, refusal.what());
    throw error_in(caller.name, refusal.what());
  }
  plan.run(*plan.in_place, static_cast<std::byte*>(storage.data));
}

void Engine::run(const char* call, const CopyOperand& dst, const CopyOperand& src) {
  State& plan = state();
  try {
    plan.check_run([&] {
      plan.operands->check_match(dst, src);
      if (!plan.copy->lies_within(dst.data, src.data)) plan.operands->check_apart(dst, src);
    });
  } catch (const Refusal& refusal) {
    throw error_in(call, refusal.what());
  }
  plan.run(*plan.copy, dst.data, src.data);
}

Slabs& Engine::slabs() const {
  if (state().change) return state().slabs;
  throw error_in("Plan::slabs", "this plan moves boxes. Look them up in its decompositions.");
}

std::size_t Engine::capacity() const {
  const Handover& handover = state().handover();
  return static_cast<std::size_t>(handover.capacity_bytes() / handover.element_bytes);
}

std::vector<int> Engine::peers() const {
  return state().handover().peers();
}

Traffic Engine::traffic() const {
  return state().copy ? state().copy->traffic() : state().in_place->traffic();
}

std::size_t Engine::workspace_bytes() const {
  const State& plan = state();
  return static_cast<std::size_t>(plan.copy ? plan.copy->workspace_bytes()
                                            : plan.in_place->workspace_bytes());
}

std::string Engine::describe() const {
  const State& plan = state();
  const Membership member = plan.communicator->member();
  return "rank " + std::to_string(member.rank) + " of " + std::to_string(member.ranks) + ": " +
         plan.summary + "\n" + (plan.copy ? plan.copy->describe() : plan.in_place->describe());
}

}  // namespace layout::mpi::detail
