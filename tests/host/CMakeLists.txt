# The CPU engine and the planner on raw memory. Neither needs Kokkos.
if(Kokkos_ENABLE_CUDA)
  return()  # Linking Kokkos would send Highway through nvcc.
endif()
find_package(hwy REQUIRED)
find_package(Threads REQUIRED)

add_executable(host_tests kernel_test.cpp pass_test.cpp host_planner_test.cpp step_chain_test.cpp)
target_include_directories(host_tests PRIVATE ..)
target_link_libraries(host_tests PRIVATE layout::layout hwy::hwy GTest::gtest_main Threads::Threads)
set_target_properties(host_tests PROPERTIES UNITY_BUILD ON)
add_test(NAME host_tests_kernels COMMAND host_tests --gtest_filter=Simd/*:*Pass.*)
add_test(NAME host_tests_planner COMMAND host_tests --gtest_filter=-Simd/*:*Pass.*)
