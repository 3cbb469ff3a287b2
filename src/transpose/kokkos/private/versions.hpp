#pragma once
// This folder holds every use of a name that Kokkos keeps private. Kokkos may change those in any
// release, so each is used only with versions that were tried, and has a stand-in for the others.
// docs/kokkos.md says what the stand-ins cannot do.

#include <Kokkos_Core.hpp>

static_assert(KOKKOS_VERSION >= 30401, "layout needs Kokkos 3.4.01 or later.");

// LAYOUT_KOKKOS_PUBLIC_ONLY chooses the stand-ins for any version, so that they can be tested.
#if !defined(LAYOUT_KOKKOS_PUBLIC_ONLY) && \
    (KOKKOS_VERSION <= 40701 || (KOKKOS_VERSION >= 50000 && KOKKOS_VERSION <= 50002))
#define LAYOUT_DETAIL_TRIED_KOKKOS
#endif

// From 4.7 on, View may be built on mdspan. The View before that has no public way to share its
// allocation with a View of another shape, and so no stand-in. It is gone after 5.2.
#if KOKKOS_VERSION < 40700 || (KOKKOS_VERSION < 50300 && defined(KOKKOS_ENABLE_IMPL_VIEW_LEGACY))
#define LAYOUT_DETAIL_LEGACY_VIEW
#endif
