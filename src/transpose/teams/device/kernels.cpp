// Compiles the team kernels for the device once, so that users' code does not have to.

#include <Kokkos_Macros.hpp>

#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL) || \
    defined(KOKKOS_ENABLE_OPENMPTARGET)
#include <layout/transpose/teams/team_launcher.hpp>

template struct layout::detail::teams::TeamLauncher<Kokkos::DefaultExecutionSpace>;
#endif
