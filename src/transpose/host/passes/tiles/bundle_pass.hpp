#pragma once

#include <layout/transpose/host/passes/pass.hpp>
#include <layout/transpose/host/passes/vectors/slab_slots.hpp>

namespace layout::detail::host {

/// A matrix seen as one of longer elements: each is a bundle of `width` neighbours in a row.
struct Bundles {
  Step matrix;  ///< `batch` is 1.
  Index width;
  Index height;  ///< Of a slab: below the number of rows, and at most the bundles in a row.

  /// The first columns: those that fill no bundle, and one bundle more. That one keeps each row of
  /// bundles clear of the place where it is taken apart.
  Index leftover_cols() const { return matrix.cols % width + width; }
  /// The last rows: at least one, into which the last slab may reach.
  Index leftover_rows() const { return (matrix.rows - 1) % height + 1; }

  /// They start after the first row's leftover columns. The last bundle of each row and its spare
  /// bytes are thus the next row's leftover columns, and count for nothing.
  Slabs slabs() const {
    return {{(matrix.rows - 1) / height, height, matrix.cols / width, width * matrix.inner_bytes},
            matrix.cols % width * matrix.inner_bytes};
  }
};

/// Transposes a matrix of any extents by way of its bundles. A square tile of long elements has
/// long rows, so those are transposed faster.
///
/// It sets the leftovers aside, and has another pass transpose `Bundles::slabs`. Then it takes each
/// row of bundles apart into `width` rows of the result, and puts the leftovers in.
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
