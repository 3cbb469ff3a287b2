#include "files/access.hpp"

#include <unistd.h>
#ifdef __linux__
#include <linux/limits.h>
#include <sys/xattr.h>
#endif

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <optional>
#include <stdexcept>

namespace apps {
namespace {

using Warnings = std::vector<std::string>;

[[noreturn]] void refuse_to_lose(const std::string& path, const std::string& what) {
  throw std::runtime_error("cannot replace " + path + ": " + what + "; write to another file");
}

bool is_acl(const std::string& name) {
  return name.rfind("system.", 0) == 0 && name.find("acl") != std::string::npos;
}

#ifdef __linux__

constexpr const char* posix_acl = "system.posix_acl_access";

// The result of a call that fills a buffer, unless it fails.
template <class Fill>
std::optional<std::string> filled_by(const Fill& fill) {
  std::string bytes(XATTR_SIZE_MAX, '\0');
  const ssize_t size = fill(bytes.data(), bytes.size());
  if (size < 0) return std::nullopt;
  return bytes.substr(0, static_cast<std::size_t>(size));
}

// The ACLs come last, since they can take away the right to set the others.
std::vector<std::string> attribute_names(const std::string& path) {
  const auto list = filled_by(
      [&](char* data, std::size_t size) { return ::listxattr(path.c_str(), data, size); });
  if (!list && errno != ENOTSUP && errno != ENOSYS) {
    refuse_to_lose(path, std::string("its attributes cannot be read: ") + std::strerror(errno));
  }
  std::vector<std::string> names;
  for (std::size_t at = 0; list && at < list->size(); at += names.back().size() + 1) {
    names.emplace_back(list->c_str() + at);
  }
  std::stable_partition(names.begin(), names.end(),
                        [](const std::string& name) { return !is_acl(name); });
  return names;
}

bool copy_attribute(const std::string& path, const char* name, int descriptor) {
  const auto value = filled_by(
      [&](char* data, std::size_t size) { return ::getxattr(path.c_str(), name, data, size); });
  if (!value) return errno == ENODATA;
  // A security label that is right already may be one that this user cannot set.
  return value == filled_by([&](char* data, std::size_t size) {
           return ::fgetxattr(descriptor, name, data, size);
         }) ||
         ::fsetxattr(descriptor, name, value->data(), value->size(), 0) == 0;
}

void keep_attributes(const std::string& path, const std::vector<std::string>& names, int descriptor,
                     Warnings& warnings) {
  // The new file may have inherited an ACL from its folder.
  if (::fgetxattr(descriptor, posix_acl, nullptr, 0) > 0 &&
      ::fremovexattr(descriptor, posix_acl) != 0) {
    refuse_to_lose(path, "the default ACL of its folder cannot be removed from the new file");
  }
  for (const std::string& name : names) {
    // These vouch for the old contents, and the kernel drops or renews them on any write.
    if (name == "security.capability" || name == "security.ima" || name == "security.evm") continue;
    if (copy_attribute(path, name.c_str(), descriptor)) continue;
    const std::string cause = std::strerror(errno);
    std::string loss = "its attribute ";
    loss.append(name).append(" cannot be kept (").append(cause).append(")");
    // Other names are a file system's own records, such as the stripes of Lustre.
    if (is_acl(name) || name.rfind("user.", 0) == 0 || name.rfind("security.", 0) == 0) {
      refuse_to_lose(path, loss);
    }
    warnings.push_back(loss.insert(0, path + ": "));
  }
}

#else

std::vector<std::string> attribute_names(const std::string& /*path*/) {
  return {};
}

void keep_attributes(const std::string& /*path*/, const std::vector<std::string>& /*names*/,
                     int /*descriptor*/, Warnings& /*warnings*/) {}

#endif

struct stat status_of(const std::string& path, int descriptor) {
  struct stat status {};
  if (::fstat(descriptor, &status) != 0) refuse_to_lose(path, std::strerror(errno));
  return status;
}

// Only root can give a file away, and only a member can give it to a group. A change of hands is
// harmless where the mode makes no difference between the old hands and the new.
void keep_owners(const std::string& path, const struct stat& old, bool has_acl, int descriptor,
                 Warnings& warnings) {
  [[maybe_unused]] const bool given = ::fchown(descriptor, old.st_uid, old.st_gid) == 0 ||
                                      ::fchown(descriptor, static_cast<uid_t>(-1), old.st_gid) == 0;
  const struct stat now = status_of(path, descriptor);
  const auto rights = [&](int shift) { return old.st_mode >> shift & 7; };
  const auto lose = [&](const char* role, unsigned id, bool harmless) {
    const std::string loss = std::string("its ") + role + " " + std::to_string(id) +
                             " cannot be kept by user " + std::to_string(::geteuid());
    if (has_acl || !harmless) refuse_to_lose(path, loss + ", which would change who has access");
    warnings.push_back(path + ": " + loss + "; the mode stays");
  };
  if (now.st_gid != old.st_gid) lose("group", old.st_gid, rights(3) == rights(0));
  if (now.st_uid != old.st_uid) {
    const bool wrote_as_member = (old.st_mode & S_IWOTH) == 0;
    lose("owner", old.st_uid,
         rights(6) == rights(3) && (wrote_as_member || rights(6) == rights(0)));
  }
}

}  // namespace

std::vector<std::string> keep_access(const std::string& path, const struct stat& old,
                                     int descriptor) {
  Warnings warnings;
  const std::vector<std::string> names = attribute_names(path);
  // Every file on NFS 4 lists an ACL, if only one that restates its mode.
  const bool has_acl = std::any_of(names.begin(), names.end(), [](const std::string& name) {
    return is_acl(name) && name.rfind("system.nfs4_", 0) != 0;
  });
  ::fchmod(descriptor, S_IRUSR | S_IWUSR);
  keep_owners(path, old, has_acl, descriptor, warnings);
  keep_attributes(path, names, descriptor, warnings);

  // The group's bits are an ACL's mask, so they wait for the ACL, which sets the mode by itself.
  const auto mode_is_kept = [&] {
    return ((status_of(path, descriptor).st_mode ^ old.st_mode) & 0777) == 0;
  };
  if (!mode_is_kept()) ::fchmod(descriptor, old.st_mode & 0777);
  if (!mode_is_kept()) refuse_to_lose(path, "its mode cannot be kept");
  return warnings;
}

}  // namespace apps
