# The CPU engine with its planner. It needs no Kokkos, so this folder can be added to a project
# alone. The target is internal: its objects become part of the libraries that link it.

# src/transpose is installed as include/layout/transpose. The link gives it that name here too.
cmake_path(GET CMAKE_CURRENT_SOURCE_DIR PARENT_PATH transpose)
set(generated ${PROJECT_BINARY_DIR}/include)
file(MAKE_DIRECTORY ${generated}/layout)
file(CREATE_LINK ${transpose} ${generated}/layout/transpose SYMBOLIC)

# Where the C++ compiler is a GPU's, these flags make it an ordinary one. Highway needs that.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__NVCC__ cstddef LAYOUT_CXX_IS_NVCC_WRAPPER)
check_cxx_symbol_exists(__HIP__ cstddef LAYOUT_CXX_IS_HIPCC)
set(LAYOUT_HOST_ONLY_FLAGS
    $<$<BOOL:${LAYOUT_CXX_IS_NVCC_WRAPPER}>:--host-only> $<$<BOOL:${LAYOUT_CXX_IS_HIPCC}>:-xc++>
    CACHE INTERNAL "Flags for code that no GPU compiler should see")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS
     ${transpose}/base/*.cpp ${transpose}/geometry/*.cpp *.cpp)
list(FILTER sources EXCLUDE REGEX "/highway\\.cpp$")
add_library(layout_host OBJECT ${sources})
target_include_directories(layout_host PUBLIC ${generated})
target_compile_features(layout_host PUBLIC cxx_std_17)
set_target_properties(layout_host PROPERTIES POSITION_INDEPENDENT_CODE ON)
# A parent project that names no build type would otherwise get unoptimised kernels.
target_compile_options(layout_host PRIVATE $<$<CONFIG:>:-O3> ${LAYOUT_HOST_ONLY_FLAGS})
# Each of these includes the same kernels.
set_source_files_properties(simd/highway.cpp simd/plain.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

if(NOT TARGET hwy::hwy)
  find_package(hwy QUIET)
endif()
if(TARGET hwy::hwy)
  # Its headers are enough, so nothing that links the engine depends on it.
  target_sources(layout_host PRIVATE simd/highway.cpp)
  target_include_directories(layout_host SYSTEM PRIVATE
                             $<TARGET_PROPERTY:hwy::hwy,INTERFACE_INCLUDE_DIRECTORIES>)
  target_compile_definitions(layout_host PRIVATE LAYOUT_HAS_HIGHWAY)
else()
  message(STATUS "layout: the widest SIMD kernels are off, because they need Highway")
  if(NOT LAYOUT_WARNED_OF_HIGHWAY)
    message(WARNING "Highway was not found, so layout has plain C++ kernels for the CPU. They give "
                    "the same results, more slowly. To do better, install it and set hwy_ROOT.")
    set(LAYOUT_WARNED_OF_HIGHWAY ON CACHE INTERNAL "")
  endif()
endif()

if(LAYOUT_WARNINGS_AS_ERRORS)
  target_compile_options(layout_host PRIVATE ${LAYOUT_STRICT_WARNINGS})
endif()
