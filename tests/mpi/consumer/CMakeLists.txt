cmake_minimum_required(VERSION 3.21)
project(consumer CXX)

find_package(layout REQUIRED COMPONENTS mpi)
add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE layout::mpi)
