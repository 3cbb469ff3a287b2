# The kernels are in the library, so these files gain nothing from optimisation but build time.
# Each program is one translation unit, because most of the cost is in reading Kokkos.
function(layout_add_api_test name)
  layout_add_test(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE api_support)
  target_compile_options(${name} PRIVATE -O0)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
  add_dependencies(api_tests ${name})
endfunction()
add_custom_target(api_tests)

# api_run(NAME PROGRAM FILTER ENVIRONMENT...) runs a part of a program once more.
function(api_run name program filter)
  add_test(NAME ${name} COMMAND ${program} --gtest_filter=${filter})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "OMP_PROC_BIND=false;OMP_WAIT_POLICY=passive;${ARGN}")
endfunction()

add_library(api_support STATIC support.cpp)
target_link_libraries(api_support PUBLIC layout_test_main)

layout_add_api_test(api_core
  aliases.cpp containers.cpp dual_views.cpp errors.cpp gaps.cpp handles.cpp plan.cpp
  recent_plans.cpp scoped_layout.cpp)

layout_add_api_test(api_copies
  arguments.cpp copies.cpp elements.cpp like_deep_copy.cpp strides.cpp transform.cpp)

# The loops of transform_copy are compiled with the user's code, so an optimiser must see them too.
if(NOT Kokkos_DEVICES MATCHES "CUDA|HIP")
  layout_add_test(api_transform_optimised transform.cpp)
  target_link_libraries(api_transform_optimised PRIVATE api_support)
  target_compile_options(api_transform_optimised PRIVATE -O3)
endif()

layout_add_api_test(api_wide contexts.cpp runtime.cpp sweeps.cpp)
if(LAYOUT_ENABLE_LOGGING)
  target_compile_definitions(api_wide PRIVATE LAYOUT_ENABLE_LOGGING)
  target_link_libraries(api_wide PRIVATE spdlog::spdlog)
  api_run(api_logging api_wide Logging.* LAYOUT_LOG=debug)
  api_run(api_warnings api_wide Logging.* LAYOUT_LOG=warn)
endif()

# The sanitizers replace malloc themselves.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__GLIBC__ cstdlib LAYOUT_HAS_GLIBC)
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
if(LAYOUT_HAS_GLIBC AND NOT "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}}" MATCHES sanitize)
  add_library(api_heap OBJECT heap.cpp)
  target_sources(api_wide PRIVATE memory.cpp)
  target_link_libraries(api_wide PRIVATE api_heap)
endif()

foreach(threads IN ITEMS 1 7)
  api_run(api_wide_${threads}_threads api_wide * OMP_NUM_THREADS=${threads})
  api_run(api_gaps_${threads}_threads api_core SquareBlocks.*:Padding.* OMP_NUM_THREADS=${threads})
  api_run(api_copies_${threads}_threads api_copies * OMP_NUM_THREADS=${threads})
endforeach()

add_executable(api_indices large.cpp)
target_link_libraries(api_indices PRIVATE layout_test_main)
api_run(api_skinny api_indices Skinny.*)
api_run(api_large api_indices Large.More*)
api_run(api_large_c2r api_indices Large.*C2r)
set_tests_properties(api_large api_large_c2r PROPERTIES LABELS large RUN_SERIAL ON)
