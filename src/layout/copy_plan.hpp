#pragma once

#include <layout/detail/convert_copy.hpp>
#include <layout/detail/near_miss.hpp>
#include <layout/error.hpp>
#include <layout/options.hpp>

#include <cstddef>
#include <string>

namespace layout {

/// A copy planned once, with its workspace. Running it allocates nothing. Made by make_copy_plan.
/// A plan can be moved, and serves one call at a time.
template <class ExecutionSpace, class Dst, class Src>
class CopyPlan {
 public:
  /// Used by make_copy_plan.
  CopyPlan(const ExecutionSpace& space, detail::Ordering ordering, const Dst& dst, const Src& src,
           const detail::AxisList& axes, const Options& options)
      : CopyPlan(space, ordering, detail::operand_of("layout::make_copy_plan", dst),
                 detail::operand_of("layout::make_copy_plan", src), axes, options) {}

  CopyPlan(const CopyPlan&) = delete;
  CopyPlan& operator=(const CopyPlan&) = delete;
  // NOLINTBEGIN(performance-noexcept-move-constructor): old instances do not promise it.
  CopyPlan(CopyPlan&&) = default;
  CopyPlan& operator=(CopyPlan&&) = default;
  // NOLINTEND(performance-noexcept-move-constructor)
  ~CopyPlan() = default;

  /// Copies between Views with the planned extents, strides, element types and memory spaces.
  template <class To, class From>
  void run(const To& dst, const From& src) {
    constexpr const char* call = "layout::CopyPlan::run";
    const detail::ToolsRegion region(call);
    const detail::Operand to = detail::operand_of(call, detail::handle_of(dst));
    const detail::Operand from = detail::operand_of(call, detail::handle_of(src));
    detail::check_planned(to, to_);
    detail::check_planned(from, from_);
    copy_.run(to, detail::handle_of(dst), from, detail::handle_of(src));
  }

  std::size_t workspace_bytes() const { return copy_.workspace_bytes(); }

  /// For people to read. The wording may change.
  std::string describe() const { return copy_.describe(); }

 private:
  CopyPlan(const ExecutionSpace& space, detail::Ordering ordering, const detail::Operand& to,
           const detail::Operand& from, const detail::AxisList& axes, const Options& options)
      : to_(to.shape),
        from_(from.shape),
        copy_(space, ordering, to, from, detail::checked_axes(from, axes), options) {}

  detail::Shape to_;
  detail::Shape from_;
  detail::ViewCopy<ExecutionSpace, Dst, Src> copy_;
};

/// Plans permute_copy for Views like these, whose elements are not touched. Axes in rising order
/// plan convert_copy. Each run fences before and after.
template <class Dst, class Src>
[[nodiscard]] CopyPlan<detail::CopySpace<Dst, Src>, detail::Bare<Dst>, detail::Bare<Src>>
make_copy_plan(const Dst& dst, const Src& src, const detail::AxesOf<Src>& axes,
               const Options& options = {}) {
  return {detail::CopySpace<Dst, Src>(), detail::Ordering::fenced, dst, src, axes, options};
}

/// The same, with runs queued on `space`.
template <class ExecutionSpace, class Dst, class Src, detail::IfSpace<ExecutionSpace> = 0>
[[nodiscard]] detail::IfHandles<Dst, Src,
                                CopyPlan<ExecutionSpace, detail::Bare<Dst>, detail::Bare<Src>>>
make_copy_plan(const ExecutionSpace& space, const Dst& dst, const Src& src,
               const detail::AxesOf<Src>& axes, const Options& options = {}) {
  return {space, detail::Ordering::queued, dst, src, axes, options};
}

LAYOUT_DETAIL_NEAR_MISS(make_copy_plan, copy_plan);

}  // namespace layout
