#include <layout/transpose/host/caches.hpp>

#include <layout/transpose/base/refusal.hpp>

#include <algorithm>
#include <array>
#include <bitset>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#ifdef __APPLE__
#include <sys/sysctl.h>
#endif

namespace layout::detail::host {
namespace {

/// Sizes outside these ranges are the inventions of an emulator, or belong to a shared last level.
struct Plausible {
  Index least_kib, most_kib;
};
constexpr Plausible first_level{8, 256};
constexpr Plausible second_level{64, 8192};

std::string first_line(const std::string& path) {
  std::array<char, 512> line{};
  if (std::FILE* file = std::fopen(path.c_str(), "r")) {
    std::setvbuf(file, nullptr, _IONBF, 0);  // A call's memory is counted, this first one's too.
    if (std::fgets(line.data(), static_cast<int>(line.size()), file) == nullptr) line[0] = '\0';
    std::fclose(file);
  }
  return line.data();
}

/// The CPUs in a mask of hexadecimal words, such as "00000000,0000000f".
Index cpus_in(const std::string& mask) {
  Index count = 0;
  for (const char& digit : mask) {
    unsigned bits = 0;
    std::from_chars(&digit, &digit + 1, bits, 16);
    count += static_cast<Index>(std::bitset<4>(bits).count());
  }
  return count;
}

void take_override(const char* name, const Plausible& range, Index& bytes) {
  const char* text = std::getenv(name);
  if (text == nullptr || *text == '\0') return;
  const char* end = text + std::strlen(text);
  Index kib = 0;
  if (std::from_chars(text, end, kib).ptr != end || kib < range.least_kib || kib > range.most_kib) {
    throw Refusal(std::string(name) + " is '" + text + "'. Unset it, or set it to a number from " +
                  std::to_string(range.least_kib) + " to " + std::to_string(range.most_kib) + ".");
  }
  bytes = kib << 10;
}

void take_size(Index kib, const Plausible& range, Index& bytes) {
  if (kib >= range.least_kib && kib <= range.most_kib) bytes = kib << 10;
}

#ifdef __APPLE__
/// 0 for a name that this Mac does not know.
Index sysctl_number(const char* name) {
  Index value = 0;  // Some are shorter, and fill its low end.
  std::size_t size = sizeof value;
  return sysctlbyname(name, &value, &size, nullptr, 0) == 0 ? value : 0;
}

/// Level 0 is that of the fastest cores, several of which share a second-level cache.
void take_from_sysctl(Caches& found) {
  take_size(sysctl_number("hw.l1dcachesize") >> 10, first_level, found.first);
  take_size(sysctl_number("hw.l2cachesize") >> 10, second_level, found.second);
  take_size(sysctl_number("hw.perflevel0.l1dcachesize") >> 10, first_level, found.first);
  const Index cpus = std::max<Index>(sysctl_number("hw.perflevel0.cpusperl2"), 1);
  take_size((sysctl_number("hw.perflevel0.l2cachesize") >> 10) / cpus, second_level, found.second);
}
#endif

}  // namespace

Caches read_caches(const std::string& folder) {
  Caches found;
#ifdef __APPLE__
  take_from_sysctl(found);
#endif
  for (const char* index : {"/index0/", "/index1/", "/index2/", "/index3/"}) {
    const auto field = [&](const char* name) { return first_line(folder + index + name); };
    const std::string level = field("level");
    if ((level != "1\n" && level != "2\n") || field("type") == "Instruction\n") continue;
    // Up to two CPUs are the threads of one core, for which the tuning allows. More are a cluster.
    const Index cpus = cpus_in(field("shared_cpu_map"));
    const Index kib =
        std::strtol(field("size").c_str(), nullptr, 10) / std::max<Index>(cpus / 2, 1);
    const bool first = level == "1\n";
    take_size(kib, first ? first_level : second_level, first ? found.first : found.second);
  }
  take_override("LAYOUT_L1_KIB", first_level, found.first);
  take_override("LAYOUT_L2_KIB", second_level, found.second);
  return found;
}

Caches& caches() {
  static Caches machine = read_caches("/sys/devices/system/cpu/cpu0/cache");
  return machine;
}

}  // namespace layout::detail::host
