#include "npy/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <utility>

namespace apps::npy {
namespace {

// Below the largest transfer that any system accepts in one call.
constexpr std::int64_t max_transfer = std::int64_t{1} << 30;

std::atomic<const char*> removed_on_signal{nullptr};

void remove_and_die(int signal) {
  if (const char* path = removed_on_signal.load()) ::unlink(path);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

std::string folder_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

// Renaming onto a link would replace the link, where numpy.save writes through it.
std::string follow_links(std::string path) {
  constexpr int max_links = 40;
  char target[PATH_MAX];
  for (int link = 0; link < max_links; ++link) {
    const ssize_t length = ::readlink(path.c_str(), target, sizeof target);
    if (length <= 0) break;
    path = target[0] == '/' ? "" : folder_of(path);
    path.append(target, static_cast<std::size_t>(length));
  }
  return path;
}

void require_regular(const struct stat& status, const std::string& failure) {
  if (S_ISREG(status.st_mode)) return;
  throw std::runtime_error(failure + ": it is " +
                           (S_ISDIR(status.st_mode) ? "a directory" : "a pipe or a device") +
                           ", not a regular file");
}

}  // namespace

DataFile::DataFile(const std::string& temporary_path, std::int64_t data_offset)
    : path_(temporary_path), data_offset_(data_offset) {
  descriptor_ = ::open(temporary_path.c_str(), O_RDWR | O_CLOEXEC);
  if (descriptor_ < 0) fail("write");
}

DataFile::~DataFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void DataFile::fail(const char* action) const {
  const std::string cause = std::strerror(errno);
  throw std::runtime_error(std::string("cannot ") + action + " " + path_ + ": " + cause);
}

void DataFile::read(std::int64_t offset, void* data, std::int64_t bytes) const {
  for (std::int64_t done = 0; done < bytes;) {
    const auto wanted = static_cast<std::size_t>(std::min(bytes - done, max_transfer));
    const ssize_t got =
        ::pread(descriptor_, static_cast<char*>(data) + done, wanted, data_offset_ + offset + done);
    if (got == 0) throw FormatError("cannot read " + path_ + ": it was truncated while open");
    if (got < 0 && errno != EINTR) fail("read");
    done += std::max<ssize_t>(got, 0);
  }
}

void DataFile::write(std::int64_t offset, const void* data, std::int64_t bytes) const {
  for (std::int64_t done = 0; done < bytes;) {
    const auto wanted = static_cast<std::size_t>(std::min(bytes - done, max_transfer));
    const ssize_t put = ::pwrite(descriptor_, static_cast<const char*>(data) + done, wanted,
                                 data_offset_ + offset + done);
    if (put < 0 && errno != EINTR) fail("write");
    done += std::max<ssize_t>(put, 0);
  }
}

void DataFile::sync() const {
  if (::fsync(descriptor_) != 0) fail("write");
}

void DataFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) fail("write");
}

Reader::Reader(const std::string& path) : DataFile(path) {
  // Without O_NONBLOCK, opening a pipe waits for its writer.
  descriptor_ = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  struct stat status {};
  if (descriptor_ < 0 || ::fstat(descriptor_, &status) != 0) fail("read");
  require_regular(status, "cannot read " + path);
  const std::int64_t size = status.st_size;

  const auto first_bytes = [&](std::int64_t count) {
    std::string bytes(static_cast<std::size_t>(count), '\0');
    read(0, bytes.data(), count);
    return bytes;
  };
  try {
    const std::int64_t offset = npy::data_offset(first_bytes(std::min(size, preamble_bytes)), size);
    header_ = parse_header(first_bytes(offset), size);
    data_offset_ = offset;
  } catch (const FormatError& error) {
    throw FormatError("cannot read " + path + ": " + error.what());
  }
  trailing_bytes_ = size - data_offset_ - header_.data_bytes();
}

void Reader::check_replaceable_by(const std::string& output) const {
  struct stat own {};
  struct stat other {};
  if (trailing_bytes_ > 0 && ::fstat(descriptor_, &own) == 0 &&
      ::stat(output.c_str(), &other) == 0 && own.st_dev == other.st_dev &&
      own.st_ino == other.st_ino) {
    throw std::runtime_error("cannot replace " + path_ + ": the " +
                             std::to_string(trailing_bytes_) +
                             " bytes after its array would be lost; write to another file");
  }
}

Writer::Writer(const std::string& path, const Header& header, Temporary temporary)
    : DataFile(path), target_(follow_links(path)) {
  if (path.empty()) throw std::runtime_error("the name of the output file is empty");
  struct stat old {};
  replaces_ = ::stat(path.c_str(), &old) == 0;
  if (replaces_) require_regular(old, "cannot write " + path);
  // A rename would get past the old file's write protection.
  if (replaces_ ? ::access(path.c_str(), W_OK) != 0 : errno != ENOENT) fail("write");

  create(temporary);
  if (replaces_) {
    // Only root may give a file away, and some file systems have no owners or modes at all.
    constexpr auto same_owner = static_cast<uid_t>(-1);
    [[maybe_unused]] const bool owned = ::fchown(descriptor_, old.st_uid, old.st_gid) == 0 ||
                                        ::fchown(descriptor_, same_owner, old.st_gid) == 0;
    ::fchmod(descriptor_, old.st_mode & 0777);
  }

  const std::string start = format_header(header);
  const auto offset = static_cast<std::int64_t>(start.size());
  write(0, start.data(), offset);
  data_offset_ = offset;
#ifdef __linux__
  // A full disk is then met before the work. File systems that cannot reserve report it later.
  if (header.data_bytes() > 0 && ::fallocate(descriptor_, 0, offset, header.data_bytes()) != 0 &&
      (errno == ENOSPC || errno == EDQUOT || errno == EFBIG)) {
    fail("write");
  }
#endif
}

void Writer::create([[maybe_unused]] Temporary temporary) {
  const mode_t mode = replaces_ ? 0600 : 0666;
#ifdef O_TMPFILE
  // commit() names an anonymous file through /proc.
  if (temporary == Temporary::anonymous && ::access("/proc/self/fd", X_OK) == 0) {
    descriptor_ = ::open(folder_of(target_).c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode);
    if (descriptor_ >= 0) return;
  }
#endif
  std::string name = fresh_name();
  descriptor_ = ::open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode);
  if (descriptor_ < 0) fail("write");
  name_.own(std::move(name));
}

std::string Writer::fresh_name() const {
  const std::string stem = folder_of(target_) + ".layout-" + std::to_string(::getpid()) + "-";
  for (int attempt = 0;; ++attempt) {
    std::string name = stem + std::to_string(attempt) + ".tmp";
    if (::access(name.c_str(), F_OK) != 0) return name;
  }
}

void Writer::commit() {
  // The old contents may be the only copy, so the new ones reach the disk before they replace them.
  if (replaces_) sync();
  if (name_.path().empty()) {
    const std::string self = "/proc/self/fd/" + std::to_string(descriptor_);
    std::string name = fresh_name();
    if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      fail("write");
    }
    name_.own(std::move(name));
  }
  close();
  if (::rename(name_.path().c_str(), target_.c_str()) != 0) fail("write");
  name_.release();
}

Writer::TemporaryName::~TemporaryName() {
  if (!path_.empty()) ::unlink(path_.c_str());
  release();
}

void Writer::TemporaryName::own(std::string path) {
  path_ = std::move(path);
  removed_on_signal = path_.c_str();
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // A signal that is ignored, as under nohup, or already handled stays that way.
    struct sigaction current {};
    if (::sigaction(signal, nullptr, &current) == 0 && current.sa_handler == SIG_DFL) {
      std::signal(signal, remove_and_die);
    }
  }
}

void Writer::TemporaryName::release() {
  const char* own_path = path_.c_str();
  removed_on_signal.compare_exchange_strong(own_path, nullptr);
  path_.clear();
}

}  // namespace apps::npy
