add_library(layout_bench_core STATIC
            cases.cpp kokkos_methods.cpp measure.cpp pattern.cpp ../apps/common/memory.cpp
            ../apps/common/system_files.cpp)
target_include_directories(layout_bench_core PUBLIC ${PROJECT_SOURCE_DIR} PRIVATE ../apps)
target_link_libraries(layout_bench_core PUBLIC layout::layout)

add_executable(layout-demo demo.cpp)
target_link_libraries(layout-demo PRIVATE layout_bench_core)

find_path(FFTW_INCLUDE_DIR fftw3.h)
find_library(FFTW_LIBRARY fftw3)
if(FFTW_INCLUDE_DIR AND FFTW_LIBRARY)
  add_library(layout_bench_peers STATIC peers.cpp program.cpp settings.cpp)
  target_include_directories(layout_bench_peers SYSTEM PRIVATE ${FFTW_INCLUDE_DIR})
  target_link_libraries(layout_bench_peers PUBLIC layout_bench_core
                        PRIVATE ${FFTW_LIBRARY} ${CMAKE_DL_LIBS})
  find_path(LIBXSMM_INCLUDE_DIR libxsmm.h)
  find_library(LIBXSMM_LIBRARY xsmm)
  find_library(LIBXSMM_NOBLAS_LIBRARY xsmmnoblas)
  if(LIBXSMM_INCLUDE_DIR AND LIBXSMM_LIBRARY AND LIBXSMM_NOBLAS_LIBRARY)
    find_package(Threads REQUIRED)
    target_compile_definitions(layout_bench_peers PRIVATE LAYOUT_BENCH_LIBXSMM)
    target_include_directories(layout_bench_peers SYSTEM PRIVATE ${LIBXSMM_INCLUDE_DIR})
    target_link_libraries(layout_bench_peers PRIVATE ${LIBXSMM_LIBRARY} ${LIBXSMM_NOBLAS_LIBRARY}
                          Threads::Threads)
  endif()

  add_subdirectory(small)
  add_executable(layout-bench main.cpp report.cpp scaling.cpp)
  target_link_libraries(layout-bench PRIVATE layout_bench_peers)
  if(LAYOUT_BUILD_TESTS)
    # Only that it runs and that every method's result is right; nothing is timed.
    add_test(NAME bench_verifies COMMAND layout-bench --once --repeats 1
             --cases ${CMAKE_CURRENT_SOURCE_DIR}/example-cases.txt --element-bytes 8 --methods all)
  endif()
else()
  message(STATUS "layout: layout-bench is off, because it needs FFTW 3")
endif()

add_subdirectory(bindings)
add_subdirectory(copies)
add_subdirectory(device)
if(LAYOUT_ENABLE_MPI)
  add_subdirectory(mpi)
endif()
