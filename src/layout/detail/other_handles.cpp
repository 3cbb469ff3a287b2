#include <layout/detail/other_handles.hpp>

#include <layout/detail/log.hpp>

#include <string>

namespace layout::detail {
namespace {

std::string shared_with(int others) {
  return "shares its allocation with " + std::to_string(others) +
         (others == 1 ? " other handle" : " other handles") +
         " (a copy, a subview, or the View that it mirrors)";
}

}  // namespace

void check_sole_handle(const Operand& operand, int others, const Options& options) {
  if (others <= 0 || !options.require_sole_handle) return;
  fail(operand, shared_with(others) +
                    ", which would go stale. Release the others first, or use "
                    "layout::convert_copy into another View.");
}

void warn_of_stale_handles(const Operand& operand, int others) {
  if (others <= 0 || !logs(LogLevel::warn)) return;
  // Appended, since GCC 12 sees an overlap that is not there when a literal is put before a string.
  std::string text = " ";
  text += shared_with(others);
  text += ", now stale. Replace the others, or use layout::convert_copy into another View.";
  log(LogLevel::warn, operand, text);
}

}  // namespace layout::detail
