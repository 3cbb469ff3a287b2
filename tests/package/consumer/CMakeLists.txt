# A user's project. HOW picks the way in which it gets layout.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)
set(CMAKE_CXX_EXTENSIONS OFF)

if(HOW STREQUAL "find_package")
  find_package(layout 0.1 REQUIRED ${COMPONENTS})
elseif(HOW STREQUAL "add_subdirectory")
  find_package(Kokkos REQUIRED)
  add_subdirectory(${LAYOUT_SOURCE} layout)
else()
  include(FetchContent)
  FetchContent_Declare(layout SOURCE_DIR ${LAYOUT_SOURCE})
  FetchContent_MakeAvailable(layout)
endif()

foreach(target IN ITEMS layout_test_main layout-bench six-step-fft example-03_particles)
  if(TARGET ${target})
    message(FATAL_ERROR "A subproject must not build ${target}")
  endif()
endforeach()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE layout::layout)

if("mpi" IN_LIST COMPONENTS)
  add_executable(mpi_consumer mpi.cpp)
  target_link_libraries(mpi_consumer PRIVATE layout::mpi)
endif()
