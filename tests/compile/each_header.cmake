# Every header compiles alone.

set(source_root ${PROJECT_SOURCE_DIR}/src)

# Sets `result` to whether a header includes Kokkos, itself or through our other headers.
function(includes_kokkos header result)
  if(header MATCHES "\\.h$")  # Generated, and plain C.
    set(${result} FALSE PARENT_SCOPE)
    return()
  endif()
  get_property(known GLOBAL PROPERTY includes_kokkos_${header})
  if("${known}" STREQUAL "")
    set(known FALSE)
    file(STRINGS ${source_root}/${header} lines REGEX "^#include <(layout/|Kokkos_Core)")
    foreach(line IN LISTS lines)
      if(line MATCHES "Kokkos_Core")
        set(known TRUE)
      elseif(NOT known AND line MATCHES "<(layout/(transpose/[^>]*)|([^>]*))>")
        includes_kokkos(${CMAKE_MATCH_2}${CMAKE_MATCH_3} known)
      endif()
    endforeach()
    set_property(GLOBAL PROPERTY includes_kokkos_${header} ${known})
  endif()
  set(${result} ${known} PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${source_root} ${source_root}/*.hpp)
if(NOT LAYOUT_ENABLE_MPI)
  list(FILTER headers EXCLUDE REGEX "^layout/mpi")
endif()

set(sources "")
foreach(header IN LISTS headers)
  string(REGEX REPLACE "^transpose/" "layout/transpose/" name ${header})
  set(source ${CMAKE_CURRENT_BINARY_DIR}/headers/${name}.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "#include <${name}>\n")
  list(APPEND sources ${source})
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -fsyntax-only)
  # A precompiled Kokkos saves most of the time, but would hide a missing include of it.
  includes_kokkos(${header} with_kokkos)
  if(NOT with_kokkos)
    set_source_files_properties(${source} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
  endif()
endforeach()

add_compile_target(compile_each_header ${sources})
target_precompile_headers(compile_each_header PRIVATE <Kokkos_Core.hpp>)
add_compile_test(compile_each_header)
