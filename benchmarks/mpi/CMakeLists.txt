find_path(FFTW_MPI_INCLUDE_DIR fftw3-mpi.h)
find_library(FFTW_MPI_LIBRARY fftw3_mpi)
if(NOT (FFTW_MPI_INCLUDE_DIR AND FFTW_MPI_LIBRARY AND FFTW_LIBRARY))
  message(STATUS "layout: layout-bench-mpi is off, because it needs FFTW 3 with MPI")
  return()
endif()

add_executable(layout-bench-mpi boxes.cpp halos.cpp main.cpp pencils.cpp planning.cpp slabs.cpp)
target_include_directories(layout-bench-mpi SYSTEM PRIVATE ${FFTW_MPI_INCLUDE_DIR})
target_link_libraries(layout-bench-mpi PRIVATE
                      layout_bench_core layout::mpi ${FFTW_MPI_LIBRARY} ${FFTW_LIBRARY})
target_compile_definitions(layout-bench-mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
