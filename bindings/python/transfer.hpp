#pragma once
// What the Python module asks of the engine. Nothing here sees Python, or lets an exception out.

#include <cstddef>

namespace layout::detail::bindings {

/// NumPy's limit.
inline constexpr int most_axes = 64;

/// The bytes [begin, end) of an element.
struct Field {
  std::ptrdiff_t begin, end;
};

/// The elements of one array, which is not empty, on their way to another of the same shape.
struct Transfer {
  int rank;
  const std::ptrdiff_t* shape;
  std::ptrdiff_t element_bytes;
  std::ptrdiff_t bytes;  ///< Of all elements.
  std::byte* to;
  const std::ptrdiff_t* to_strides;
  const std::byte* from;
  const std::ptrdiff_t* from_strides;
  /// The parts of an element that move, while the others keep their place. Null: all of it.
  const Field* fields;
  std::ptrdiff_t field_count;
};

enum class Fault { none, refusal, memory, internal };

struct Outcome {
  Fault fault = Fault::none;
  char message[256];
};

/// Both sides fill the same span, and no axis of `to` runs backwards.
void move_in_place(const Transfer& transfer, Outcome& outcome) noexcept;

/// Refused unless every element of `to` has memory of its own.
void copy_elements(const Transfer& transfer, Outcome& outcome) noexcept;

void choose_threads(std::ptrdiff_t count, Outcome& outcome) noexcept;
int count_threads(Outcome& outcome) noexcept;

}  // namespace layout::detail::bindings
