#include <layout/transpose/base/recent_plans.hpp>

#include <cstdint>

namespace layout::detail::recent_plans {
namespace {

struct Remembered {
  const void* kind;
  std::uint64_t hash;
  std::vector<Index> key;
  std::shared_ptr<const void> plan;
};

/// A call may come from a destructor that runs after the thread's memory is gone.
thread_local bool memory_is_gone = false;

struct Memory {
  std::vector<Remembered> plans;  ///< The one used last comes first.
  ~Memory() { memory_is_gone = true; }
};

std::vector<Remembered>* plans_of_this_thread() {
  if (memory_is_gone) return nullptr;
  thread_local Memory memory;
  return &memory.plans;
}

std::uint64_t hash_of(const PlanKey& key) {
  std::uint64_t hash = 0;
  for (const Index word : key) hash = hash * 33 + static_cast<std::uint64_t>(word);
  return hash;
}

}  // namespace

std::shared_ptr<const void> find(const void* kind, const PlanKey& key) {
  std::vector<Remembered>* plans = plans_of_this_thread();
  if (plans == nullptr || !key.is_whole()) return nullptr;
  const std::uint64_t hash = hash_of(key);
  const auto found = std::find_if(plans->begin(), plans->end(), [&](const Remembered& old) {
    return old.hash == hash && old.kind == kind &&
           std::equal(key.begin(), key.end(), old.key.begin(), old.key.end());
  });
  if (found == plans->end()) return nullptr;
  std::rotate(plans->begin(), found, found + 1);
  return plans->front().plan;
}

void keep(const void* kind, const PlanKey& key, const std::shared_ptr<const void>& plan) {
  std::vector<Remembered>* plans = plans_of_this_thread();
  if (plans == nullptr || !key.is_whole()) return;
  if (plans->size() == capacity) plans->pop_back();
  plans->insert(plans->begin(), {kind, hash_of(key), {key.begin(), key.end()}, plan});
}

}  // namespace layout::detail::recent_plans
