#include "npy/file.hpp"

#include "common/program.hpp"

#include <algorithm>

namespace apps::npy {

Reader::Reader(const std::string& path) : InputFile(path) {
  const std::int64_t size = file_bytes();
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
    fail("read", error.what());
  }
  other_bytes_ = size - data_offset_ - header_.data_bytes();
}

void Reader::check_replaceable_by(const std::string& output) const {
  if (other_bytes_ == 0 || !same_file(path_, output)) return;
  fail("replace", "the " + std::to_string(other_bytes_) + " bytes " + (raw_ ? "around" : "after") +
                      " its array would be lost; write to another file");
}

void Reader::mention_doubts() const {
  if (other_bytes_ == 0) return;
  log_warning("ignoring " + std::to_string(other_bytes_) + " bytes after the array in " + path_);
}

}  // namespace apps::npy
