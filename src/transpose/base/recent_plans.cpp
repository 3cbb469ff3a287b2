#include <layout/transpose/base/recent_plans.hpp>

#include <cstdint>

namespace layout::detail::recent_plans {
namespace {

struct Remembered {
  const void* kind = nullptr;
  std::uint64_t hash = 0;
  std::uint64_t last_use = 0;
  std::vector<Index> key;
  std::shared_ptr<const void> plan;
};

/// A call may come from a destructor that runs after the thread's memory is gone.
thread_local bool memory_is_gone = false;

struct Memory {
  std::array<Remembered, capacity> plans;
  std::uint64_t uses = 0;

  ~Memory() { memory_is_gone = true; }
};

/// Null where nothing can be remembered.
Memory* memory_for(const PlanKey& key) {
  if (memory_is_gone || !key.is_whole()) return nullptr;
  thread_local Memory memory;
  return &memory;
}

std::uint64_t hash_of(const PlanKey& key) {
  std::uint64_t hash = 0;
  for (const Index word : key) hash = hash * 33 + static_cast<std::uint64_t>(word);
  return hash;
}

}  // namespace

std::shared_ptr<const void> find(const void* kind, const PlanKey& key) {
  Memory* const memory = memory_for(key);
  if (memory == nullptr) return nullptr;
  const std::uint64_t hash = hash_of(key);
  for (Remembered& old : memory->plans) {
    if (old.hash != hash || old.kind != kind) continue;
    if (!std::equal(key.begin(), key.end(), old.key.begin(), old.key.end())) continue;
    old.last_use = ++memory->uses;
    return old.plan;
  }
  return nullptr;
}

void keep(const void* kind, const PlanKey& key, const std::shared_ptr<const void>& plan) {
  Memory* const memory = memory_for(key);
  if (memory == nullptr) return;
  Remembered& oldest = *std::min_element(
      memory->plans.begin(), memory->plans.end(),
      [](const Remembered& a, const Remembered& b) { return a.last_use < b.last_use; });
  oldest = {kind, hash_of(key), ++memory->uses, {key.begin(), key.end()}, plan};
}

}  // namespace layout::detail::recent_plans
