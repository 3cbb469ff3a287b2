# A project that adds layout with its tests, so that both get this project's flags.
cmake_minimum_required(VERSION 3.21)
project(parent LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
enable_testing()

find_package(Kokkos REQUIRED)
set(LAYOUT_BUILD_TESTS ON)
set(LAYOUT_INSTALL ON)
set(LAYOUT_TEST_RELEASED_EXAMPLES OFF)
add_subdirectory(../../.. layout)
