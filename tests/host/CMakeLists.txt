# The CPU engine and its planner on raw memory. This folder is also a project of its own, which
# never looks for Kokkos: `./run sanitize` builds it so, under ThreadSanitizer.
if(CMAKE_CURRENT_SOURCE_DIR STREQUAL CMAKE_SOURCE_DIR)
  cmake_minimum_required(VERSION 3.21)
  project(layout_host_tests LANGUAGES CXX)
  enable_testing()
  find_package(GTest REQUIRED)
  add_subdirectory(../../src/transpose/host engine)
elseif(Kokkos_ENABLE_CUDA OR Kokkos_ENABLE_HIP)
  return()  # A GPU compiler adds nothing to these tests.
endif()
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(host_tests ${sources})
target_include_directories(host_tests PRIVATE ..)
target_link_libraries(host_tests PRIVATE layout_host GTest::gtest_main Threads::Threads)
set_target_properties(host_tests PROPERTIES UNITY_BUILD ON)
add_test(NAME host_tests_kernels COMMAND host_tests --gtest_filter=Simd/*:*Pass.*)
add_test(NAME host_tests_planner COMMAND host_tests --gtest_filter=-Simd/*:*Pass.*)
