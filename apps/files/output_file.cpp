#include "files/output_file.hpp"

#include "common/process.hpp"
#include "common/program.hpp"
#include "common/system_files.hpp"
#include "common/text.hpp"
#include "files/access.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <utility>

namespace apps {
namespace {

std::string absolute_path(const std::string& path) {
  char resolved[PATH_MAX];
  return ::realpath(path.c_str(), resolved) != nullptr ? resolved : path;
}

bool is_append_only([[maybe_unused]] const std::string& path) {
#ifdef STATX_ATTR_APPEND
  struct statx status {};
  return ::statx(AT_FDCWD, path.c_str(), 0, 0, &status) == 0 &&
         (status.stx_attributes & STATX_ATTR_APPEND) != 0;
#else
  return false;
#endif
}

}  // namespace

void check_output_name(const std::string& path) {
  if (path.empty()) throw std::runtime_error("the name of the output file is empty");
  if (path == "-") {
    throw std::runtime_error(
        "cannot write to '-': the output is written out of order and then renamed, which standard "
        "output does not allow; name a file, or write ./- for one called '-'");
  }
}

void check_array_name(const std::string& path, const std::string& fitting_ending) {
  constexpr std::string_view other_formats =
      " npz zip gz tgz bz2 xz zst lz4 7z tar h5 hdf hdf5 he5 h5ad nc nc4 cdf grib grib2 grb zarr bp"
      " mat jld jld2 rds pkl pickle pt pth safetensors onnx parquet arrow feather fits fit nii nrrd"
      " mha mrc dcm vtk vti vtu tif tiff png jpg jpeg bmp gif exr wav mtx csv tsv txt json xml yaml"
      " xls xlsx ";
  check_output_name(path);
  const auto check = [&](const std::string& target) {
    const std::string name = name_of(target);
    const std::size_t dot = name.rfind('.');
    if (dot == std::string::npos) return;
    const std::string ending = lower_case(name.substr(dot + 1));
    if (other_formats.find(" " + ending + " ") == std::string_view::npos) return;
    throw std::runtime_error("cannot write " + target + ": its name promises the format ." +
                             ending + ", which is not written here; name a " + fitting_ending +
                             " file");
  };
  check(path);
  check(follow_links(path));
}

OutputFile::OutputFile(const std::string& path, const std::string& header, std::int64_t data_bytes,
                       Temporary temporary)
    : DataFile(path), target_(follow_links(path)) {
  check_output_name(path);
  const std::optional<struct stat> old = old_file();
  // A rename would get past the old file's write protection.
  if (old && ::access(path.c_str(), W_OK) != 0) fail("write");
  create(temporary, old ? 0600 : 0666);
  if (old) {
    check_replaceable(*old);
    for (const std::string& warning : keep_access(path, *old, descriptor_)) log_warning(warning);
    if (old->st_nlink > 1) {
      log_warning(path + " has " + std::to_string(old->st_nlink) +
                  " hard links, which will be split: its other names keep the old contents");
    }
  }

  const auto offset = static_cast<std::int64_t>(header.size());
  write(0, header.data(), offset);
  data_offset_ = offset;
#ifdef __linux__
  // A full disk is then met before the work. File systems that cannot reserve report it later.
  if (data_bytes > 0 && ::fallocate(descriptor_, 0, offset, data_bytes) != 0 &&
      (errno == ENOSPC || errno == EDQUOT || errno == EFBIG)) {
    fail("write");
  }
#endif
}

std::optional<struct stat> OutputFile::old_file() const {
  struct stat old {};
  if (::stat(path_.c_str(), &old) == 0) {
    require_regular("write", old.st_mode);
    return old;
  }
  // These are the folder's fault, if anyone's, which create() finds out.
  if (errno != ENOENT && errno != EACCES && errno != ENOTDIR) fail("write");
  return std::nullopt;
}

void OutputFile::blame_folder(const std::string& fault) const {
  fail("write", "the folder " + absolute_path(folder_of(target_)) + " " + fault);
}

void OutputFile::create([[maybe_unused]] Temporary temporary, mode_t mode) {
  if (is_append_only(folder_of(target_))) blame_folder("is append-only, which forbids renaming");
  std::string name = fresh_name();
#ifdef O_TMPFILE
  // commit() names an anonymous file through /proc.
  if (temporary == Temporary::anonymous && ::access("/proc/self/fd", X_OK) == 0) {
    descriptor_ = ::open(folder_of(target_).c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode);
    if (descriptor_ >= 0) return;
  }
#endif
  descriptor_ = ::open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode);
  if (descriptor_ < 0) blame_folder(std::string("takes no new file: ") + std::strerror(errno));
  name_.own(std::move(name));
}

void OutputFile::check_replaceable(const struct stat& old) const {
  if (!same_file(path_, target_)) fail("replace", "it is a link to a file that has no name");
  if (is_append_only(target_)) fail("replace", "it is append-only");
  const std::string place = absolute_path(target_);
  for (const Mount& mount : mounts_in("/proc/self/mountinfo")) {
    if (mount.point == place) fail("replace", "it is a mount point; mount its folder instead");
  }
  // Whoever can give a file away is privileged, and exempt.
  struct stat folder {};
  if (::stat(folder_of(target_).c_str(), &folder) == 0 && (folder.st_mode & S_ISVTX) != 0 &&
      folder.st_uid != ::geteuid() && old.st_uid != ::geteuid() &&
      ::fchown(descriptor_, old.st_uid, static_cast<gid_t>(-1)) != 0) {
    blame_folder("is sticky, so only the file's owner can replace it");
  }
}

std::string OutputFile::fresh_name() const {
  const std::string stem = folder_of(target_) + ".layout-" + std::to_string(::getpid()) + "-";
  for (int attempt = 0;; ++attempt) {
    std::string name = stem + std::to_string(attempt) + ".tmp";
    if (::access(name.c_str(), F_OK) == 0) continue;
    if (errno == ENAMETOOLONG) blame_folder("has too long a path for a temporary file");
    return name;
  }
}

void OutputFile::commit() {
  // The old contents may be the only copy, so the new ones reach the disk before they replace them.
  if (old_file()) sync();
  pass_point_of_no_return();
  // The file may have appeared, or been closed to others, while the work went on.
  if (const auto old = old_file()) keep_access(path_, *old, descriptor_);
  if (name_.path().empty()) {
    const std::string self = "/proc/self/fd/" + std::to_string(descriptor_);
    std::string name = fresh_name();
    if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      fail("write");
    }
    name_.own(std::move(name));
  }
  // Network file systems report a failed write only on closing.
  if (::close(std::exchange(descriptor_, -1)) != 0) fail("write");
  if (::rename(name_.path().c_str(), target_.c_str()) != 0) fail("write");
  name_.release();
}

}  // namespace apps
