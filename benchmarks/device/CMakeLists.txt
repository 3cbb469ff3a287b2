add_executable(layout-bench-device main.cpp)
target_include_directories(layout-bench-device PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(layout-bench-device PRIVATE layout::layout)

if(LAYOUT_BUILD_TESTS)
  # Only that it runs and that every result is right.
  add_test(NAME bench_device_verifies COMMAND layout-bench-device --quick)
  set_tests_properties(bench_device_verifies PROPERTIES
    ENVIRONMENT "OMP_NUM_THREADS=2;OMP_PROC_BIND=false;OMP_WAIT_POLICY=passive")
endif()
