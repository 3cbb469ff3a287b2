#pragma once
// Permutes the axes of Kokkos Views, in place or as they are copied. This is the one header to
// include.

#include <layout/aliases.hpp>
#include <layout/coalesced_ptr.hpp>
#include <layout/copy.hpp>
#include <layout/copy_plan.hpp>
#include <layout/elements.hpp>
#include <layout/error.hpp>
#include <layout/in_kernel.hpp>
#include <layout/inplace.hpp>
#include <layout/options.hpp>
#include <layout/plan.hpp>
#include <layout/scoped_layout.hpp>

#include <layout/version.h>
