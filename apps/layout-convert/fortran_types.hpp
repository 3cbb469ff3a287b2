#pragma once

#include <optional>
#include <string>

namespace apps::convert {

/// NumPy's spelling of a type such as real*8, complex(kind=8) or character(12), which may follow a
/// byte order. Empty if it is not Fortran's. Throws if it is, but NumPy has no such type.
std::optional<std::string> from_fortran_type(const std::string& spelling);

}  // namespace apps::convert
