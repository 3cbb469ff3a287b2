#pragma once

#include "npy/file.hpp"
#include "six-step-fft-mpi/world.hpp"

#include <optional>

namespace apps {

/// One .npy file that all ranks write, on a file system that they share. Every call is collective.
class SharedOutput {
 public:
  SharedOutput(const World& world, const std::string& path, const npy::Header& header)
      : world_(world) {
    world.together([&] {
      if (world.is_root()) owner_.emplace(path, header, npy::Writer::Temporary::named);
    });
    const std::string temporary = World::text_of(0, owner_ ? owner_->temporary_path() : "");
    const std::int64_t data_offset = World::value_of(0, owner_ ? owner_->data_offset() : 0);
    world.together([&] { file_.emplace(temporary, data_offset); });
  }

  /// Writes this rank's one part.
  void write(std::int64_t offset, const void* data, std::int64_t bytes) {
    world_.together([&] {
      file_->write(offset, data, bytes);
      file_->sync();
      file_->close();
    });
  }

  void commit() {
    world_.together([&] {
      if (owner_) owner_->commit();
    });
  }

 private:
  const World& world_;
  std::optional<npy::Writer> owner_;
  std::optional<npy::DataFile> file_;
};

}  // namespace apps
