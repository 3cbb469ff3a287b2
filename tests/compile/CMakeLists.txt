# Tests whose subject is what compiles. Each builds a target that is no part of `all`.
if("CUDA" IN_LIST Kokkos_DEVICES)
  return()
endif()

function(add_compile_target name)
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${ARGN})
  target_link_libraries(${name} PRIVATE layout::layout $<TARGET_NAME_IF_EXISTS:layout_mpi>)
  target_compile_options(${name} PRIVATE -O0)
  set_target_properties(${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF UNITY_BUILD OFF)
endfunction()

# add_compile_test(TARGET [WRAPPER...]): the wrapper gets the build command as its last arguments.
function(add_compile_test name)
  add_test(NAME ${name}
           COMMAND ${ARGN} ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target ${name})
  set_tests_properties(${name} PROPERTIES RESOURCE_LOCK build_tree LABELS compile COST 50)
endfunction()

include(each_header.cmake)

find_package(Python3 3.9 QUIET COMPONENTS Interpreter)
if(NOT Python3_FOUND)
  message(STATUS "layout: the tests of layers, misuse and docs are off, because they need Python")
  return()
endif()

add_test(NAME compile_layers
         COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/layers.py ${PROJECT_SOURCE_DIR})
add_test(NAME compile_manual
         COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/manual.py ${PROJECT_SOURCE_DIR})
set_tests_properties(compile_layers compile_manual PROPERTIES LABELS compile)

add_compile_target(compile_misuse misuse.cpp)
add_compile_test(compile_misuse ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/expect_errors.py
                 ${CMAKE_CURRENT_SOURCE_DIR}/misuse.cpp)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README*.md ${PROJECT_SOURCE_DIR}/docs/*.md)
add_custom_command(OUTPUT docs.cpp DEPENDS extract_docs.py ${pages}
  COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/extract_docs.py docs.cpp ${pages})
add_compile_target(compile_docs ${CMAKE_CURRENT_BINARY_DIR}/docs.cpp)
target_compile_options(compile_docs PRIVATE -Werror=unused-result)
add_compile_test(compile_docs)
if(LAYOUT_ENABLE_MPI)
  target_compile_definitions(compile_docs PRIVATE DOCS_WITH_MPI)
  set_property(TEST compile_docs compile_each_header APPEND PROPERTY LABELS mpi-compile)
endif()
