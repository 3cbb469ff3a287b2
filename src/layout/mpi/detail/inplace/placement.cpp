#include <layout/mpi/detail/inplace/placement.hpp>

namespace layout::mpi::detail {

Placement::Placement(const IndexBox& part, const IndexBox& whole, Index element_bytes)
    : run_(element_bytes) {
  Index stride = element_bytes;
  for (std::size_t axis = index_box_axes; axis-- > 0; stride *= whole.extents[axis]) {
    const Index extent = part.extents[axis];
    offset_ += (part.start[axis] - whole.start[axis]) * stride;
    if (extent == 1) continue;
    if (rank_ == 0 && stride == run_) {
      run_ *= extent;
    } else if (rank_ > 0 && stride == strides_[rank_ - 1] * extents_[rank_ - 1]) {
      extents_[rank_ - 1] *= extent;
    } else {
      extents_[rank_] = extent;
      strides_[rank_++] = stride;
    }
  }
}

Index Placement::bytes_below(Index offset) const {
  Index left = std::max<Index>(offset - offset_, 0);
  Index inner = run_;
  for (std::size_t axis = 0; axis < rank_; ++axis) inner *= extents_[axis];
  Index bytes = 0;
  for (std::size_t axis = rank_; axis-- > 0;) {
    const Index passed = left / strides_[axis];
    if (passed >= extents_[axis]) return bytes + inner;
    inner /= extents_[axis];
    bytes += passed * inner;
    left -= passed * strides_[axis];
  }
  return bytes + std::min(left, run_);
}

Placement::Stretch Placement::stretch_at(Index position) const {
  const Index within = position % run_;
  Index number = position / run_;
  Stretch stretch{offset_ + within, run_ - within, 1, run_};
  if (rank_ > 0 && within == 0) {
    stretch.runs = extents_[0] - number % extents_[0];
    stretch.pitch = strides_[0];
  }
  for (std::size_t axis = 0; axis < rank_; ++axis) {
    stretch.offset += number % extents_[axis] * strides_[axis];
    number /= extents_[axis];
  }
  return stretch;
}

}  // namespace layout::mpi::detail
