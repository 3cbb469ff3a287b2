# tests/mpi runs it on several ranks.
if(NOT LAYOUT_ENABLE_MPI)
  return()
endif()

add_executable(example-periodic_stencil periodic_stencil.cpp)
target_link_libraries(example-periodic_stencil PRIVATE layout::mpi)
target_compile_definitions(example-periodic_stencil PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
