#pragma once

#include <layout/layout.h>
#include <layout/transpose/base/refusal.hpp>
#include <layout/transpose/base/step.hpp>

#include <new>

namespace layout::detail::bindings {

/// Records the calling thread's message without allocating, and returns `status`.
int report_failure(int status, const char* call, const char* message) noexcept;

/// The product, refused if no array could have that many bytes.
Index checked_product(std::size_t count, Index bytes);

/// Runs the body of the C function `call`, and turns an exception into its status.
template <class Body>
int guarded(const char* call, const Body& body) noexcept {
  try {
    body();
    return LAYOUT_SUCCESS;
  } catch (const Refusal& refusal) {
    return report_failure(LAYOUT_INVALID_ARGUMENT, call, refusal.what());
  } catch (const std::bad_alloc&) {
    return report_failure(LAYOUT_OUT_OF_MEMORY, call,
                          "its workspace could not be allocated. Free some memory.");
  } catch (const std::exception& error) {
    return report_failure(LAYOUT_INTERNAL_ERROR, call, error.what());
  }
}

}  // namespace layout::detail::bindings
