#pragma once

#include <stdexcept>

namespace layout {

/// Thrown before any element moves, so data and handle are as they were, unless the message says
/// that a GPU failed to launch a kernel. It names the call, the View, the cause and the remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace layout
