#include <bindings/common/work.hpp>
#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/geometry/overlap.hpp>

#include <algorithm>
#include <cstdlib>
#include <memory>

namespace layout::detail::bindings {
namespace {

/// The pool's helpers sleep, and waking one costs as long as moving this much. Measured on Zen 3.
constexpr Index bytes_per_thread = 640 * 1024;

void require_address(const void* data) {
  if (data == nullptr) throw Refusal("was given a null pointer. Pass the address of the array.");
}

Index span_bytes(const StridedCopy& change, Index Axis::*stride) {
  Index bytes = change.from_bytes;
  for (const Axis& axis : change.axes) bytes += (axis.extent - 1) * std::abs(axis.*stride);
  return bytes;
}

Index moved_bytes(const StridedCopy& copy) {
  return volume(copy.axes) * copy.to_bytes;
}

}  // namespace

void require_separate(const StridedCopy& copy, const void* to, const void* from) {
  require_address(to);
  require_address(from);
  if (overlaps_itself(copy)) {
    throw Refusal("the destination has elements that overlap. Give each element its own memory.");
  }
  if (sides_overlap(copy, static_cast<const std::byte*>(to), static_cast<const std::byte*>(from))) {
    throw Refusal("the source and the destination overlap. Use separate arrays, or work in place.");
  }
}

Work::Work(const StridedCopy& whole)
    : bytes_(moved_bytes(whole)), crew_(Crew::at_most(bytes_ / bytes_per_thread)) {}

Work& Work::rearrange(const StridedCopy& change, void* data, host::Conversion each) {
  if (moved_bytes(change) == 0) return *this;
  require_address(data);
  const Index capacity = std::max(span_bytes(change, &Axis::from), span_bytes(change, &Axis::to));
  auto pass = host::recent_in_place(change, capacity, crew_.size(), budget(), each);
  if (!*pass) return *this;
  workspace_bytes_ = std::max(workspace_bytes_, (*pass)->workspace_bytes());
  moves_.push_back({std::move(pass), nullptr, static_cast<std::byte*>(data), nullptr});
  return *this;
}

Work& Work::copy(const StridedCopy& copy, void* to, const void* from, host::Conversion each) {
  if (moved_bytes(copy) == 0) return *this;
  require_separate(copy, to, from);
  auto pass = host::recent_copy(copy, crew_.size(), budget(), each);
  workspace_bytes_ = std::max(workspace_bytes_, pass->workspace_bytes());
  moves_.push_back(
      {nullptr, std::move(pass), static_cast<std::byte*>(to), static_cast<const std::byte*>(from)});
  return *this;
}

void Work::run() const {
  if (moves_.empty()) return;
  // Aligned by hand: glibc is slow to give aligned blocks, and does not reuse them well.
  const auto wanted = static_cast<std::size_t>(workspace_bytes_);
  std::size_t room = wanted + cache_line;
  const std::unique_ptr<std::byte[]> memory(new std::byte[room]);
  void* start = memory.get();
  auto* workspace = static_cast<std::byte*>(std::align(cache_line, wanted, start, room));
  for (const Move& move : moves_) {
    if (move.copy) {
      move.copy->run(crew_.workers(), move.to, move.from, workspace);
    } else {
      (*move.in_place)->run(crew_.workers(), move.to, workspace);
    }
  }
}

}  // namespace layout::detail::bindings
