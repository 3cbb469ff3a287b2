#pragma once

#include <stdexcept>

namespace layout {

/// Thrown before any element moves, so data and handle are as they were. The message names the
/// call, the View's label and extents, the cause and the remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace layout
