#pragma once

#include "files/data_file.hpp"
#include "npy/header.hpp"

namespace apps::npy {

/// A file whose array has been checked against the file's size.
class Reader : public InputFile {
 public:
  /// A .npy file.
  explicit Reader(const std::string& path);
  virtual ~Reader() = default;

  const Header& header() const { return header_; }

  /// Reads from the array's own bytes.
  virtual void read_array(std::int64_t offset, void* data, std::int64_t bytes) const {
    read(offset, data, bytes);
  }

  /// Throws if writing `output` would replace this file, and so destroy bytes that are not part of
  /// the array: further arrays saved to the same open file, or what surrounds raw binary.
  virtual void check_replaceable_by(const std::string& output) const;

  /// Warns of what may be a mistake, such as bytes after the array of a .npy file.
  virtual void mention_doubts() const;

 protected:
  /// A file with no header of its own.
  Reader(const std::string& path, Header header)
      : InputFile(path), header_(std::move(header)), raw_(true) {}

  Header header_;
  bool raw_ = false;
  std::int64_t other_bytes_ = 0;
};

}  // namespace apps::npy
