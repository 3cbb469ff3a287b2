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
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror)
  endif()
endfunction()

# A part of the programs that needs no Kokkos.
function(layout_add_app_library name)
  add_library(${name} STATIC ${ARGN})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR}/apps)
  target_compile_features(${name} PUBLIC cxx_std_17)
  layout_app_warnings(${name})
endfunction()

layout_add_app_library(layout_app_npy npy/file.cpp npy/header.cpp)

layout_add_app_library(layout_app_common
  common/command_line.cpp common/memory.cpp common/program.cpp)
target_link_libraries(layout_app_common PRIVATE CLI11::CLI11 spdlog::spdlog Threads::Threads)
target_compile_definitions(layout_app_common PRIVATE LAYOUT_APPS_VERSION="${PROJECT_VERSION}")
# None of it is hot, and optimising CLI11 fully doubles its build time.
target_compile_options(layout_app_common PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)

layout_add_app_library(layout_app_fft
  fft/fftw.cpp fft/options.cpp fft/report.cpp fft/signal.cpp fft/twiddles.cpp)
target_include_directories(layout_app_fft SYSTEM PUBLIC ${FFTW_INCLUDE_DIR})
target_link_libraries(layout_app_fft
  PUBLIC layout_app_common layout_app_npy ${FFTW_THREADS_LIBRARY} ${FFTW_LIBRARY})

if(LAYOUT_ENABLE_MPI AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/six-step-fft-mpi/CMakeLists.txt)
  add_subdirectory(six-step-fft-mpi)
endif()
