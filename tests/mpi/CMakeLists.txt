if(NOT LAYOUT_ENABLE_MPI)
  return()
endif()

find_path(FFTW_MPI_INCLUDE_DIR fftw3-mpi.h)
find_library(FFTW_MPI_LIBRARY fftw3_mpi)
find_library(FFTW_LIBRARY fftw3)
if(NOT (FFTW_MPI_INCLUDE_DIR AND FFTW_MPI_LIBRARY AND FFTW_LIBRARY))
  message(STATUS "layout: the MPI tests are off, because they need FFTW 3 with MPI")
  return()
endif()

add_executable(mpi_planning planning_test.cpp simulation_test.cpp spy.cpp)
target_include_directories(mpi_planning PRIVATE ..)
target_compile_definitions(mpi_planning PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(mpi_planning PRIVATE layout::mpi GTest::gtest_main)
add_test(NAME mpi_planning COMMAND mpi_planning)
set_tests_properties(mpi_planning PROPERTIES LABELS mpi)

add_executable(mpi_tests main.cpp boxes_test.cpp box_errors_test.cpp promises_test.cpp results_test.cpp
               shared_memory_test.cpp spy.cpp)
target_include_directories(mpi_tests PRIVATE .. ${FFTW_MPI_INCLUDE_DIR})
target_link_libraries(mpi_tests PRIVATE layout::mpi GTest::gtest ${FFTW_MPI_LIBRARY} ${FFTW_LIBRARY})
target_compile_definitions(mpi_tests PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
# Kokkos is parsed once. The replacements of operator new must not be inlined into their callers.
set_target_properties(mpi_tests PROPERTIES UNITY_BUILD ON)
set_source_files_properties(spy.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(STRINGS one-machine.env environment REGEX "^[A-Z]")
list(APPEND environment OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none
     OMP_PROC_BIND=false OMP_WAIT_POLICY=passive)

# A hang is a failure, hence the time limit.
function(layout_add_mpi_test name label threads)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 300 PROCESSORS 2
                       ENVIRONMENT "${environment};OMP_NUM_THREADS=${threads}")
endfunction()

set(on_ranks ${MPIEXEC_EXECUTABLE} ${MPIEXEC_PREFLAGS} ${MPIEXEC_NUMPROC_FLAG})
set(program $<TARGET_FILE:mpi_tests>)
foreach(ranks 1 2 3 4 7)
  layout_add_mpi_test(mpi_${ranks}_ranks mpi 1 ${on_ranks} ${ranks} ${program} --gtest_filter=-Huge.*:Scripted.*)
endforeach()
foreach(ranks 5 6 8)
  layout_add_mpi_test(mpi_${ranks}_ranks mpi 1 ${on_ranks} ${ranks} ${program} --gtest_filter=Boxes.*)
endforeach()
layout_add_mpi_test(mpi_2_ranks_3_threads mpi 3 ${on_ranks} 2 ${program}
                    --gtest_filter=Boxes.*:Redistribute.*:Plan.*:Memory.*)
layout_add_mpi_test(mpi_huge_pair mpi-large 1 ${on_ranks} 2 ${program} --gtest_filter=Huge.*)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  foreach(mode small killed)
    layout_add_mpi_test(mpi_shared_memory_${mode} mpi 1 ${CMAKE_CURRENT_SOURCE_DIR}/shared_memory.sh
                        ${mode} ${on_ranks} 4 ${program})
    set_tests_properties(mpi_shared_memory_${mode} PROPERTIES SKIP_RETURN_CODE 77)
  endforeach()
endif()

# What `./run mpi` builds.
add_custom_target(layout_mpi_checks DEPENDS mpi_planning mpi_tests)

if(TARGET six-step-fft-mpi AND LAYOUT_NUMPY_PYTHON)
  add_dependencies(layout_mpi_checks six-step-fft-mpi)
  layout_add_mpi_test(mpi_fft mpi 1 ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/apps
                      SIX_STEP_FFT_MPI=$<TARGET_FILE:six-step-fft-mpi>
                      ${LAYOUT_NUMPY_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/fft_mpi.py ${on_ranks})
endif()

if(TARGET example-pencil_fft)
  add_dependencies(layout_mpi_checks example-pencil_fft)
  foreach(ranks 1 6)
    layout_add_mpi_test(mpi_pencil_fft_${ranks}_ranks mpi 1 ${on_ranks} ${ranks}
                        $<TARGET_FILE:example-pencil_fft>)
  endforeach()
endif()

if(TARGET example-periodic_stencil)
  add_dependencies(layout_mpi_checks example-periodic_stencil)
  foreach(ranks 1 2 6 8)
    layout_add_mpi_test(mpi_periodic_stencil_${ranks}_ranks mpi 1 ${on_ranks} ${ranks}
                        $<TARGET_FILE:example-periodic_stencil>)
  endforeach()
endif()

if(LAYOUT_INSTALL)
  add_dependencies(layout_mpi_checks layout_installed)
  set(prefix ${CMAKE_CURRENT_BINARY_DIR}/prefix)
  add_test(NAME mpi_install COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${prefix})
  set_tests_properties(mpi_install PROPERTIES LABELS mpi FIXTURES_SETUP mpi_prefix)
  layout_add_mpi_test(mpi_consumer mpi 1 ${CMAKE_CTEST_COMMAND}
    --build-and-test ${CMAKE_CURRENT_SOURCE_DIR}/consumer ${CMAKE_CURRENT_BINARY_DIR}/consumer
    --build-generator ${CMAKE_GENERATOR}
    --build-options -DCMAKE_PREFIX_PATH=${prefix} -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}
                    -DCMAKE_CXX_FLAGS=${CMAKE_CXX_FLAGS}
    --test-command ${on_ranks} 3 ${CMAKE_CURRENT_BINARY_DIR}/consumer/consumer)
  set_tests_properties(mpi_consumer PROPERTIES FIXTURES_REQUIRED mpi_prefix)
endif()
