#pragma once

#include <cstddef>
#include <new>
#include <stdexcept>
#include <string>

namespace layout::detail {

/// Thrown before any element moves. The text gives cause and remedy; the public call adds its own
/// name and the array's, and throws layout::Error.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Thrown when a device fails to start a kernel. Elements may have moved, and the text says so.
class LaunchFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Calls `allocate`, and turns its failure into a Refusal that gives the true cause.
template <class Allocate>
void refusing_failure(std::size_t bytes, const Allocate& allocate) {
  const auto workspace = [&] { return "its workspace of " + std::to_string(bytes) + " bytes"; };
  try {
    allocate();
  } catch (const std::bad_alloc&) {
    throw Refusal(workspace() +
                  " could not be allocated. Free some memory, or set Options::workspace_limit to "
                  "what is available.");
  } catch (const std::exception& error) {
    throw Refusal(workspace() +
                  ", which Options::workspace_limit can lower, was refused: " + error.what());
  }
}

}  // namespace layout::detail
