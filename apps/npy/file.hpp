#pragma once

#include "npy/header.hpp"

namespace apps::npy {

/// An open file, addressed in bytes from the start of its array data. Reads and writes are
/// complete or throw, and several threads may make them at once.
class DataFile {
 public:
  /// Joins in writing a file that a Writer in another process has created.
  DataFile(const std::string& temporary_path, std::int64_t data_offset);
  DataFile(const DataFile&) = delete;
  DataFile& operator=(const DataFile&) = delete;
  ~DataFile();

  void read(std::int64_t offset, void* data, std::int64_t bytes) const;
  void write(std::int64_t offset, const void* data, std::int64_t bytes) const;

  /// Waits until what was written is on the disk.
  void sync() const;

  /// Network file systems report a failed write only here.
  void close();

  const std::string& path() const { return path_; }
  std::int64_t data_offset() const { return data_offset_; }

 protected:
  explicit DataFile(std::string path) : path_(std::move(path)) {}

  /// Throws with the cause that errno holds.
  [[noreturn]] void fail(const char* action) const;

  std::string path_;
  int descriptor_ = -1;
  std::int64_t data_offset_ = 0;
};

/// A .npy file whose header has been checked, against the file's size as well.
class Reader : public DataFile {
 public:
  explicit Reader(const std::string& path);

  const Header& header() const { return header_; }

  /// Bytes after the array, such as further arrays saved to the same open file.
  std::int64_t trailing_bytes() const { return trailing_bytes_; }

  /// Throws if writing `output` would replace this file and so destroy its trailing bytes.
  void check_replaceable_by(const std::string& output) const;

 private:
  Header header_;
  std::int64_t trailing_bytes_ = 0;
};

/// A new .npy file. It takes its name in commit(); until then any file of that name is untouched.
class Writer : public DataFile {
 public:
  enum class Temporary {
    anonymous,  ///< Has no name where the file system allows, so that a kill leaves nothing.
    named,      ///< Can be opened by other processes, at temporary_path().
  };

  /// Writes the header and reserves the disk space of the data.
  Writer(const std::string& path, const Header& header, Temporary temporary = Temporary::anonymous);

  const std::string& temporary_path() const { return name_.path(); }
  void commit();

 private:
  /// Removes the temporary file on an exception, and on SIGINT, SIGTERM and SIGHUP.
  class TemporaryName {
   public:
    TemporaryName() = default;
    TemporaryName(const TemporaryName&) = delete;
    TemporaryName& operator=(const TemporaryName&) = delete;
    ~TemporaryName();

    void own(std::string path);
    void release();
    const std::string& path() const { return path_; }

   private:
    std::string path_;
  };

  void create(Temporary temporary);
  std::string fresh_name() const;

  std::string target_;  ///< The path with symbolic links followed.
  bool replaces_ = false;
  TemporaryName name_;
};

}  // namespace apps::npy
