#pragma once
// Permutes the axes of Kokkos Views in place. This is the one header to include.

#include <layout/error.hpp>
#include <layout/inplace.hpp>
#include <layout/options.hpp>
#include <layout/plan.hpp>
