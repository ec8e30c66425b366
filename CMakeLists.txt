cmake_minimum_required(VERSION 3.24)
project(robin VERSION 0.4.0 LANGUAGES CXX
        DESCRIPTION "Matrix-free eigensolver for logarithmic minimal models with Robin boundaries")

option(ROBIN_CUDA "Build the CUDA back end if a toolkit is found" ON)
option(ROBIN_MPI "Build robin-gpu-mpi and robin-bench-mpi if MPI is found" ON)
option(ROBIN_PROGRAMS "Build robin-gpu and robin-bench, not only the library" ${PROJECT_IS_TOP_LEVEL})
option(ROBIN_FILES "Build robin::files, for scans and checkpoints; the programs need it" OFF)
option(ROBIN_PYTHON "Build the Python package" OFF)
option(ROBIN_FETCH "Download the libraries that are not found" ON)
option(ROBIN_TESTS "Build the tests" OFF)
option(ROBIN_KIT "Build what scripts/gpu-kit adds to the archive" OFF)
option(ROBIN_WERROR "Treat warnings and register spills as errors" OFF)
option(ROBIN_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

include(GNUInstallDirs)
include(cmake/Flags.cmake)
include(cmake/Libraries.cmake)
include(cmake/Cuda.cmake)

# The library: everything up to conformal weights.
add_library(robin STATIC)
add_library(robin::robin ALIAS robin)
robin_target(robin)
robin_sources(robin src/solver)
robin_sources(robin src/model src/model/boundaries src/conformal)
robin_sources(robin kernels/plan kernels/ranks src/vectors src/engine src/measure src/checks)
robin_sources(robin src/bethe)
robin_sources(robin src/jobs)
robin_sources(robin kernels/cpu)
# Highway includes each of these once for each instruction set. They are half of any test's time.
set_source_files_properties(kernels/cpu/tile_kernel.cpp kernels/cpu/chunk_kernels.cpp
                            kernels/cpu/reflections.cpp PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS $<$<CONFIG:Sanitize>:-O2>)
target_compile_features(robin PUBLIC cxx_std_20)
target_include_directories(robin PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                        $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(robin PRIVATE Threads::Threads hwy::hwy fmt::fmt)
target_compile_options(robin PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-fopenmp-simd>) # the pragma, with no runtime
foreach(headers Eigen3::Eigen Boost::headers) # not linked, so that users need not find them
  target_include_directories(robin SYSTEM PRIVATE $<TARGET_PROPERTY:${headers},INTERFACE_INCLUDE_DIRECTORIES>)
  target_compile_definitions(robin PRIVATE $<TARGET_PROPERTY:${headers},INTERFACE_COMPILE_DEFINITIONS>)
endforeach()
set_target_properties(robin PROPERTIES POSITION_INDEPENDENT_CODE ON)
if(ROBIN_HAS_CUDA)
  target_sources(robin PRIVATE kernels/cuda/cuda_backend.cu)
  target_link_libraries(robin PRIVATE $<BUILD_INTERFACE:CUDA::cudart_static>)
else()
  target_sources(robin PRIVATE kernels/cuda/no_cuda.cpp)
  set_source_files_properties(kernels/cuda/no_cuda.cpp PROPERTIES COMPILE_DEFINITIONS
    "ROBIN_NO_CUDA_CAUSE=\"${no_cuda_cause}\";ROBIN_NO_CUDA_REMEDY=\"${no_cuda_remedy}\"")
endif()

if(ROBIN_FILES OR ROBIN_PROGRAMS OR ROBIN_PYTHON)
  # The rest of the library: checkpoints, scans, reports and plots.
  add_library(robin_files STATIC)
  add_library(robin::files ALIAS robin_files)
  robin_target(robin_files)
  robin_sources(robin_files src/parsing src/system src/storage src/scan src/figures)
  target_link_libraries(robin_files PUBLIC robin
                                    PRIVATE fmt::fmt ${sqlite} ZLIB::ZLIB Threads::Threads)
  set_target_properties(robin_files PROPERTIES POSITION_INDEPENDENT_CODE ON EXPORT_NAME files)
  robin_cold(robin_files)
endif()

if(ROBIN_PROGRAMS OR ROBIN_PYTHON)
  # What the command line and Python share: settings into jobs, and results into each format.
  add_library(robin_front STATIC)
  robin_target(robin_front)
  robin_sources(robin_front src/front src/output)
  target_link_libraries(robin_front PUBLIC robin_files fmt::fmt nlohmann_json::nlohmann_json
                                    PRIVATE tomlplusplus::tomlplusplus ZLIB::ZLIB)
  set_target_properties(robin_front PROPERTIES POSITION_INDEPENDENT_CODE ON)
  robin_cold(robin_front)

  add_library(robin_cli STATIC)
  robin_target(robin_cli)
  robin_sources(robin_cli src/cli src/cli/commands)
  target_link_libraries(robin_cli PUBLIC robin_front PRIVATE CLI11::CLI11)
  robin_cold(robin_cli)

  add_executable(robin-gpu src/cli/main.cpp)
  robin_target(robin-gpu)
  target_link_libraries(robin-gpu PRIVATE robin_cli)
endif()

if(ROBIN_PYTHON)
  include(cmake/Python.cmake)
endif()
if(SKBUILD) # A wheel holds nothing more.
  return()
endif()

if(ROBIN_PROGRAMS)
  include(cmake/Mpi.cmake)
  add_subdirectory(bench)
  if(ROBIN_TESTS OR ROBIN_KIT)
    enable_testing()
    add_subdirectory(tests)
  endif()
endif()

include(cmake/Install.cmake)
