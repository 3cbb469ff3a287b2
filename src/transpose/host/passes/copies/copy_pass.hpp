#pragma once

#include <layout/transpose/base/workers.hpp>
#include <layout/transpose/geometry/tile_grid.hpp>
#include <layout/transpose/host/passes/copies/loop_copy.hpp>
#include <layout/transpose/host/passes/copies/tile_copier.hpp>

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace layout::detail::host {

/// A strided copy between two arrays in one trip over each. Workers take consecutive tiles, and
/// prefetch the next while they copy one.
class CopyPass {
 public:
  /// Copies nothing.
  CopyPass() = default;
  CopyPass(const StridedCopy& copy, const TileGrid::Wish& wish, const Delivery& delivery,
           int workers);
  /// As loops over the whole, without tiles.
  CopyPass(const StridedCopy& copy, const Conversion& each, bool from_memory, int workers)
      : loops_(std::in_place, copy, each, from_memory),
        tile_bytes_(volume(copy.axes) * copy.from_bytes),
        workers_(workers) {}

  Index workspace_bytes() const { return tables_[forms_.size()]; }

  /// `workspace` starts on a cache line. Nothing is allocated, and nothing can fail.
  void run(const Workers& workers, std::byte* to, const std::byte* from,
           std::byte* workspace) const;

  std::string describe() const;

 private:
  void run_share(int worker, std::byte* to, const std::byte* from, std::byte* workspace) const;

  Delivery delivery_;
  Offsets origin_{0, 0};  ///< Of the element that the tiles count from.
  std::optional<LoopCopy> loops_;
  std::optional<TileGrid> tiles_;
  std::vector<TileCopier> forms_;
  std::array<Index, TileGrid::most_forms + 1> tables_{};  ///< Where those of each form start.
  Index tile_bytes_ = 0;
  int workers_ = 0;
};

}  // namespace layout::detail::host
