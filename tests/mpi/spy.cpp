#include "spy.hpp"

#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <new>

namespace layout::test {

Messages messages;
thread_local Heap heap;

int rank_in(MPI_Comm comm) {
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  return rank;
}

int size_of(MPI_Comm comm) {
  int size = 0;
  MPI_Comm_size(comm, &size);
  return size;
}

namespace {

void note_buffer(const void* buffer) {
  const std::less<const void*> before;
  if (!before(buffer, messages.watched_begin) && before(buffer, messages.watched_end)) {
    ++messages.in_watched_memory;
  }
}

void* allocate(std::size_t bytes, std::size_t alignment) {
  if (heap.allocations++ >= heap.first_to_fail && heap.failures_left > 0) {
    --heap.failures_left;
    throw std::bad_alloc();
  }
  void* memory = nullptr;
  if (posix_memalign(&memory, std::max(alignment, sizeof(void*)), bytes) != 0) {
    throw std::bad_alloc();
  }
  heap.bytes += static_cast<std::ptrdiff_t>(malloc_usable_size(memory));
  heap.peak_bytes = std::max(heap.peak_bytes, heap.bytes);
  return memory;
}

void release(void* memory) {
  heap.bytes -= static_cast<std::ptrdiff_t>(malloc_usable_size(memory));
  std::free(memory);
}

}  // namespace
}  // namespace layout::test

int MPI_Isend(const void* buffer, int count, MPI_Datatype type, int receiver, int tag,
              MPI_Comm comm, MPI_Request* request) {
  if (layout::test::messages.before_send != nullptr) layout::test::messages.before_send();
  int type_bytes = 0;
  MPI_Type_size(type, &type_bytes);
  ++layout::test::messages.sent;
  layout::test::messages.receivers |= 1U << receiver % 32;
  layout::test::messages.sent_bytes += static_cast<std::size_t>(count) * type_bytes;
  layout::test::note_buffer(buffer);
  return PMPI_Isend(buffer, count, type, receiver, tag, comm, request);
}

int MPI_Irecv(void* buffer, int count, MPI_Datatype type, int sender, int tag, MPI_Comm comm,
              MPI_Request* request) {
  layout::test::note_buffer(buffer);
  return PMPI_Irecv(buffer, count, type, sender, tag, comm, request);
}

int MPI_Waitall(int count, MPI_Request requests[], MPI_Status statuses[]) {
  ++layout::test::messages.waits;
  return PMPI_Waitall(count, requests, statuses);
}

int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm comm) {
  ++layout::test::messages.reductions;
  return PMPI_Allreduce(in, out, count, type, operation, comm);
}

void* operator new(std::size_t bytes) {
  return layout::test::allocate(bytes, alignof(std::max_align_t));
}

void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return layout::test::allocate(bytes, static_cast<std::size_t>(alignment));
}

void operator delete(void* memory) noexcept {
  layout::test::release(memory);
}

void operator delete(void* memory, std::size_t /*bytes*/) noexcept {
  layout::test::release(memory);
}

void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  layout::test::release(memory);
}

void operator delete(void* memory, std::size_t /*bytes*/, std::align_val_t /*alignment*/) noexcept {
  layout::test::release(memory);
}
