#include "layout-convert/passes.hpp"

#include "common/memory.hpp"
#include "common/program.hpp"

#include <cstring>

namespace apps::convert {
namespace {

// Long transfers are cut to this size, to move the progress line and to share reads among threads.
constexpr Index transfer_bytes = 8 << 20;

// Pass 2 reads on as many threads as can have this much of the staging memory each.
constexpr Index staging_per_lane = 128 << 10;

/// Reads a range of a file from start to end, in large reads however little is asked for at a time.
class StagedReader {
 public:
  StagedReader(const DataFile& file, Index offset, Index bytes, std::byte* staging, Index capacity)
      : file_(file),
        offset_(offset),
        end_(offset + bytes),
        staging_(staging),
        capacity_(capacity) {}

  void read(std::byte* data, Index bytes) {
    while (bytes > 0) {
      if (used_ == filled_) refill();
      const Index count = std::min(bytes, filled_ - used_);
      std::memcpy(data, staging_ + used_, static_cast<std::size_t>(count));
      used_ += count;
      data += count;
      bytes -= count;
    }
  }

 private:
  void refill() {
    filled_ = std::min(capacity_, end_ - offset_);
    file_.read(offset_, staging_, filled_);
    offset_ += filled_;
    used_ = 0;
  }

  const DataFile& file_;
  Index offset_, end_;
  std::byte* staging_;
  Index capacity_;
  Index filled_ = 0, used_ = 0;
};

class Passes {
 public:
  Passes(const Movement& movement, const Route& route, const DataFile& output)
      : movement_(movement),
        route_(route),
        output_(output),
        result_(whole(permuted(movement.extents, movement.axes))),
        buffer_(route.buffer_bytes()),
        progress_("converting", volume(movement.extents) * (route.two_passes() ? 3 : 2)) {}

  void permute_tiles(const npy::Reader& input, const PermuteTile& permute, const Workers& workers) {
    const Slice source = whole(movement_.extents);
    for_each_part(source, route_.tile, [&](const Slice& tile) {
      std::byte* next = buffer_.data();
      for_each_run(tile, source, [&](Index offset, Index bytes) {
        workers.for_each_chunk(bytes, transfer_bytes, [&](int /*worker*/, Index done, Index count) {
          input.read_array(offset + done, next + done, count);
          progress_.advance(count);
        });
        next += bytes;
      });
      if (tile.size.size() > 1) permute(buffer_.data(), tile.size);
      write_tile({permuted(tile.first, movement_.axes), permuted(tile.size, movement_.axes)});
    });
  }

  void order_slabs(const Workers& workers) {
    const Buffer staging(route_.staging);
    const Index lanes = std::clamp<Index>(route_.staging / staging_per_lane, 1, workers.count);
    const Index capacity = route_.staging / lanes;
    for_each_part(result_, route_.slab, [&](const Slice& slab) {
      const Index bytes = volume(slab.size);
      const Index share = (bytes - 1) / lanes + 1;
      workers.for_each_chunk(bytes, share, [&](int /*worker*/, Index first, Index count) {
        gather(slab, first, first + count, staging.data() + first / share * capacity, capacity);
      });
      write(volume_before(slab, result_), buffer_.data(), bytes);
    });
  }

 private:
  // Reads into their places those pieces of a slab that start between two of its bytes.
  void gather(const Slice& slab, Index first, Index end, std::byte* staging, Index capacity) {
    const Index start = volume_before(slab, result_);
    std::optional<StagedReader> pieces;
    for_each_part(slab, permuted(route_.tile, movement_.axes), [&](const Slice& piece) {
      const Index position = volume_before(piece, slab);
      if (position < first || position >= end) return;
      if (!pieces) {
        pieces.emplace(output_, start + position, volume(slab.size) - position, staging, capacity);
      }
      for_each_run(piece, slab, [&](Index offset, Index bytes) {
        pieces->read(buffer_.data() + offset, bytes);
      });
    });
  }

  void write_tile(const Slice& tile) {
    const std::byte* next = buffer_.data();
    const auto write_next = [&](Index offset, Index bytes) {
      write(offset, next, bytes);
      next += bytes;
    };
    if (!route_.two_passes()) {
      for_each_run(tile, result_, write_next);
      return;
    }
    // Slabs are consecutive ranges of the output, so their pieces are consecutive in the tile.
    // Within a slab, pieces are stored in the order in which order_slabs() visits them.
    for_each_part(tile, route_.slab, [&](const Slice& piece) {
      const Slice slab = cell_around(piece, route_.slab, result_.size);
      write_next(volume_before(slab, result_) + volume_before(piece, slab), volume(piece.size));
    });
  }

  void write(Index offset, const std::byte* data, Index bytes) {
    for (Index done = 0; done < bytes; done += transfer_bytes) {
      const Index count = std::min(transfer_bytes, bytes - done);
      output_.write(offset + done, data + done, count);
      progress_.advance(count);
    }
  }

  const Movement& movement_;
  const Route& route_;
  const DataFile& output_;
  Slice result_;
  Buffer buffer_;
  Progress progress_;
};

}  // namespace

void run_passes(const Movement& movement, const Route& route, const npy::Reader& input,
                const DataFile& output, const PermuteTile& permute, const Workers& workers) {
  if (volume(movement.extents) == 0) return;
  Passes passes(movement, route, output);
  passes.permute_tiles(input, permute, workers);
  if (route.two_passes()) passes.order_slabs(workers);
}

}  // namespace apps::convert
