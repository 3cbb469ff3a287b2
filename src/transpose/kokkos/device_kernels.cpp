// Compiles the team kernels for the device once, so that users' code does not have to.

#include <layout/transpose/kokkos/team_copy.hpp>

#ifdef LAYOUT_HAS_DEVICE
#include <layout/transpose/kokkos/team_launcher.hpp>

template struct layout::detail::teams::TeamLauncher<Kokkos::DefaultExecutionSpace>;
template class layout::detail::teams::TeamCopy<Kokkos::DefaultExecutionSpace>;
#endif
