#pragma once

#include "layout-convert/request.hpp"

#include <memory>

namespace apps::convert {

/// Opens a .npy file, raw binary or Fortran's records, and checks it against the request.
std::unique_ptr<npy::Reader> open_input(const Request& request);

/// The records of an input that the request calls records, or that proves to have them.
std::optional<Records> records_of(const InputFile& input, const Request& request);

}  // namespace apps::convert
