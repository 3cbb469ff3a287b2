if(NOT TARGET layout-convert)
  return()
endif()

# The first python3 on the path is often a virtual environment without NumPy.
if(NOT LAYOUT_NUMPY_PYTHON)
  foreach(python python3 /usr/bin/python3)
    execute_process(COMMAND ${python} -c "import numpy, sys; print(sys.executable, end='')"
                    RESULT_VARIABLE failed OUTPUT_VARIABLE found ERROR_QUIET)
    if(NOT failed)
      set(LAYOUT_NUMPY_PYTHON ${found} CACHE FILEPATH "A Python that has NumPy" FORCE)
      break()
    endif()
  endforeach()
endif()
if(NOT LAYOUT_NUMPY_PYTHON)
  message(WARNING "No Python with NumPy was found, so the programs' tests are left out. "
                  "Install python3-numpy or set LAYOUT_NUMPY_PYTHON.")
  return()
endif()

set(environment OMP_NUM_THREADS=2 OMP_PROC_BIND=false OMP_WAIT_POLICY=passive
    LAYOUT_VERSION=${PROJECT_VERSION}
    LAYOUT_CONVERT=$<TARGET_FILE:layout-convert> SIX_STEP_FFT=$<TARGET_FILE:six-step-fft>)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize" OR "CUDA" IN_LIST Kokkos_DEVICES)
  list(APPEND environment RUNTIME_USES_MEMORY=1)
endif()

function(layout_add_python_test name)
  add_test(NAME apps_${name}
           COMMAND ${LAYOUT_NUMPY_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}.py ${ARGN})
  set_tests_properties(apps_${name} PROPERTIES ENVIRONMENT "${environment}" LABELS apps)
endfunction()

foreach(name convert convert_failures fft fft_compare memory_limits raw_binary records replacing
             special_values spellings)
  layout_add_python_test(${name})
endforeach()

# Links the programs again, with all that reads or tests real numbers compiled with -Ofast.
function(layout_test_fast_math name compiler)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${name})
  get_target_property(sources layout_app_fft SOURCES)
  list(TRANSFORM sources REPLACE ".+" "#include \"\\0\"\n")
  string(JOIN "" fft ${sources})
  set(numbers "#include \"common/numbers.cpp\"\n")
  # In another standard they could need a template from the very objects that they replace.
  get_target_property(standard layout_app_fft CXX_STANDARD)
  if(NOT standard)
    set(standard 17)
  endif()
  foreach(part IN ITEMS fft numbers)
    file(CONFIGURE OUTPUT ${folder}/${part}.cpp CONTENT "${${part}}")
    add_custom_command(OUTPUT ${folder}/${part}.o DEPFILE ${folder}/${part}.d
      COMMAND ${compiler} -std=c++${standard} -Ofast -w -fPIC -I${PROJECT_SOURCE_DIR}/apps
              -idirafter ${FFTW_INCLUDE_DIR} -MD -c ${folder}/${part}.cpp -o ${folder}/${part}.o
      DEPENDS ${folder}/${part}.cpp VERBATIM)
  endforeach()
  add_custom_target(${name}_objects DEPENDS ${folder}/fft.o ${folder}/numbers.o)
  add_executable(${name}_fft $<TARGET_OBJECTS:six-step-fft> ${folder}/fft.o ${folder}/numbers.o)
  add_executable(${name}_convert $<TARGET_OBJECTS:layout-convert> ${folder}/numbers.o)
  foreach(part IN ITEMS fft convert)
    add_dependencies(${name}_${part} ${name}_objects)
    target_link_libraries(${name}_${part} PRIVATE layout_app_${part} layout::layout)
  endforeach()
  add_test(NAME apps_${name}
           COMMAND ${LAYOUT_NUMPY_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/special_values.py)
  list(APPEND environment LAYOUT_CONVERT=$<TARGET_FILE:${name}_convert>
                          SIX_STEP_FFT=$<TARGET_FILE:${name}_fft>)
  set_tests_properties(apps_${name} PROPERTIES ENVIRONMENT "${environment}" LABELS apps)
endfunction()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT environment MATCHES RUNTIME_USES_MEMORY)
  layout_test_fast_math(fast_math ${CMAKE_CXX_COMPILER})
  find_program(LAYOUT_CLANG_19 clang++-19)
  if(LAYOUT_CLANG_19)
    layout_test_fast_math(fast_math_clang ${LAYOUT_CLANG_19})
  endif()
endif()

# libFuzzer needs Clang whatever builds the rest, so its program has a rule of its own. The object
# library is never built; it gives editors and clang-tidy a compile command.
add_library(fuzz_npy_header_source OBJECT EXCLUDE_FROM_ALL fuzz_npy_header.cpp)
target_link_libraries(fuzz_npy_header_source PRIVATE layout_app_files)

if(Kokkos_ENABLE_CUDA)
  return()  # The fuzzer sees no Kokkos, so a GPU build adds nothing to it.
endif()
find_program(LAYOUT_FUZZ_COMPILER NAMES clang++ clang++-14)
if(LAYOUT_FUZZ_COMPILER AND NOT LAYOUT_HAVE_LIBFUZZER)
  execute_process(
    COMMAND ${LAYOUT_FUZZ_COMPILER} -fsanitize=fuzzer,address,undefined -x c++ /dev/null
            -Wl,--defsym=LLVMFuzzerTestOneInput=main -o ${CMAKE_CURRENT_BINARY_DIR}/libfuzzer_probe
    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(NOT failed)
    set(LAYOUT_HAVE_LIBFUZZER ON CACHE INTERNAL "")
  endif()
endif()
if(NOT LAYOUT_HAVE_LIBFUZZER)
  message(STATUS "No Clang with libFuzzer (clang, libclang-rt-dev): the fuzz test is left out")
  return()
endif()

set(npy ${PROJECT_SOURCE_DIR}/apps/npy)
set(fuzzer ${CMAKE_CURRENT_BINARY_DIR}/fuzz_npy_header)
set(sources ${CMAKE_CURRENT_SOURCE_DIR}/fuzz_npy_header.cpp ${npy}/header.cpp
    ${npy}/type_string.cpp)
add_custom_command(OUTPUT ${fuzzer}
  COMMAND ${LAYOUT_FUZZ_COMPILER} -std=c++17 -O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS
          -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
          -I${PROJECT_SOURCE_DIR}/apps ${sources} -o ${fuzzer}
  DEPENDS ${sources} ${npy}/header.hpp ${npy}/scanner.hpp ${npy}/element_type.hpp
          ${npy}/type_string.hpp
  COMMENT "Building fuzz_npy_header" VERBATIM)
add_custom_target(npy_fuzzer ALL DEPENDS ${fuzzer})
layout_add_python_test(fuzz ${fuzzer} -seed=1 -runs=40000)
