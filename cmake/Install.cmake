# Install rules and the relocatable package.

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/layout)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)

if(LAYOUT_ENABLE_KOKKOS)
  install(TARGETS layout EXPORT layoutTargets)
  if(APPLE AND BUILD_SHARED_LIBS)
    install(TARGETS layout_instances EXPORT layoutTargets)
  endif()
  install(EXPORT layoutTargets NAMESPACE layout:: DESTINATION ${package_dir})

  set(headers FILES_MATCHING PATTERN *.hpp PATTERN instances EXCLUDE)
  if(LAYOUT_ENABLE_MPI)
    # A file of its own, so that users of the core need no MPI.
    set_target_properties(layout_mpi PROPERTIES EXPORT_NAME mpi)
    install(TARGETS layout_mpi EXPORT layoutMpiTargets)
    install(EXPORT layoutMpiTargets NAMESPACE layout:: DESTINATION ${package_dir})
  else()
    list(APPEND headers PATTERN mpi EXCLUDE PATTERN mpi.hpp EXCLUDE)
  endif()
  install(DIRECTORY src/layout/ src/transpose DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/layout
          ${headers})
endif()
install(FILES ${PROJECT_BINARY_DIR}/include/layout/version.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/layout)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})

configure_package_config_file(cmake/layoutConfig.cmake.in layoutConfig.cmake
                              INSTALL_DESTINATION ${package_dir})
# Every release serves the programs written for an earlier one.
write_basic_package_version_file(layoutConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/layoutConfig.cmake
              ${PROJECT_BINARY_DIR}/layoutConfigVersion.cmake DESTINATION ${package_dir})

if(LAYOUT_BUILD_C)
  include(cmake/InstallBindings.cmake)
endif()

# Builds what `cmake --install` copies, and no test.
add_custom_target(layout_installed)
foreach(target IN ITEMS layout_libraries layout_c layout_fortran
                        six-step-fft six-step-fft-mpi layout-convert)
  if(TARGET ${target})
    add_dependencies(layout_installed ${target})
  endif()
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_SYSTEM_NAME ${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
  set(CPACK_VERBATIM_VARIABLES ON)
  include(CPack)
endif()
