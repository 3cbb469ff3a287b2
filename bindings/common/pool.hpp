#pragma once

#include <bindings/common/cores.hpp>
#include <layout/transpose/base/workers.hpp>

namespace layout::detail::bindings {

/// Runs `task` for workers 0 to count - 1, on the calling thread and on helpers that keep to
/// `cores`. The caller takes every worker that no helper has taken, so this cannot fail, and never
/// waits for another caller. It may be used in a forked child.
void run_in_pool(int count, Workers::Task task, const Cores& cores) noexcept;

}  // namespace layout::detail::bindings
