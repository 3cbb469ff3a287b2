#pragma once

#include <layout/transpose/geometry/tile_grid.hpp>
#include <layout/transpose/host/passes/copies/copy_pass.hpp>

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace layout::detail {

/// A strided copy between a device and host memory that the device cannot reach.
///
/// It goes tile by tile through two buffers of pinned host memory. The device's kernel permutes a
/// tile as it sends it across the bus, while the host's threads copy the neighbouring tile between
/// the other buffer and their array.
class Relay {
 public:
  /// Queues a kernel on the device.
  using Kernel = std::function<void(std::byte* to, const std::byte* from)>;

  struct Device {
    bool is_source;
    std::function<Kernel(const StridedCopy&)> plan;
    std::function<void()> fence;
    bool reads_destination = false;  ///< Its kernels need what was there before.
  };

  /// `copy` is not empty. Throws Refusal when `limit` cannot hold two elements.
  Relay(const StridedCopy& copy, Device device, int threads, std::size_t limit);

  Index staging_bytes() const { return 2 * buffer_bytes_; }
  std::string describe() const;

  /// Returns when the copy is complete. Both sides can reach `staging`.
  void run(const Workers& workers, std::byte* to, const std::byte* from, std::byte* staging) const;

 private:
  Device device_;
  TileGrid tiles_;
  Index buffer_bytes_;
  std::vector<Kernel> on_device_;  ///< For each form of tile.
  std::vector<host::CopyPass> on_host_;
  std::vector<host::CopyPass> loading_;  ///< Of the host's old elements, where those are needed.
};

}  // namespace layout::detail
