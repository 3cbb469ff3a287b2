#include "npy/header.hpp"

#include <cstdio>
#include <cstdlib>
#include <limits>
#include <optional>

namespace {

namespace npy = apps::npy;

// Room for any data, so that large shapes get past the check for truncation.
constexpr std::int64_t endless = std::numeric_limits<std::int64_t>::max();

void require(bool holds, const char* property) {
  if (holds) return;
  std::fprintf(stderr, "violated: %s\n", property);
  std::abort();
}

std::optional<npy::Header> accepted(std::string_view file, std::int64_t file_bytes) {
  try {
    npy::data_offset(file.substr(0, npy::preamble_bytes), static_cast<std::int64_t>(file.size()));
    return npy::parse_header(file, file_bytes);
  } catch (const npy::FormatError&) {
    return std::nullopt;
  }
}

void check(std::string_view file) {
  const auto size = static_cast<std::int64_t>(file.size());
  if (const auto header = accepted(file, size)) {
    require(
        header->data_bytes() >= 0 && header->data_bytes() <= size - npy::data_offset(file, size),
        "an accepted file holds all of its data");
  }
  const auto header = accepted(file, endless);
  if (!header || header->data_bytes() > endless / 2) return;

  const std::string written = npy::format_header(*header);
  require(written.size() % 64 == 0, "written data is aligned");
  const auto again = accepted(written, endless);
  require(again && again->shape == header->shape && again->type.descr == header->type.descr &&
              again->type.bytes == header->type.bytes &&
              again->fortran_order == header->fortran_order,
          "what is read survives being written");
  require(npy::describe_type(*header).find('\n') == std::string::npos, "a type fits one line");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view file(reinterpret_cast<const char*>(data), size);
  check(file);

  // Most changes to the text break its stated length, so try it with the right length as well.
  constexpr std::size_t text_start = 10;
  if (size > text_start && size <= 0xffff) {
    std::string repaired(file);
    repaired[8] = static_cast<char>((size - text_start) % 256);
    repaired[9] = static_cast<char>((size - text_start) / 256);
    check(repaired);
  }
  return 0;
}
