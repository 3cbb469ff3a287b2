#pragma once

#include <layout/transpose/host/passes/pass.hpp>
#include <layout/transpose/host/passes/vectors/slab_slots.hpp>

namespace layout::detail::host {

/// A matrix seen as one of longer elements: each is a bundle of `width` neighbours in a row.
struct Bundles {
  Step matrix;  ///< `batch` is 1.
  Index width;
  Index height;  ///< Of a slab: below the number of rows, and at most the bundles in a row.

  /// The first columns: those that fill no bundle, and one bundle more. That one keeps each
  /// stack clear of the place where it is taken apart.
  Index leftover_cols() const { return matrix.cols % width + width; }
  /// The last rows: at least one, into which the last slab may reach.
  Index leftover_rows() const { return (matrix.rows - 1) % height + 1; }

  /// What the core transposes. It starts after the first row's leftover columns, and keeps the
  /// matrix's pitch. So each row ends in the next one's leftover columns, which make one more
  /// bundle and the spare bytes. Those have been saved, and nothing reads them again.
  Slabs slabs() const {
    return {{(matrix.rows - 1) / height, height, matrix.cols / width, width * matrix.inner_bytes},
            matrix.cols % width * matrix.inner_bytes};
  }
};

/// Transposes a matrix of any extents by way of its bundles. A square tile of long elements has
/// long rows, so the vectors are longer and move faster. With 3 x 6, a width of 2 and a height of
/// 2:
///
///   a0 a1 (a2 a3)(a4 a5)     1. The leftovers, columns 0 and 1 and row c, go to the workspace.
///   b0 b1 (b2 b3)(b4 b5)     2. Another pass, the core, transposes the bundles. Each of their
///   c0 c1  c2 c3  c4 c5         columns becomes a stack: (a2 a3)(b2 b3), then (a4 a5)(b4 b5).
///
/// 3. From the last stack to the first, each is taken apart into `width` rows of the result. The
///    leftover rows complete them: a4 b4 c4, a5 b5 c5, and then a2 b2 c2, a3 b3 c3.
/// 4. The leftover columns become the first rows: a0 b0 c0, a1 b1 c1.
///
/// The rows of a stack start beyond its own end, so they overwrite only stacks that are done.
class BundlePass final : public Pass {
 public:
  /// `core` leaves the spare bytes of each slab where a SlabPass does.
  BundlePass(const Bundles& bundles, PassPointer core, int workers);

  /// What the leftovers take while the core runs.
  static Index lasting_bytes(const Bundles& bundles);
  /// The workspace apart from the core's.
  static Index workspace_bytes(const Bundles& bundles, int workers);

  Index workspace_bytes() const override;
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  bool absorb(const Fusion& fusion) override;
  std::string describe() const override;

 private:
  void reverse_parts() override { core_->reverse(); }

  Bundles bundles_;
  PassPointer core_;
  int workers_;
  Fusion fusion_;
};

}  // namespace layout::detail::host
