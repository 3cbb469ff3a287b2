#include <layout/mpi/detail/shared_segment.hpp>

#if defined(__linux__) && __has_include(<sys/random.h>)
#define LAYOUT_DETAIL_SHARES_MEMORY
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

#include <array>
#include <cinttypes>
#include <cstdio>

namespace layout::mpi::detail {

#ifdef LAYOUT_DETAIL_SHARES_MEMORY

namespace {

std::array<char, 40> path_of(SharedSegment::Key key) {
  std::array<char, 40> path{};
  std::snprintf(path.data(), path.size(), "/dev/shm/layout-%016" PRIx64, key);
  return path;
}

}  // namespace

SharedSegment::~SharedSegment() {
  withdraw();
  if (data_ != nullptr) munmap(data_, bytes_);
}

void SharedSegment::create(Index bytes) {
  Key key = 0;
  if (getrandom(&key, sizeof key, GRND_NONBLOCK) != ssize_t{sizeof key} || key == 0) return;
  const int file = open(path_of(key).data(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (file < 0) return;
  key_ = key;
  // A page that was not reserved would raise SIGBUS once the file system is full.
  if (posix_fallocate(file, 0, bytes) == 0) map(file, bytes, PROT_READ | PROT_WRITE);
  close(file);
  if (data_ == nullptr) withdraw();
}

// On another machine there is no such file.
void SharedSegment::attach(Key key) {
  const int file = key == 0 ? -1 : open(path_of(key).data(), O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
  if (file < 0) return;
  struct stat status {};
  if (fstat(file, &status) == 0 && status.st_uid == geteuid()) map(file, status.st_size, PROT_READ);
  close(file);
}

void SharedSegment::withdraw() {
  if (key_ != 0) unlink(path_of(key_).data());
  key_ = 0;
}

void SharedSegment::map(int file, Index bytes, int protection) {
  bytes_ = static_cast<std::size_t>(bytes);
  void* const memory = mmap(nullptr, bytes_, protection, MAP_SHARED, file, 0);
  if (memory != MAP_FAILED) data_ = static_cast<std::byte*>(memory);
}

#else

SharedSegment::~SharedSegment() = default;
void SharedSegment::create(Index /*bytes*/) {}
void SharedSegment::attach(Key /*key*/) {}
void SharedSegment::withdraw() {}

#endif

}  // namespace layout::mpi::detail
