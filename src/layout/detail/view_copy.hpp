#pragma once
// What the public copies share: check, plan, run.

#include <layout/detail/copy_job.hpp>
#include <layout/detail/copy_request.hpp>
#include <layout/detail/copy_spaces.hpp>
#include <layout/detail/dual_view.hpp>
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

template <class Assign>
inline constexpr Assign stateless{};

/// Tells Kokkos Tools of a copy, as deep_copy does.
class ToolsCopy {
 public:
  template <class Dst, class Src>
  ToolsCopy(const Dst& dst, const Src& src, Index bytes) : open_(tools_may_watch()) {
    if (!open_) return;
    Kokkos::Profiling::beginDeepCopy(Kokkos::Profiling::make_space_handle(MemoryOf<Dst>::name()),
                                     Handle<Dst>::storage(dst).label(), data_of(dst),
                                     Kokkos::Profiling::make_space_handle(MemoryOf<Src>::name()),
                                     Handle<Src>::storage(src).label(), data_of(src),
                                     static_cast<std::size_t>(bytes));
  }
  ~ToolsCopy() {
    if (open_) Kokkos::Profiling::endDeepCopy();
  }
  ToolsCopy(const ToolsCopy&) = delete;
  ToolsCopy& operator=(const ToolsCopy&) = delete;

 private:
  bool open_;
};

template <class Dst, class Src>
inline constexpr bool both_have_origins = Handle<Dst>::has_origins&& Handle<Src>::has_origins;

/// A planned copy between two kinds of handle. Only the constructor can allocate.
template <class ExecutionSpace, class Dst, class Src, class Assign = Convert>
class ViewCopy {
 public:
  /// Axis k of `to` comes from axis axes[k] of `from`. `assign` must outlive this.
  ViewCopy(const ExecutionSpace& space, Ordering ordering, const Operand& to, const Operand& from,
           const AxisOrder& axes, const Options& options,
           [[maybe_unused]] const Assign& assign = stateless<Assign>)
      : given_(space),
        runner_(runner_of(space)),
        ordering_(ordering),
        copy_(checked_copy(to, from, axes, both_have_origins<Dst, Src>)) {
    check_types<Dst, Src>();
    if constexpr (!crosses_bus) {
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

  /// The operands are those of `dst` and `src`, and have the planned shapes.
  template <class D, class S>
  void run(const Operand& to, const D& dst, const Operand& from, const S& src) const {
    check_types<D, S>();
    const bool onto_itself = same_type && is_onto_itself(copy_, data_of(dst), data_of(src));
    const bool idle = only_moves && onto_itself;
    if (!idle) check_pointers(copy_, to, data_of(dst), from, data_of(src), onto_itself, only_moves);

    const ToolsCopy event(dst, src, volume(copy_.axes) * copy_.to_bytes);
    fence_if(ordering_);
    if constexpr (!std::is_same_v<Runner, ExecutionSpace>) detail::fence(given_);
    if (!idle) {
      before_reading(runner_, from, src);
      if (Assign::reads_destination) before_reading(runner_, to, dst);
      finishing(to, [&] { job_->run(runner_, data_of(dst), data_of(src)); });
      after_writing(runner_, dst);
    }
    if constexpr (!std::is_same_v<Runner, ExecutionSpace>) detail::fence(runner_);
    fence_if(ordering_);
  }

 private:
  using Runner = RunnerOf<ExecutionSpace, Dst, Src>;
  static constexpr CopyPath path = path_of<Runner, Dst, Src>();
  static constexpr bool crosses_bus = path == CopyPath::to_device || path == CopyPath::from_device;

  static constexpr bool same_type = std::is_same_v<ElementOf<Dst>, ElementOf<Src>>;
  static constexpr bool only_moves = same_type && std::is_same_v<Assign, Convert>;
  /// Nothing but bytes can cross the bus, here as in Kokkos::deep_copy.
  static constexpr bool as_bytes = only_moves && (crosses_bus || copyable_as_bytes<ElementOf<Src>>);
  using To = std::conditional_t<as_bytes, std::byte, ElementOf<Dst>>;
  using From = std::conditional_t<as_bytes, std::byte, ElementOf<Src>>;
  using Job = CopyJob<path, Runner, To, From, std::conditional_t<as_bytes, AsBytes, Assign>>;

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
                  "destination. Otherwise say how, with transform_copy.");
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
    // The host's elements are the ones that cross.
    if constexpr (path == CopyPath::from_device) check_movable_as_bytes<To>();
    if constexpr (path == CopyPath::to_device) check_movable_as_bytes<From>();
  }

  ExecutionSpace given_;
  Runner runner_;
  Ordering ordering_;
  StridedCopy copy_;
  std::optional<Job> job_;
};

/// `axes_of(operand)` gives the axes of the source in the order of the destination's.
template <class ExecutionSpace, class Dst, class Src, class AxesOfOperand, class Assign = Convert>
void copy_once(const char* call, const ExecutionSpace& space, Ordering ordering, const Dst& dst,
               const Src& src, const Options& options, const AxesOfOperand& axes_of,
               const Assign& assign = stateless<Assign>) {
  const ToolsRegion region(call);
  const Operand to = operand_of(call, handle_of(dst));
  const Operand from = operand_of(call, handle_of(src));
  const AxisOrder axes = axes_of(from);
  if (data_of(handle_of(dst)) == nullptr && data_of(handle_of(src)) == nullptr) {
    // Two unallocated Views. They may have static extents, but their strides mean nothing.
    check_extents(to, from, axes, both_have_origins<Bare<Dst>, Bare<Src>>);
    return fence_if(ordering);
  }
  ViewCopy<ExecutionSpace, Bare<Dst>, Bare<Src>, Assign>(space, ordering, to, from, axes, options,
                                                         assign)
      .run(to, handle_of(dst), from, handle_of(src));
}

template <class ExecutionSpace, class Dst, class Src, class AxesOfOperand, class Op>
void transform_once(const ExecutionSpace& space, Ordering ordering, const Dst& dst, const Src& src,
                    const Options& options, const AxesOfOperand& axes_of, const Op& op) {
  copy_once("layout::transform_copy", space, ordering, dst, src, options, axes_of,
            Transform<std::decay_t<const Op>, ElementOf<Dst>, ElementOf<Src>>{op});
}

}  // namespace layout::detail
