# Builds and runs consumer/ in a folder outside the source tree. See CMakeLists.txt for the inputs.

# Leaves what the command printed in `output` and `errors`.
function(step)
  execute_process(COMMAND ${ARGN} RESULT_VARIABLE failed OUTPUT_VARIABLE output ERROR_VARIABLE errors)
  if(failed)
    message(FATAL_ERROR "Failed, leaving ${work}: ${ARGN}\n${output}${errors}")
  endif()
  set(output "${output}" PARENT_SCOPE)
  set(errors "${errors}" PARENT_SCOPE)
endfunction()

set(temporary /tmp)
if(DEFINED ENV{TMPDIR})
  set(temporary $ENV{TMPDIR})
endif()
string(RANDOM suffix)
set(work ${temporary}/layout-${HOW}-${suffix})
file(COPY ${CMAKE_CURRENT_LIST_DIR}/consumer DESTINATION ${work})

if(HOW STREQUAL "find_package")
  # The library alone, so that the programs need not be built yet.
  step(${CMAKE_COMMAND} --install ${LAYOUT_BINARY} --prefix ${work}/installed --component library)
  file(RENAME ${work}/installed "${work}/moved prefix")
  file(GLOB top RELATIVE "${work}/moved prefix/include" "${work}/moved prefix/include/*")
  if(NOT top STREQUAL "layout")
    message(FATAL_ERROR "include/ must hold only layout/, but holds: ${top}")
  endif()
  set(source "-DCMAKE_PREFIX_PATH=${work}/moved prefix")
else()
  set(source -DLAYOUT_SOURCE=${LAYOUT_SOURCE})
endif()

separate_arguments(ARGUMENTS UNIX_COMMAND "${ARGUMENTS}")
set(configure ${CMAKE_COMMAND} -S ${work}/consumer -B ${work}/build -G ${GENERATOR} -DHOW=${HOW}
              ${source} -DCMAKE_CXX_COMPILER=${COMPILER} ${ARGUMENTS})
set(build ${CMAKE_COMMAND} --build ${work}/build --parallel 2)
step(${configure})
set(first_warnings "${errors}")
if(NOT CONFIGURE_ONLY)
  step(${build})
  step(${work}/build/consumer)
  if(NOT output MATCHES "layout ${VERSION},")
    message(FATAL_ERROR "The headers do not give the version ${VERSION}: ${output}")
  endif()
endif()

if(ARGUMENTS MATCHES "DISABLE_FIND_PACKAGE_hwy")
  set(plan "${output}")
  step(${configure})
  if(NOT plan MATCHES "plain C.. kernels" OR NOT first_warnings MATCHES "Highway"
     OR errors MATCHES "Highway")
    message(FATAL_ERROR "Without Highway, the plan must say so and configuring must warn once.")
  endif()
endif()

# Each release takes the place of the one before, so only the files that differ are built again.
separate_arguments(RELEASED UNIX_COMMAND "${RELEASED}")
foreach(commit IN LISTS RELEASED)
  step(git -C ${LAYOUT_SOURCE} archive --output ${work}/released.tar ${commit} examples)
  file(ARCHIVE_EXTRACT INPUT ${work}/released.tar DESTINATION ${work}/${commit})
  file(GLOB_RECURSE files RELATIVE ${work}/${commit} ${work}/${commit}/*)
  foreach(file IN LISTS files)
    configure_file(${work}/${commit}/${file} ${work}/consumer/${file} COPYONLY)
  endforeach()
  step(${configure})
  step(${build})
  # The heat equation is only built: without optimisation it would run for minutes.
  step(${CMAKE_CTEST_COMMAND} --test-dir ${work}/build/examples --output-on-failure
       --no-tests=error --exclude-regex heat)
endforeach()
file(REMOVE_RECURSE ${work})
