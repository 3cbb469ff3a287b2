#pragma once

#include <stdexcept>

namespace layout::detail {

/// Thrown before any element moves. The text gives cause and remedy; the public call adds its own
/// name and the array's, and throws layout::Error.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace layout::detail
