add_subdirectory(transpose/host)

# The checks, the team planner and the team kernels for CPUs. None of it includes Kokkos.
file(GLOB sources CONFIGURE_DEPENDS
     layout/detail/*.cpp transpose/teams/*.cpp transpose/teams/planner/*.cpp)
add_library(layout ${sources} $<TARGET_OBJECTS:layout_host>)
add_library(layout::layout ALIAS layout)

set(generated ${PROJECT_BINARY_DIR}/include)
target_include_directories(layout ${LAYOUT_HEADERS_ARE} PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
  $<BUILD_INTERFACE:${generated}>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(layout PUBLIC cxx_std_17)
# A shared library takes Kokkos from the program, so a static Kokkos is never in a process twice.
target_link_libraries(layout INTERFACE Kokkos::kokkos)
set_target_properties(layout PROPERTIES POSITION_INDEPENDENT_CODE ON VERSION ${PROJECT_VERSION})
# A parent project that names no build type would otherwise get unoptimised kernels.
target_compile_options(layout PRIVATE $<$<CONFIG:>:-O3> ${LAYOUT_HOST_ONLY_FLAGS})

target_link_options(layout PRIVATE ${LAYOUT_SHARED_LINK_FLAGS})

if(LAYOUT_ENABLE_LOGGING)
  target_link_libraries(layout PRIVATE spdlog::spdlog)
  set_source_files_properties(layout/detail/log.cpp PROPERTIES
                              COMPILE_DEFINITIONS LAYOUT_ENABLE_LOGGING)
endif()

# The files with Kokkos are a target of their own, because Kokkos sends every file of a target that
# links it to the GPU compiler, which must not see the CPU kernels.
set(instances layout/instances/default_spaces.cpp transpose/kokkos/device_kernels.cpp)
if(APPLE AND BUILD_SHARED_LIBS)
  # Its linker takes nothing from a static Kokkos for a shared library, so the program gets these.
  add_library(layout_instances STATIC ${instances})
  target_link_libraries(layout INTERFACE layout_instances)
else()
  add_library(layout_instances OBJECT ${instances})
  target_sources(layout PRIVATE $<TARGET_OBJECTS:layout_instances>)
endif()
target_include_directories(layout_instances PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${generated})
target_compile_features(layout_instances PRIVATE cxx_std_17)
target_link_libraries(layout_instances PRIVATE Kokkos::kokkos)
set(LAYOUT_KERNEL_FLAGS "" CACHE STRING "More compiler flags for the library's device kernels")
target_compile_options(layout_instances PRIVATE ${LAYOUT_KERNEL_FLAGS})
set_target_properties(layout_instances PROPERTIES POSITION_INDEPENDENT_CODE ON)

if(LAYOUT_KOKKOS_PUBLIC_ONLY)
  target_compile_definitions(layout PUBLIC LAYOUT_KOKKOS_PUBLIC_ONLY)
  target_compile_definitions(layout_instances PRIVATE LAYOUT_KOKKOS_PUBLIC_ONLY)
endif()

if(LAYOUT_WARNINGS_AS_ERRORS)
  target_compile_options(layout PRIVATE ${LAYOUT_STRICT_WARNINGS})
  target_compile_options(layout_instances PRIVATE ${LAYOUT_STRICT_WARNINGS})
endif()

add_custom_target(layout_libraries DEPENDS layout layout_instances)
if(LAYOUT_ENABLE_MPI)
  add_subdirectory(layout/mpi)
  add_dependencies(layout_libraries layout_mpi)
endif()
