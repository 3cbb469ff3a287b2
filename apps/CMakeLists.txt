find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)
find_package(Threads REQUIRED)

find_path(FFTW_INCLUDE_DIR fftw3.h REQUIRED)
find_library(FFTW_LIBRARY fftw3 REQUIRED)
# FFTW's threads must be Kokkos's own, or the two sets compete for the same cores.
if(Kokkos_ENABLE_OPENMP OR "OPENMP" IN_LIST Kokkos_DEVICES)
  find_library(FFTW_THREADS_LIBRARY NAMES fftw3_omp fftw3_threads REQUIRED)
else()
  find_library(FFTW_THREADS_LIBRARY fftw3_threads REQUIRED)
endif()

function(layout_app_warnings target)
  if(LAYOUT_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE ${LAYOUT_STRICT_WARNINGS})
  endif()
endfunction()

# A part of the programs that needs no Kokkos.
function(layout_add_app_library name)
  add_library(${name} STATIC ${ARGN})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR}/apps)
  target_compile_features(${name} PUBLIC cxx_std_17)
  layout_app_warnings(${name})
endfunction()

layout_add_app_library(layout_app_common
  common/command_line.cpp common/memory.cpp common/memory_limits.cpp common/numbers.cpp
  common/process.cpp common/program.cpp common/system_files.cpp common/threads.cpp)
target_link_libraries(layout_app_common PRIVATE CLI11::CLI11 spdlog::spdlog Threads::Threads)
target_include_directories(layout_app_common PRIVATE ${PROJECT_BINARY_DIR}/include)
# The tests replace this object with one that is built with -Ofast.
set_source_files_properties(common/numbers.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# None of it is hot, and optimising CLI11 fully doubles its build time.
target_compile_options(layout_app_common PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)

layout_add_app_library(layout_app_files
  files/access.cpp files/data_file.cpp files/output_file.cpp files/records.cpp
  files/temporary_name.cpp npy/file.cpp npy/header.cpp npy/type_string.cpp)
target_link_libraries(layout_app_files PUBLIC layout_app_common)

layout_add_app_library(layout_app_fft
  fft/fftw.cpp fft/memory_need.cpp fft/options.cpp fft/report.cpp fft/signal.cpp fft/twiddles.cpp
  fft/wisdom.cpp)
target_include_directories(layout_app_fft SYSTEM PUBLIC ${FFTW_INCLUDE_DIR})
if(NOT FFTW_THREADS_LIBRARY MATCHES fftw3_omp)
  target_compile_definitions(layout_app_fft PRIVATE LAYOUT_FFTW_HAS_OWN_THREADS)
endif()
target_link_libraries(layout_app_fft
  PUBLIC layout_app_common layout_app_files ${FFTW_THREADS_LIBRARY} ${FFTW_LIBRARY})

layout_add_app_library(layout_app_convert
  layout-convert/budget.cpp layout-convert/flags.cpp layout-convert/fortran_types.cpp
  layout-convert/input.cpp layout-convert/passes.cpp layout-convert/request.cpp
  layout-convert/route.cpp)
target_link_libraries(layout_app_convert PUBLIC layout_app_common layout_app_files)

function(layout_add_program name library)
  add_executable(${name} ${name}/main.cpp)
  target_link_libraries(${name} PRIVATE ${library} layout::layout)
  # An installed program finds shared libraries, such as a user's Kokkos, where the build did.
  set_property(TARGET ${name} PROPERTY INSTALL_RPATH_USE_LINK_PATH ON)
  if(LAYOUT_INSTALL)
    install(TARGETS ${name})
  endif()
endfunction()

layout_add_program(layout-convert layout_app_convert)
layout_add_program(six-step-fft layout_app_fft)
if(Kokkos_ENABLE_CUDA OR "CUDA" IN_LIST Kokkos_DEVICES)
  find_package(CUDAToolkit REQUIRED)
  target_link_libraries(six-step-fft PRIVATE CUDA::cufft)
endif()

if(LAYOUT_ENABLE_MPI)
  layout_add_program(six-step-fft-mpi layout_app_fft)
  target_link_libraries(six-step-fft-mpi PRIVATE layout::mpi)
  target_compile_definitions(six-step-fft-mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()
