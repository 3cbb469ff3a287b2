#include <layout/transpose/host/simd/lookahead.hpp>

namespace layout::detail::host {

bool Lookahead::start_rows() {
  for (; queue_ < queues_.size(); ++queue_) {
    RowQueue& queue = queues_[queue_];
    const Region& region = queue.region;
    const Index left = std::min(queue.end, region.count) - queue.skipped;
    if (left <= 0 || region.bytes == 0) continue;
    const auto row = [&](Index k) {
      const Index nth = queue.skipped + k;
      return region.rows[queue.last_row_first ? region.count - 1 - nth : nth];
    };
    at_ = 0;
    if (left >= rows_at_once) {
      bytes_ = region.bytes;
      for (Index k = 0; k < rows_at_once; ++k) rows_[k] = row(k);
      queue.skipped += rows_at_once;
    } else {
      // A row on its own is followed in several parts.
      bytes_ = ceil_div(region.bytes, rows_at_once);
      for (Index k = 0; k < rows_at_once; ++k) {
        rows_[k] = row(0) + std::min(k * bytes_, region.bytes - bytes_);
      }
      ++queue.skipped;
    }
    return true;
  }
  return false;
}

}  // namespace layout::detail::host
