#pragma once

#include "common/workers.hpp"
#include "files/data_file.hpp"
#include "layout-convert/route.hpp"

namespace apps::convert {

/// Applies the movement's axes, in place, to a dense tile of these extents.
using PermuteTile = std::function<void(std::byte* data, const Extents& extents)>;

/// Fills the data of `output` from that of `input`.
void run_passes(const Movement& movement, const Route& route, const npy::Reader& input,
                const DataFile& output, const PermuteTile& permute, const Workers& workers);

}  // namespace apps::convert
