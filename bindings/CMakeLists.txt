# C, Fortran and Python over the CPU engine. Nothing here sees Kokkos or Highway.
find_package(Threads REQUIRED)

add_library(layout_bindings OBJECT
            common/cores.cpp common/pool.cpp common/threads.cpp common/work.cpp)
target_include_directories(layout_bindings PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(layout_bindings PUBLIC layout_host Threads::Threads ${CMAKE_DL_LIBS})

function(layout_set_binding_flags target)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O3>)
  if(LAYOUT_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE ${LAYOUT_STRICT_WARNINGS})
  endif()
endfunction()
layout_set_binding_flags(layout_bindings)

# Gives a shared object its own copy of the engine, and exports only the names with this prefix.
# It must never be unloaded, because the pool's threads sleep in its code.
function(layout_embed_engine target prefix)
  layout_set_binding_flags(${target})
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:layout_host>)
  target_link_libraries(${target} PRIVATE layout_bindings)
  set(exports ${CMAKE_CURRENT_BINARY_DIR}/${target}.exports)
  if(APPLE)
    # Its loader keeps every library that has thread-local variables, and Python keeps its modules.
    file(CONFIGURE OUTPUT ${exports} CONTENT "_${prefix}*\n")
    target_link_options(${target} PRIVATE LINKER:-exported_symbols_list,${exports}
                                          LINKER:-dead_strip_dylibs)
  else()
    file(CONFIGURE OUTPUT ${exports} CONTENT "{ global: ${prefix}*; local: *; };\n")
    target_link_options(${target} PRIVATE
                        LINKER:--version-script=${exports} LINKER:--as-needed LINKER:-z,nodelete)
  endif()
  set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${exports})
  target_link_options(${target} PRIVATE ${LAYOUT_SHARED_LINK_FLAGS})
endfunction()

if(LAYOUT_BUILD_C)
  add_subdirectory(c)
endif()
if(LAYOUT_BUILD_FORTRAN)
  add_subdirectory(fortran)
endif()
if(LAYOUT_BUILD_PYTHON)
  add_subdirectory(python)
endif()
