layout_add_test(in_kernel_test in_kernel_test.cpp)
set_tests_properties(in_kernel_test PROPERTIES
  ENVIRONMENT "OMP_NUM_THREADS=3;OMP_PROC_BIND=false;OMP_WAIT_POLICY=passive")
