# tests/mpi runs it on several ranks.
if(NOT LAYOUT_ENABLE_MPI)
  return()
endif()
if(NOT (FFTW_INCLUDE_DIR AND FFTW_LIBRARY))
  message(STATUS "layout: the pencil FFT example is off, because it needs FFTW 3")
  return()
endif()

add_executable(example-pencil_fft pencil_fft.cpp)
target_include_directories(example-pencil_fft SYSTEM PRIVATE ${FFTW_INCLUDE_DIR})
target_link_libraries(example-pencil_fft PRIVATE layout::mpi ${FFTW_LIBRARY})
target_compile_definitions(example-pencil_fft PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
