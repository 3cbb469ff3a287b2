include(generate.cmake)
layout_generate_fortran(${CMAKE_CURRENT_BINARY_DIR}/layout.f90)

# Static, because it suits only the compiler that built it, as its module files do.
add_library(layout_fortran STATIC c_library.f90 outcome.f90 detail.F90 matrix.f90
                                  ${CMAKE_CURRENT_BINARY_DIR}/layout.f90)
add_library(layout::fortran ALIAS layout_fortran)
target_link_libraries(layout_fortran PUBLIC layout::c)

set(modules ${CMAKE_CURRENT_BINARY_DIR}/modules)
target_include_directories(layout_fortran PUBLIC
  $<BUILD_INTERFACE:${modules}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/layout/fortran>)
set_target_properties(layout_fortran PROPERTIES EXPORT_NAME fortran POSITION_INDEPENDENT_CODE ON
                                                Fortran_MODULE_DIRECTORY ${modules})

# The generated file only passes arguments on, and optimising its many subroutines would take long.
set_property(SOURCE ${CMAKE_CURRENT_BINARY_DIR}/layout.f90 PROPERTY COMPILE_OPTIONS -O0)
target_compile_options(layout_fortran PRIVATE ${LAYOUT_ASSUMED_RANK_FLAGS})
if(CMAKE_Fortran_COMPILER_ID STREQUAL "GNU")
  # Every local variable goes on the stack, so that threads share none.
  target_compile_options(layout_fortran PRIVATE -frecursive)
  if(LAYOUT_WARNINGS_AS_ERRORS)
    # C never calls the BIND(C) subroutines, and gfortran doubts its own code for their arguments.
    target_compile_options(layout_fortran PRIVATE -Wall -Wextra -Werror -Wno-c-binding-type
                                                  -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
elseif(CMAKE_Fortran_COMPILER_ID STREQUAL "LLVMFlang")
  # It warns of each pointer to `logical` that is made from an address, though C only moves bytes.
  set_property(SOURCE ${CMAKE_CURRENT_BINARY_DIR}/layout.f90 APPEND PROPERTY COMPILE_OPTIONS -w)
endif()
