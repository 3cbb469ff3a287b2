#pragma once
// The checks of a copy's two Views. Everything here throws Refusal.

#include <layout/detail/operand.hpp>
#include <layout/mpi/detail/request/box_request.hpp>
#include <layout/transpose/geometry/strided_copy.hpp>

#include <cstddef>

namespace layout::mpi::detail {

/// What the engine knows of a View that a copy reads or writes.
struct CopyOperand {
  /// Who can touch its memory: the execution space, or else the host, or neither.
  enum class Reach { space, host, none };

  layout::detail::Operand operand;
  std::byte* data;
  Reach reach = Reach::space;
};

/// In bytes, along the axes of an IndexBox.
Coordinates strides_of(const layout::detail::Shape& shape);

/// Remembers which kind of Views a copy was planned for.
class PlannedOperands {
 public:
  /// Checks that the Views fit this rank's boxes.
  PlannedOperands(const BoxRequest& request, const CopyOperand& dst, const CopyOperand& src);

  void check_match(const CopyOperand& dst, const CopyOperand& src) const;
  void check_apart(const CopyOperand& dst, const CopyOperand& src) const;

 private:
  struct Planned {
    layout::detail::Shape shape;
    CopyOperand::Reach reach;
    bool has_elements;
  };

  static Planned checked(const CopyOperand& view, const CopyOperand& other,
                         const Decomposition& cut, int rank, const char* name);
  static void check_match(const CopyOperand& view, const Planned& planned);

  Planned from_;
  Planned to_;
  /// Reaches every element of both arrays.
  layout::detail::StridedCopy both_{};
};

}  // namespace layout::mpi::detail
