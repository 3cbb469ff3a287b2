#pragma once
// Checks of decompositions. Everything here throws Refusal, and nothing communicates.

#include <layout/mpi/decomposition.hpp>
#include <layout/mpi/detail/stages.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace layout::mpi::detail {

void check_array(const std::vector<std::size_t>& extents, std::size_t element_bytes);

void check_same_array(const Decomposition& from, const Decomposition& to);

/// `name` is the decomposition's argument.
void check_box(const Box& box, const std::vector<std::size_t>& extents, int rank,
               const std::string& name);

/// A decomposition, which must outlive this, whose boxes lie in the array and whose order is one.
class CheckedBoxes {
 public:
  CheckedBoxes(const Decomposition& decomposition, const char* name, int ranks,
               std::size_t element_bytes = 1);

  /// With all axes spelled out, and none negative.
  const std::vector<int>& order() const { return order_; }
  std::vector<std::size_t> extents_of(int rank) const;
  std::size_t size_of(int rank) const;
  /// With its axes in the given order.
  IndexBox box(int rank, const std::vector<int>& axes) const;

  /// One rank's share of the check that every index is in exactly one box. It takes time in
  /// proportion to the ranks, and all ranks together miss nothing.
  void check_cover(int rank) const;

  std::uint64_t fingerprint() const;
  std::string text() const;

 private:
  const Decomposition& decomposition_;
  std::string name_;
  std::vector<int> order_;
};

/// A change from one decomposition to another, as one rank has checked it.
class BoxRequest {
 public:
  enum class Kind { in_place, copy };

  BoxRequest(Kind kind, const Decomposition& from, const Decomposition& to,
             std::size_t element_bytes, Place place);

  const CheckedBoxes& from() const { return from_; }
  const CheckedBoxes& to() const { return to_; }

  /// In place, the axes travel in the source's order. In a copy they are the array's own.
  Handover handover() const;
  Stages stages() const;

  std::string text() const;
  std::uint64_t fingerprint() const;

 private:
  Kind kind_;
  std::vector<std::size_t> extents_;
  std::size_t element_bytes_;
  Place place_;
  CheckedBoxes from_;
  CheckedBoxes to_;
};

/// The message of a layout::Error, which is the same on all ranks if the cause is.
std::string error_text(const char* call, const char* cause);

}  // namespace layout::mpi::detail
