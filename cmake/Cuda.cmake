# Finds the CUDA toolkit, if there is one, and sets ROBIN_HAS_CUDA.
set(ROBIN_HAS_CUDA OFF)
if(ROBIN_CUDA AND NOT CMAKE_CUDA_COMPILER AND NOT DEFINED ENV{CUDACXX})
  find_program(ROBIN_NVCC nvcc HINTS ${CUDAToolkit_ROOT} ENV CUDA_HOME ENV CUDA_PATH
               PATHS /usr/local/cuda /opt/cuda PATH_SUFFIXES bin)
  if(ROBIN_NVCC)
    # C++20 needs CUDA 12, and each nvcc accepts only some host compilers.
    file(WRITE ${PROJECT_BINARY_DIR}/probe.cu "#include <span>\nstd::span<int> probe;\n")
    execute_process(COMMAND ${ROBIN_NVCC} -std=c++20 -ccbin ${CMAKE_CXX_COMPILER} -c probe.cu
                    WORKING_DIRECTORY ${PROJECT_BINARY_DIR} RESULT_VARIABLE failed
                    OUTPUT_QUIET ERROR_VARIABLE reason)
    if(failed)
      message(WARNING "${ROBIN_NVCC} cannot compile C++20 here; CUDA 12 or later is needed:\n${reason}")
    else()
      set(CMAKE_CUDA_COMPILER ${ROBIN_NVCC} CACHE FILEPATH "The CUDA compiler")
      set(CMAKE_CUDA_HOST_COMPILER ${CMAKE_CXX_COMPILER} CACHE FILEPATH "nvcc's host compiler")
    endif()
  endif()
endif()
if(NOT ROBIN_CUDA OR NOT (CMAKE_CUDA_COMPILER OR DEFINED ENV{CUDACXX}))
  message(STATUS "robin: building without CUDA")
  return()
endif()

if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  include(${CMAKE_CURRENT_LIST_DIR}/CudaArchitectures.cmake)
  if(CMAKE_CUDA_COMPILER)
    robin_cuda_architectures(architectures "\"${CMAKE_CUDA_COMPILER}\"")
  else()
    robin_cuda_architectures(architectures "$ENV{CUDACXX}")
  endif()
  set(CMAKE_CUDA_ARCHITECTURES ${architectures} CACHE STRING "GPU architectures")
endif()

enable_language(CUDA)
if(CMAKE_VERSION VERSION_LESS 3.25.2) # which does not know C++20 for CUDA
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
  list(APPEND CMAKE_CUDA_COMPILE_FEATURES cuda_std_20)
endif()
set(CMAKE_CUDA_STANDARD 20)
set(CMAKE_CUDA_RUNTIME_LIBRARY Static) # so that the program starts without a driver
find_package(CUDAToolkit 12 REQUIRED)
set(ROBIN_HAS_CUDA ON)
message(STATUS "robin: CUDA ${CUDAToolkit_VERSION} for ${CMAKE_CUDA_ARCHITECTURES}")
