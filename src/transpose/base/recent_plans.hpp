#pragma once
// The memory of recent plans. Solvers repeat a few shapes for ever, and planning a small array
// takes longer than moving it.
//
// Each thread has a memory of its own. So no lock is taken, threads share no cache line, and a
// forked child finds nothing half written.

#include <layout/transpose/base/step.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <type_traits>
#include <vector>

namespace layout::detail {

/// Everything that a planner reads, as numbers. Two calls with equal keys get the same plan.
class PlanKey {
 public:
  /// Takes integers, enumerators, addresses and vectors of integers.
  template <class... Parts>
  explicit PlanKey(const Parts&... parts) {
    add(parts...);
  }

  template <class... Parts>
  void add(const Parts&... parts) {
    (add_one(parts), ...);
  }

  /// A key that outgrew its room equals no other, so its plan is made afresh each time.
  bool is_whole() const { return size_ <= words_.size(); }
  const Index* begin() const { return words_.data(); }
  const Index* end() const { return begin() + std::min<std::size_t>(size_, words_.size()); }

 private:
  template <class Number>
  void add_one(Number number) {
    static_assert(std::is_integral_v<Number> || std::is_enum_v<Number>);
    if (size_ < words_.size()) words_[size_] = static_cast<Index>(number);
    ++size_;
  }

  template <class Object>
  void add_one(Object* address) {
    add_one(reinterpret_cast<std::uintptr_t>(address));
  }

  template <class Number>
  void add_one(const std::vector<Number>& numbers) {
    add_one(numbers.size());
    for (const Number number : numbers) add_one(number);
  }

  std::array<Index, 128> words_;
  unsigned size_ = 0;
};

/// Plans of any type. `kind` is an address that stands for one planner.
namespace recent_plans {

/// The most that one thread remembers. The one that was used longest ago goes first.
inline constexpr std::size_t capacity = 64;

/// Null if there is none.
std::shared_ptr<const void> find(const void* kind, const PlanKey& key);
void keep(const void* kind, const PlanKey& key, const std::shared_ptr<const void>& plan);

}  // namespace recent_plans

/// The result of `make()`, which is called only if this thread has not seen `key` here lately. If
/// it throws, nothing is kept. A plan may outlive its caller and Kokkos. So it holds no workspace,
/// nothing of Kokkos's, and no address but those in its key.
template <class Make, class Plan = std::invoke_result_t<const Make&>>
std::shared_ptr<const Plan> remembered(const PlanKey& key, const Make& make) {
  static char kind;  // Each lambda has a type of its own, and so an address of its own here.
  if (auto known = recent_plans::find(&kind, key)) {
    return std::static_pointer_cast<const Plan>(std::move(known));
  }
  auto plan = std::make_shared<const Plan>(make());
  recent_plans::keep(&kind, key, plan);
  return plan;
}

}  // namespace layout::detail
