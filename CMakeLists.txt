cmake_minimum_required(VERSION 3.21)
project(layout VERSION 0.3.0 LANGUAGES CXX
        DESCRIPTION "In-place transposes and axis permutations of Kokkos Views")

option(LAYOUT_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(LAYOUT_BUILD_APPS "Build six-step-fft and layout-convert" ${PROJECT_IS_TOP_LEVEL})
option(LAYOUT_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(LAYOUT_BUILD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(LAYOUT_INSTALL "Generate install rules" ${PROJECT_IS_TOP_LEVEL})
option(LAYOUT_ENABLE_KOKKOS "Build layout::layout. Without it, only the bindings are built" ON)
option(LAYOUT_ENABLE_MPI "Build layout::mpi" OFF)
option(LAYOUT_ENABLE_LOGGING "Let LAYOUT_LOG=debug log plans through spdlog" ON)
option(LAYOUT_KOKKOS_PUBLIC_ONLY "Treat Kokkos as a version that was not tried" OFF)
option(LAYOUT_WARNINGS_AS_ERRORS "Fail on compiler warnings in the library source" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  # Spelled out even where it is the compiler's default, which need not be clang-tidy's.
  if(NOT DEFINED CMAKE_CXX_STANDARD)
    set(CMAKE_CXX_STANDARD 17)
  endif()
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()

# A parent project's warnings, and its -Werror, are meant for its own code. So as a subproject, this
# one's files give none, and its headers are system headers, as they are when installed.
set(LAYOUT_HEADERS_ARE "")
if(NOT PROJECT_IS_TOP_LEVEL AND NOT LAYOUT_WARNINGS_AS_ERRORS)
  add_compile_options(-w)
  set(LAYOUT_HEADERS_ARE SYSTEM)
endif()

# Only clang counts a change of sign among the conversions.
set(LAYOUT_STRICT_WARNINGS -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                           -Werror)

# A link with -ffast-math or -Ofast adds start-up code that makes the whole process flush subnormal
# numbers to zero, which is no shared library's business. Objects keep the user's flags.
set(LAYOUT_SHARED_LINK_FLAGS
    "$<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O3;-fno-fast-math;-fno-unsafe-math-optimizations>")

include(GNUInstallDirs)
if(BUILD_SHARED_LIBS AND NOT CMAKE_INSTALL_RPATH)
  # Installed programs and libraries find the libraries beside them, wherever the prefix moves.
  file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set(origin $ORIGIN)
  if(APPLE)
    set(origin @loader_path)
  endif()
  set(CMAKE_INSTALL_RPATH ${origin} ${origin}/${to_libraries})
endif()
if(LAYOUT_ENABLE_KOKKOS AND NOT TARGET Kokkos::kokkos)
  find_package(Kokkos QUIET)
  if(NOT Kokkos_FOUND)
    string(CONCAT advice "layout::layout needs Kokkos 3.4.01 or later. Set Kokkos_ROOT to its "
                         "prefix, or call ./run, which builds one. For the C, Fortran and Python "
                         "bindings alone, set LAYOUT_ENABLE_KOKKOS=OFF.")
    if(Kokkos_ROOT OR DEFINED ENV{Kokkos_ROOT} OR NOT PROJECT_IS_TOP_LEVEL)
      message(FATAL_ERROR "${advice}")
    endif()
    message(WARNING "Only the bindings will be built. ${advice}")
    set(LAYOUT_ENABLE_KOKKOS OFF)
  endif()
endif()

configure_file(cmake/version.h.in include/layout/version.h)
include(cmake/OptionalParts.cmake)
include(cmake/Bindings.cmake)
if(LAYOUT_BUILD_TESTS)
  enable_testing()
endif()

if(LAYOUT_ENABLE_KOKKOS)
  add_subdirectory(src)
else()
  add_subdirectory(src/transpose/host)
endif()
if(LAYOUT_BUILD_C OR LAYOUT_BUILD_PYTHON)
  add_subdirectory(bindings)
endif()
foreach(part IN ITEMS apps examples benchmarks tests)
  string(TOUPPER LAYOUT_BUILD_${part} wanted)
  if(${wanted} AND LAYOUT_ENABLE_KOKKOS)
    add_subdirectory(${part})
  elseif(${wanted})
    add_subdirectory(${part}/bindings)
  endif()
endforeach()

if(LAYOUT_INSTALL)
  include(cmake/Install.cmake)
endif()
