# layout as others' projects use it: installed and moved, or as a subproject.

add_library(layout_strict_headers OBJECT EXCLUDE_FROM_ALL consumer/main.cpp)
target_link_libraries(layout_strict_headers PRIVATE layout::layout)
target_compile_options(layout_strict_headers PRIVATE ${LAYOUT_STRICT_WARNINGS})
set_target_properties(layout_strict_headers PROPERTIES UNITY_BUILD OFF)
set(components "")
if(LAYOUT_ENABLE_MPI)
  target_sources(layout_strict_headers PRIVATE consumer/mpi.cpp)
  target_link_libraries(layout_strict_headers PRIVATE layout::mpi)
  set(components -DCOMPONENTS=mpi)
endif()

function(add_package_test how arguments)
  add_test(NAME package_${how}
           COMMAND ${CMAKE_COMMAND} -DHOW=${how} "-DARGUMENTS=${arguments}" ${ARGN}
                   -DVERSION=${PROJECT_VERSION} -DLAYOUT_SOURCE=${PROJECT_SOURCE_DIR} -DLAYOUT_BINARY=${PROJECT_BINARY_DIR}
                   -DGENERATOR=${CMAKE_GENERATOR} -DCOMPILER=${CMAKE_CXX_COMPILER}
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/check.cmake)
  set_tests_properties(package_${how} PROPERTIES LABELS package COST 100
    ENVIRONMENT "OMP_NUM_THREADS=2;OMP_PROC_BIND=false;OMP_WAIT_POLICY=passive")
endfunction()

# The examples of every release must build, unchanged, against today's installation.
set(released_commits 6ec4c0e 8f13f34 b1e8622)
option(LAYOUT_TEST_RELEASED_EXAMPLES "Build the releases' examples in the package test" ON)
set(released "")
if(LAYOUT_TEST_RELEASED_EXAMPLES AND EXISTS ${PROJECT_SOURCE_DIR}/.git)
  foreach(commit IN LISTS released_commits)
    execute_process(COMMAND git -C ${PROJECT_SOURCE_DIR} cat-file -e ${commit}
                    RESULT_VARIABLE missing ERROR_QUIET)
    if(missing)
      message(WARNING "layout: the examples of ${commit} are left out, as git does not have it")
    else()
      string(APPEND released " ${commit}")
    endif()
  endforeach()
endif()

if(LAYOUT_INSTALL)
  add_package_test(find_package "${components}" "-DRELEASED=${released}")
  if(LAYOUT_ENABLE_MPI)
    set_property(TEST package_find_package APPEND PROPERTY LABELS mpi-package)
  endif()
endif()

# The second build of the library differs from the first in as many ways as it can: C++20, no
# logging, no optimisation, no Highway, one translation unit, a parent that forbids warnings, only
# Kokkos's public names and, from ./run, a Kokkos with only the Serial backend.
set(LAYOUT_SUBPROJECT_KOKKOS "" CACHE PATH "Another Kokkos for the FetchContent test")
set(kokkos "'-DKokkos_DIR=${Kokkos_DIR}'")
set(other_kokkos ${kokkos})
if(LAYOUT_SUBPROJECT_KOKKOS)
  set(other_kokkos "'-DKokkos_ROOT=${LAYOUT_SUBPROJECT_KOKKOS}'")
endif()
add_package_test(FetchContent "${other_kokkos} -DCMAKE_CXX_STANDARD=20 -DLAYOUT_ENABLE_LOGGING=OFF \
                               -DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON -DCMAKE_BUILD_TYPE=None \
                               -DLAYOUT_KOKKOS_PUBLIC_ONLY=ON \
                               '-DCMAKE_CXX_FLAGS=-Werror -Wall -Wconversion -Wsign-conversion' \
                               -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0")

# FetchContent calls add_subdirectory, so this needs no third build.
add_package_test(add_subdirectory "${kokkos}" -DCONFIGURE_ONLY=ON)
