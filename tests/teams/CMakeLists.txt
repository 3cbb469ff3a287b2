layout_add_test(teams_test engine_test.cpp team_copy_test.cpp)
if(LAYOUT_ENABLE_MPI)
  target_sources(teams_test PRIVATE mpi_device_test.cpp)
  target_link_libraries(teams_test PRIVATE layout::mpi)
endif()

# The others stand in for a GPU, and never touch one.
if(Kokkos_ENABLE_CUDA OR Kokkos_ENABLE_HIP)
  return()
endif()

layout_add_test(host_teams_test host_teams_test.cpp runtime_test.cpp)
set_tests_properties(host_teams_test PROPERTIES
  ENVIRONMENT "OMP_NUM_THREADS=8;OMP_PROC_BIND=false;OMP_WAIT_POLICY=passive")

add_executable(simulated_gpu_test moves_test.cpp planning_test.cpp races_test.cpp simulated_gpu.cpp
               step_chain_test.cpp)
target_include_directories(simulated_gpu_test PRIVATE .. ${PROJECT_SOURCE_DIR})
target_link_libraries(simulated_gpu_test PRIVATE layout::layout GTest::gtest_main)
add_test(NAME simulated_gpu_test COMMAND simulated_gpu_test)

# A misaligned word is a fault on a GPU, which a CPU would let pass.
set_source_files_properties(simulated_gpu.cpp PROPERTIES
  COMPILE_OPTIONS "-O1;-fsanitize=alignment;-fsanitize-undefined-trap-on-error")
set_source_files_properties(host_teams_test.cpp runtime_test.cpp PROPERTIES COMPILE_OPTIONS -O1)
