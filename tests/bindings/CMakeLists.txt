# The tests of the bindings, which link no Kokkos.

if(TARGET layout_c)
  find_package(Threads REQUIRED)
  add_library(c_test_objects OBJECT c_permute_test.cpp c_matcopy_test.cpp c_threads_test.cpp)
  target_include_directories(c_test_objects PRIVATE
                             $<TARGET_PROPERTY:layout_c,INTERFACE_INCLUDE_DIRECTORIES>)
  target_link_libraries(c_test_objects PUBLIC GTest::gtest_main Threads::Threads)
  # The tests themselves must see NaN and subnormal numbers, whatever flags the library has.
  target_compile_options(c_test_objects PRIVATE -O1 -fno-fast-math)
  target_link_options(c_test_objects INTERFACE -O1 -fno-fast-math)
  add_executable(c_tests)
  target_link_libraries(c_tests PRIVATE c_test_objects layout::c)
  add_test(NAME bindings_c COMMAND c_tests)

  # The library once more, as a user's -Ofast would build it.
  get_target_property(sources layout_c SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/bindings/c/)
  add_library(c_fast_math SHARED ${sources})
  target_compile_options(c_fast_math PRIVATE -Ofast -w)
  target_link_options(c_fast_math PRIVATE -Ofast -ffast-math)
  set_target_properties(c_fast_math PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  layout_make_c_library(c_fast_math)
  add_executable(c_fast_math_tests)
  target_link_libraries(c_fast_math_tests PRIVATE c_test_objects c_fast_math)
  add_test(NAME bindings_c_fast_math COMMAND c_fast_math_tests --gtest_filter=*Values*:*Small*)

  find_library(OPENBLAS_LIBRARY openblas)
  if(OPENBLAS_LIBRARY)
    add_executable(c_openblas_tests c_openblas_test.cpp)
    target_link_libraries(c_openblas_tests PRIVATE layout::c GTest::gtest_main ${OPENBLAS_LIBRARY})
    target_compile_options(c_openblas_tests PRIVATE -O0)
    add_test(NAME bindings_c_openblas COMMAND c_openblas_tests)
  else()
    message(STATUS "layout: the comparison with OpenBLAS is off, because it needs OpenBLAS")
  endif()

  find_package(OpenMP QUIET COMPONENTS CXX)
  if(OpenMP_CXX_FOUND)
    add_executable(c_beside_openmp openmp_places.cpp)
    target_link_libraries(c_beside_openmp PRIVATE layout::c OpenMP::OpenMP_CXX)
    add_test(NAME bindings_c_beside_openmp
             COMMAND ${CMAKE_COMMAND} -E env --unset=OMP_NUM_THREADS OMP_PROC_BIND=spread
                     OMP_PLACES=threads $<TARGET_FILE:c_beside_openmp>)
  endif()
endif()

if(TARGET layout_fortran)
  find_package(OpenMP QUIET COMPONENTS Fortran)
  function(layout_add_fortran_test name)
    add_executable(${name}_tests fortran_test.F90)
    target_link_libraries(${name}_tests PRIVATE layout::fortran
                          $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_Fortran>)
    target_compile_options(${name}_tests PRIVATE
                           -O0 -w $<$<Fortran_COMPILER_ID:GNU>:-ffree-line-length-none> ${ARGN})
    add_test(NAME bindings_${name} COMMAND ${name}_tests)
  endfunction()
  layout_add_fortran_test(fortran)
  if(CMAKE_Fortran_COMPILER_ID MATCHES "GNU|LLVMFlang")
    layout_add_fortran_test(fortran_wide -fdefault-integer-8)
  endif()
  add_test(NAME bindings_fortran_stops
           COMMAND sh -c "! $0 without-stat 2>stop.txt && grep 'transpose_inplace: a is a' stop.txt"
                   $<TARGET_FILE:fortran_tests>)
endif()

if(TARGET layout_python)
  add_test(NAME bindings_python
           COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
                   ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(bindings_python PROPERTIES
                       ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;LAYOUT_VERSION=${PROJECT_VERSION}")
endif()

find_package(Python3 3.9 QUIET COMPONENTS Interpreter)
find_program(PKG_CONFIG_PROGRAM pkg-config)
if(TARGET layout_c AND LAYOUT_INSTALL AND Python3_FOUND AND PKG_CONFIG_PROGRAM
   AND NOT CMAKE_BUILD_TYPE STREQUAL "Sanitize")
  add_test(NAME bindings_installed
           COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/installed.py
                   --build ${PROJECT_BINARY_DIR} --version ${PROJECT_VERSION}
                   --fortran "$<$<TARGET_EXISTS:layout_fortran>:${CMAKE_Fortran_COMPILER}>")
endif()

get_directory_property(tests TESTS)
if(tests)
  set_tests_properties(${tests} PROPERTIES LABELS bindings)
endif()
