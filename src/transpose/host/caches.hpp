#pragma once

#include <layout/transpose/base/step.hpp>

#include <string>

namespace layout::detail::host {

/// The bytes of data cache that one core has to itself. The defaults serve where nothing says.
struct Caches {
  Index first = Index{32} << 10;
  Index second = Index{1} << 20;
};

/// What Linux says in the folder of one CPU's caches, or macOS through sysctl, unless LAYOUT_L1_KIB
/// or LAYOUT_L2_KIB overrides it. Throws Refusal when one of those makes no sense.
Caches read_caches(const std::string& folder);

/// This machine's, read once. Tests change them between one plan's last run and the next plan.
Caches& caches();

}  // namespace layout::detail::host
