#pragma once
// What the public copies share: check, plan, run.

#include <layout/detail/copy_job.hpp>
#include <layout/detail/copy_request.hpp>
#include <layout/detail/handle.hpp>
#include <layout/detail/planning.hpp>
#include <layout/detail/rearrange.hpp>
#include <layout/options.hpp>

#include <Kokkos_Core.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <type_traits>

namespace layout::detail {

template <class V>
using MemoryOf = typename Handle<Bare<V>>::Traits::memory_space;
template <class V>
using ElementOf = std::remove_cv_t<typename Handle<Bare<V>>::Value>;

template <class ExecutionSpace, class V>
inline constexpr bool reaches = Kokkos::SpaceAccessibility<ExecutionSpace, MemoryOf<V>>::accessible;

/// The space of a copy without an instance: one that reaches both Views, or else the device's.
template <class Dst, class Src, class = MemoryOf<Dst>, class = MemoryOf<Src>>
struct CopySpaceOf {
  using type = std::conditional_t<reaches<SpaceOf<Dst>, Src> ||
                                      !(reaches<SpaceOf<Src>, Dst> || runs_on_host<SpaceOf<Dst>>),
                                  SpaceOf<Dst>, SpaceOf<Src>>;
};

template <class Dst, class Src>
using CopySpace = typename CopySpaceOf<Dst, Src>::type;

template <class Dst, class Src, class Result = void>
using IfHandles = std::enable_if_t<sizeof(CopySpace<Dst, Src>) != 0, Result>;

template <class Assign>
inline constexpr Assign stateless{};

/// A planned copy between two kinds of handle. Only the constructor can allocate.
template <class ExecutionSpace, class Dst, class Src, class Assign = Convert>
class ViewCopy {
 public:
  /// `axes_of(operand)` gives the axes of the source in the order of the destination's. `assign`
  /// must outlive this.
  template <class AxesOfOperand>
  ViewCopy(const char* call, const ExecutionSpace& space, Ordering ordering, const Dst& dst,
           const Src& src, const Options& options, const AxesOfOperand& axes_of,
           [[maybe_unused]] const Assign& assign = stateless<Assign>)
      : given_(space), runner_(runner_of(space)), ordering_(ordering) {
    check_types<Dst, Src>();
    const Operand to = operand_of(call, dst);
    const Operand from = operand_of(call, src);
    to_ = to.shape;
    from_ = from.shape;
    copy_ =
        checked_copy(to, from, axes_of(from), Handle<Dst>::has_origins && Handle<Src>::has_origins);
    if constexpr (!relays) {
      check_reach<Runner, Dst>(to);
      check_reach<Runner, Src>(from);
    }
    prepare(*this, to, "cannot be filled", [&] {
      if constexpr (as_bytes) {
        job_.emplace(runner_, copy_, options.workspace_limit, stateless<AsBytes>);
      } else {
        job_.emplace(runner_, copy_, options.workspace_limit, assign);
      }
    });
  }

  std::size_t workspace_bytes() const { return job_->workspace_bytes(); }
  std::string describe() const { return job_->describe(); }

  template <class D, class S>
  void run(const char* call, const D& dst, const S& src) const {
    check_types<D, S>();
    const Operand to = operand_of(call, dst);
    const Operand from = operand_of(call, src);
    check_planned(to, to_);
    check_planned(from, from_);
    const bool onto_itself = same_type && is_onto_itself(copy_, data_of(dst), data_of(src));
    const bool idle = onto_itself && std::is_same_v<Assign, Convert>;
    if (!idle) check_pointers(copy_, to, data_of(dst), from, data_of(src), onto_itself);
    if constexpr (Handle<S>::is_dual) update_device_side(from, src);
    if constexpr (Handle<D>::is_dual) claim_device_side(runner_, ordering_, dst);
    fence_if(ordering_);
    if constexpr (!std::is_same_v<Runner, ExecutionSpace>) detail::fence(given_);
    if (!idle) job_->run(runner_, data_of(dst), data_of(src));
    if constexpr (!std::is_same_v<Runner, ExecutionSpace>) detail::fence(runner_);
    fence_if(ordering_);
  }

 private:
  using Host = Kokkos::DefaultHostExecutionSpace;

  /// A host instance lends a copy to or from a device nothing but its order.
  static constexpr bool hands_over =
      runs_on_host<ExecutionSpace> && reaches<ExecutionSpace, Dst> != reaches<ExecutionSpace, Src>;
  using Runner = std::conditional_t<
      hands_over, std::conditional_t<reaches<ExecutionSpace, Dst>, SpaceOf<Src>, SpaceOf<Dst>>,
      ExecutionSpace>;

  static constexpr bool relays = !runs_on_host<Runner> &&
                                 Kokkos::SpaceAccessibility<Runner, PinnedSpace>::accessible &&
                                 reaches<Runner, Dst> != reaches<Runner, Src> &&
                                 (reaches<Runner, Dst> ? reaches<Host, Src> : reaches<Host, Dst>);

  static constexpr bool same_type = std::is_same_v<ElementOf<Dst>, ElementOf<Src>>;
  /// Nothing but bytes can cross the bus, here as in Kokkos::deep_copy.
  static constexpr bool as_bytes = same_type && std::is_same_v<Assign, Convert> &&
                                   (relays || movable_as_bytes_v<ElementOf<Src>>);
  using To = std::conditional_t<as_bytes, std::byte, ElementOf<Dst>>;
  using From = std::conditional_t<as_bytes, std::byte, ElementOf<Src>>;
  using Each = std::conditional_t<as_bytes, AsBytes, Assign>;
  using Job = std::conditional_t<
      runs_on_host<Runner>, HostCopyJob<Runner, To, From, Each>,
      std::conditional_t<relays, RelayJob<Runner, To, From, Each, reaches<Runner, Src>>,
                         DeviceCopyJob<Runner, To, From, Each>>>;

  static Runner runner_of([[maybe_unused]] const ExecutionSpace& space) {
    if constexpr (std::is_same_v<Runner, ExecutionSpace>) {
      return space;
    } else {
      return Runner();
    }
  }

  template <class D, class S>
  static constexpr void check_types() {
    static_assert(
        !std::is_const_v<typename Handle<D>::Value>,
        "layout: the destination of a copy, which comes first, cannot have const elements.");
    static_assert(as_bytes || Assign::template takes<To, From>,
                  "layout: a copy needs elements that can be assigned or converted to those of the "
                  "destination. "
                  "Otherwise say how, with transform_copy.");
    static_assert(
        Handle<D>::rank == Handle<S>::rank || Handle<D>::rank == any_rank ||
            Handle<S>::rank == any_rank,
        "layout: both sides of a copy must have the same rank. Use layout::reshape first.");
    static_assert(
        std::is_same_v<ElementOf<D>, ElementOf<Dst>> &&
            std::is_same_v<ElementOf<S>, ElementOf<Src>> &&
            std::is_same_v<MemoryOf<D>, MemoryOf<Dst>> &&
            std::is_same_v<MemoryOf<S>, MemoryOf<Src>>,
        "layout: a copy plan runs on the element types and memory spaces it was made for.");
    if constexpr (relays)
      check_movable_as_bytes<std::conditional_t<reaches<Runner, Src>, To, From>>();
  }

  template <class Dual>
  void update_device_side([[maybe_unused]] const Operand& operand, Dual dual) const {
    if (!dual.need_sync_device() || dual.view_device().data() == dual.view_host().data()) return;
    if constexpr (std::is_const_v<typename Handle<Dual>::Value>) {
      fail(operand, "has const elements and a stale device side. Sync it, or pass its host side.");
    } else {
      fence_if(ordering_);
      dual.sync_device(runner_);
    }
  }

  ExecutionSpace given_;
  Runner runner_;
  Ordering ordering_;
  Shape to_;
  Shape from_;
  StridedCopy copy_{};
  std::optional<Job> job_;
};

template <class ExecutionSpace, class Dst, class Src, class AxesOfOperand, class Assign = Convert>
void copy_once(const char* call, const ExecutionSpace& space, Ordering ordering, const Dst& dst,
               const Src& src, const Options& options, const AxesOfOperand& axes_of,
               const Assign& assign = stateless<Assign>) {
  const ToolsRegion region(call);
  ViewCopy<ExecutionSpace, Bare<Dst>, Bare<Src>, Assign>(call, space, ordering, handle_of(dst),
                                                         handle_of(src), options, axes_of, assign)
      .run(call, handle_of(dst), handle_of(src));
}

template <class ExecutionSpace, class Dst, class Src, class AxesOfOperand, class Op>
void transform_once(const ExecutionSpace& space, Ordering ordering, const Dst& dst, const Src& src,
                    const Options& options, const AxesOfOperand& axes_of, const Op& op) {
  copy_once("layout::transform_copy", space, ordering, dst, src, options, axes_of,
            Transform<std::decay_t<const Op>, ElementOf<Dst>, ElementOf<Src>>{op});
}

}  // namespace layout::detail
