#include <layout/transpose/host/passes/tiles/skinny_pass.hpp>
#include <layout/transpose/host/simd/simd.hpp>

#include <algorithm>

namespace layout::detail::host {
namespace {

/// Room in front of each column in scratch for what it is handed.
Index head_room(const Step& step, Index height) {
  return whole_lines(step.cols * (step.rows % height) * step.inner_bytes);
}

Index scratch_pitch(const Step& step, Index height) {
  return padded_pitch(head_room(step, height) + height * step.inner_bytes);
}

/// One worker's slabs. Each copy is written for the forward direction, and turns round otherwise.
class SkinnyWorker {
 public:
  SkinnyWorker(const Step& step, Index height, bool backward, std::byte* data, std::byte* scratch,
               Range slabs)
      : step_(step),
        height_(height),
        leftover_(step.rows % height),
        vector_bytes_(height * step.inner_bytes),
        backward_(backward),
        data_(data),
        columns_{scratch + head_room(step, height), scratch_pitch(step, height)},
        vectors_{columns_.base, columns_.pitch - leftover_ * step.inner_bytes},
        slabs_(slabs) {}

  void sweep_forward() const {
    for (Index slab = slabs_.begin; slab < slabs_.end; ++slab) {
      Lookahead lookahead(region_of(slab + 1));
      transpose(slab, height_, lookahead);
      kernels()->copy_rows({vectors_, step_.cols, vector_bytes_}, {start_of(slab), vector_bytes_},
                           lookahead);
      carry_ends();
    }
    transpose_leftover();
  }

  void sweep_backward() const {
    transpose_leftover();
    for (Index slab = slabs_.end - 1; slab >= slabs_.begin; --slab) {
      Lookahead lookahead(region_of(slab - 1));
      carry_ends();
      kernels()->copy_rows({{start_of(slab), vector_bytes_}, step_.cols, vector_bytes_}, vectors_,
                           lookahead);
      transpose(slab, height_, lookahead);
    }
  }

  /// Gives the ends of the last slab's columns to the vectors that start with them.
  void hand_over() const {
    for (Index col = 0; col < step_.cols; ++col) {
      if (!is_last()) {
        copy(vectors_[col], start_of(slabs_.end) + col * vector_bytes_, shift(col));
      } else if (col + 1 < step_.cols) {
        copy(vectors_[col], data_ + (col + 1) * vector_bytes_, shift(col + 1));
      } else {
        copy(vectors_[col], start_of(slabs_.end), shift(col + 1));
      }
    }
  }

 private:
  bool is_last() const { return slabs_.end == step_.rows / height_; }
  Index shift(Index col) const { return col * leftover_ * step_.inner_bytes; }
  std::byte* start_of(Index slab) const { return data_ + slab * step_.cols * vector_bytes_; }

  Region region_of(Index slab) const {
    if (slab < slabs_.begin || slab >= slabs_.end) return {};
    return {{start_of(slab)}, 1, step_.cols * vector_bytes_};
  }

  void copy(std::byte* from, std::byte* to, Index bytes) const {
    move_bytes(from, to, bytes, backward_);
  }

  void carry_ends() const {
    for (Index col = 1; col < step_.cols; ++col) {
      copy(vectors_[col] + vector_bytes_, vectors_[col], shift(col));
    }
  }

  void transpose(Index slab, Index rows, Lookahead& lookahead) const {
    const Rows records{start_of(slab), step_.cols * step_.inner_bytes};
    copy_transposed({records, columns_, rows, step_.cols, step_.inner_bytes}, backward_, lookahead);
  }

  void transpose_leftover() const {
    Lookahead none;
    if (is_last()) transpose(slabs_.end, leftover_, none);
  }

  Step step_;
  Index height_;
  Index leftover_;
  Index vector_bytes_;
  bool backward_;
  std::byte* data_;
  Rows columns_;
  /// The columns in scratch, each with what it was handed in front of it.
  Rows vectors_;
  Range slabs_;
};

}  // namespace

SkinnyPass::SkinnyPass(const Step& step, Index height, int workers)
    : step_(step),
      height_(height),
      workers_(static_cast<int>(std::min<Index>(workers, step.rows / height))) {}

Index SkinnyPass::workspace_bytes(const Step& step, Index height, int workers) {
  return workers * whole_lines(step.cols * scratch_pitch(step, height));
}

void SkinnyPass::run(const Workers& workers, std::byte* data, std::byte* workspace) const {
  const auto on_all = [&](void (SkinnyWorker::*task)() const) {
    workers.run("layout::skinny", workers_, [&](int worker) {
      const SkinnyWorker tools(step_, height_, backward(), data,
                               workspace + workspace_bytes(step_, height_, worker),
                               share(step_.rows / height_, worker, workers_));
      (tools.*task)();
    });
  };
  if (!backward()) on_all(&SkinnyWorker::sweep_forward);
  on_all(&SkinnyWorker::hand_over);
  if (backward()) on_all(&SkinnyWorker::sweep_backward);
}

std::string SkinnyPass::describe() const {
  return "transpose " + std::to_string(step_.rows / height_) + " slabs of " +
         std::to_string(height_) + " x " + std::to_string(step_.cols) + " elements of " +
         std::to_string(step_.inner_bytes) + " bytes, with " +
         std::to_string(step_.rows % height_) + " leftover rows\n";
}

}  // namespace layout::detail::host
