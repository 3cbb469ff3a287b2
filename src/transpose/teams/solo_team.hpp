#pragma once

#include <layout/transpose/base/workers.hpp>
#include <layout/transpose/teams/pass.hpp>

namespace layout::detail::teams {

/// Runs a launch on teams of one thread, whose scratch is part of the workspace. Their kernels are
/// compiled once, into the library.
void run_solo(const Workers& workers, const Launch& launch);

}  // namespace layout::detail::teams
