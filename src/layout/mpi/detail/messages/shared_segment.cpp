#include <layout/mpi/detail/messages/shared_segment.hpp>

#if defined(__linux__) && __has_include(<sys/random.h>)
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

#include <array>
#include <cinttypes>
#include <cstdio>
#include <cstring>

namespace layout::mpi::detail {

#if defined(MFD_CLOEXEC) && defined(GRND_NONBLOCK)

namespace {

using SegmentName = std::array<char, 64>;

SegmentName segment_name(const char* prefix, std::uint64_t token) {
  SegmentName name{};
  std::snprintf(name.data(), name.size(), "%slayout-%016" PRIx64, prefix, token);
  return name;
}

}  // namespace

SharedSegment::~SharedSegment() {
  withdraw();
  if (data_ != nullptr) munmap(data_, bytes_);
}

SharedSegment::Key SharedSegment::create(Index bytes) {
  // A file longer than this limit would end the process with SIGXFSZ.
  rlimit longest{};
  if (getrlimit(RLIMIT_FSIZE, &longest) != 0 || longest.rlim_cur < static_cast<rlim_t>(bytes))
    return {};
  std::uint64_t token = 0;
  if (getrandom(&token, sizeof token, GRND_NONBLOCK) != ssize_t{sizeof token}) return {};
  file_ = memfd_create(segment_name("", token).data(), MFD_CLOEXEC);
  // A page that was not reserved would raise SIGBUS if memory ran out.
  if (file_ >= 0 && posix_fallocate(file_, 0, bytes) == 0) map(bytes, PROT_READ | PROT_WRITE);
  if (data_ != nullptr) return {getpid(), file_, token};
  withdraw();
  return {};
}

void SharedSegment::attach(const Key& key) {
  SegmentName path{}, found{};
  std::snprintf(path.data(), path.size(), "/proc/%d/fd/%d", key.process, key.file);
  if (key.file < 0 || readlink(path.data(), found.data(), found.size() - 1) < 0) return;
  const SegmentName wanted = segment_name("/memfd:", key.token);
  if (std::strncmp(found.data(), wanted.data(), std::strlen(wanted.data())) != 0) return;
  file_ = open(path.data(), O_RDONLY | O_CLOEXEC);
  if (file_ >= 0) map(lseek(file_, 0, SEEK_END), PROT_READ);
  withdraw();
}

void SharedSegment::withdraw() {
  if (file_ >= 0) close(file_);
  file_ = -1;
}

void SharedSegment::map(Index bytes, int protection) {
  bytes_ = static_cast<std::size_t>(bytes);
  void* const memory = mmap(nullptr, bytes_, protection, MAP_SHARED, file_, 0);
  if (memory != MAP_FAILED) data_ = static_cast<std::byte*>(memory);
}

#else

SharedSegment::~SharedSegment() = default;
SharedSegment::Key SharedSegment::create(Index /*bytes*/) {
  return {};
}
void SharedSegment::attach(const Key& /*key*/) {}
void SharedSegment::withdraw() {}

#endif

}  // namespace layout::mpi::detail
