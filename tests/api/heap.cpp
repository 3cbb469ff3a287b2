#include "heap.hpp"

#include <malloc.h>

#include <atomic>
#include <cerrno>

namespace {

std::atomic<std::size_t> largest_allowed{SIZE_MAX};
std::atomic<std::int64_t> held{0};
std::atomic<std::int64_t> peak{0};

void* noted(void* block) {
  if (block == nullptr) return nullptr;
  const std::int64_t now = held += static_cast<std::int64_t>(malloc_usable_size(block));
  std::int64_t seen = peak;
  while (seen < now && !peak.compare_exchange_weak(seen, now)) {
  }
  return block;
}

void forget(void* block) {
  held -= static_cast<std::int64_t>(malloc_usable_size(block));
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier): glibc's own entry points.
extern "C" {

void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);
void __libc_free(void*);

void* malloc(std::size_t bytes) noexcept {
  return bytes > largest_allowed ? nullptr : noted(__libc_malloc(bytes));
}

void* calloc(std::size_t items, std::size_t bytes) noexcept {
  return noted(__libc_calloc(items, bytes));
}

void* realloc(void* block, std::size_t bytes) noexcept {
  forget(block);
  return noted(__libc_realloc(block, bytes));
}

void* memalign(std::size_t alignment, std::size_t bytes) noexcept {
  return bytes > largest_allowed ? nullptr : noted(__libc_memalign(alignment, bytes));
}

void* aligned_alloc(std::size_t alignment, std::size_t bytes) noexcept {
  return memalign(alignment, bytes);
}

int posix_memalign(void** block, std::size_t alignment, std::size_t bytes) noexcept {
  *block = memalign(alignment, bytes);
  return *block == nullptr ? ENOMEM : 0;
}

void free(void* block) noexcept {
  forget(block);
  __libc_free(block);
}

}  // extern "C"
// NOLINTEND(bugprone-reserved-identifier)

namespace layout::test {

HeapWatch::HeapWatch(std::size_t largest) {
  // A block that is mapped on its own is rounded up to whole pages, which would blur the count.
  mallopt(M_MMAP_MAX, 0);
  largest_allowed = largest;
  held = peak = 0;
}

HeapWatch::~HeapWatch() {
  largest_allowed = SIZE_MAX;
}

std::int64_t HeapWatch::peak_bytes() {
  return peak;
}

}  // namespace layout::test
