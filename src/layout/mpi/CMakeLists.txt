find_package(MPI REQUIRED COMPONENTS CXX)

# None of these files includes Kokkos: they reach it through detail/backend.hpp.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(layout_mpi ${sources})
add_library(layout::mpi ALIAS layout_mpi)
target_link_libraries(layout_mpi PUBLIC layout::layout MPI::MPI_CXX)
set_target_properties(layout_mpi PROPERTIES POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION})
target_link_options(layout_mpi PRIVATE ${LAYOUT_SHARED_LINK_FLAGS})

# MPI's old C++ bindings are not used, and are slow to parse.
target_compile_definitions(layout_mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)

if(LAYOUT_WARNINGS_AS_ERRORS)
  target_compile_options(layout_mpi PRIVATE ${LAYOUT_STRICT_WARNINGS})
endif()
