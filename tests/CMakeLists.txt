find_package(GTest REQUIRED)

add_library(layout_test_main STATIC support/main.cpp)
target_include_directories(layout_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(layout_test_main PUBLIC layout::layout GTest::gtest)

# layout_add_test(NAME SOURCES...) builds one GoogleTest program and runs it on two threads.
function(layout_add_test name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE layout_test_main)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "OMP_NUM_THREADS=2;OMP_PROC_BIND=false;OMP_WAIT_POLICY=passive")
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
