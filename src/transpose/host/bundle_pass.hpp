#pragma once

#include <layout/transpose/host/pass.hpp>
#include <layout/transpose/host/slab_slots.hpp>

namespace layout::detail::host {

/// A matrix seen as one of longer elements: each is a bundle of `width` neighbours in a row.
struct Bundles {
  Step matrix;  ///< `batch` is 1.
  Index width;
  Index height;  ///< Of a slab.

  /// The rows that fill whole slabs, with the elements that fill no bundle as their spare bytes.
  Slabs slabs() const {
    return {{matrix.rows / height, height, matrix.cols / width, width * matrix.inner_bytes},
            matrix.cols % width * matrix.inner_bytes};
  }

  /// Whether the leftover rows outweigh the leftover columns. Every bundle then ends up no further
  /// left than it was, which the pass relies on.
  bool spread_out() const {
    const Index strip = matrix.rows % height;
    const Index spare = matrix.cols % width;
    return strip * (matrix.cols - spare) >= spare * (matrix.rows - strip);
  }
};

/// Transposes a matrix of any extents by way of its bundles. A square tile of long elements has
/// long rows, so those are transposed faster.
///
/// It sets the leftover columns aside, and has another pass transpose `Bundles::slabs`. Then it
/// takes each row of bundles apart into `width` rows, and appends the leftover rows to those.
class BundlePass final : public Pass {
 public:
  /// `core` leaves the spare bytes of each slab where a SlabPass does.
  BundlePass(const Bundles& bundles, PassPointer core, int workers);

  /// What the leftover columns take while the core runs.
  static Index lasting_bytes(const Bundles& bundles);
  /// The workspace apart from the core's.
  static Index workspace_bytes(const Bundles& bundles, int workers);

  Index workspace_bytes() const override;
  void run(const Workers& workers, std::byte* data, std::byte* workspace) const override;
  void reverse() override;
  std::string describe() const override;

 private:
  Bundles bundles_;
  PassPointer core_;
  int workers_;
  bool backward_ = false;
};

}  // namespace layout::detail::host
