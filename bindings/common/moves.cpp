#include <bindings/common/moves.hpp>
#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/geometry/overlap.hpp>

#include <algorithm>
#include <cstdlib>

namespace layout::detail::bindings {
namespace {

/// The engine wakes no thread for less, so the system need not be asked for its cores.
constexpr Index least_shared_bytes = 32 * 1024;

void require_address(const void* data) {
  if (data == nullptr) throw Refusal("was given a null pointer. Pass the address of the array.");
}

Index span_bytes(const StridedCopy& change, Index Axis::*stride) {
  Index bytes = change.from_bytes;
  for (const Axis& axis : change.axes) bytes += (axis.extent - 1) * std::abs(axis.*stride);
  return bytes;
}

}  // namespace

Means::Means(const StridedCopy& copy)
    : bytes_(volume(copy.axes) * copy.to_bytes),
      crew_(bytes_ < least_shared_bytes ? Crew() : Crew::full()) {}

void Means::allocate(Index workspace_bytes) {
  // Aligned by hand: glibc is slow to give aligned blocks, and does not reuse them well.
  const auto wanted = static_cast<std::size_t>(workspace_bytes);
  std::size_t room = wanted + cache_line;
  memory_.reset(new std::byte[room]);
  void* start = memory_.get();
  workspace_ = static_cast<std::byte*>(std::align(cache_line, wanted, start, room));
}

InPlaceMove::InPlaceMove(const StridedCopy& change, void* data, host::Conversion each)
    : data_(static_cast<std::byte*>(data)), means_(change) {
  if (means_.is_empty()) return;
  require_address(data);
  const Index capacity = std::max(span_bytes(change, &Axis::from), span_bytes(change, &Axis::to));
  pass_ = host::plan_in_place(change, capacity, means_.threads(), means_.budget(), each);
  if (pass_) means_.allocate(pass_->workspace_bytes());
}

void InPlaceMove::run() const {
  if (pass_) pass_->run(means_.workers(), data_, means_.workspace());
}

CopyingMove::CopyingMove(const StridedCopy& copy, void* to, const void* from, host::Conversion each)
    : to_(static_cast<std::byte*>(to)), from_(static_cast<const std::byte*>(from)), means_(copy) {
  if (means_.is_empty()) return;
  require_address(to);
  require_address(from);
  if (overlaps_itself(copy)) {
    throw Refusal("the destination has elements that overlap. Give each element its own memory.");
  }
  if (sides_overlap(copy, to_, from_)) {
    throw Refusal("the source and the destination overlap. Use separate arrays, or work in place.");
  }
  pass_.emplace(host::plan_copy(copy, means_.threads(), means_.budget(), each));
  means_.allocate(pass_->workspace_bytes());
}

void CopyingMove::run() const {
  if (pass_) pass_->run(means_.workers(), to_, from_, means_.workspace());
}

}  // namespace layout::detail::bindings
