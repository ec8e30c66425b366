# How every target of ours is compiled.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
endif()

function(robin_target target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src)
  # Eigen's own threads would make sums depend on their number.
  target_compile_definitions(${target} PRIVATE EIGEN_DONT_PARALLELIZE
    ROBIN_VERSION="${PROJECT_VERSION}"
    ROBIN_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
  # -O3 is no faster here, and a solver without optimisation is of no use to a project that has
  # merely not chosen a build type.
  set(flags -Wall -Wextra -Wpedantic -Wshadow $<$<OR:$<CONFIG:Release>,$<CONFIG:>>:-O2>)
  set(cuda_flags -Xcompiler=-Wall,-Wextra -Xptxas=-warn-spills)
  if(ROBIN_WERROR)
    list(APPEND flags -Werror)
    list(APPEND cuda_flags -Werror=all-warnings -Xptxas=-Werror)
  endif()
  if(ROBIN_SANITIZE)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
    list(APPEND flags ${sanitizers} -fno-omit-frame-pointer)
    target_link_options(${target} PRIVATE ${sanitizers})
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>"
                                           "$<$<COMPILE_LANGUAGE:CUDA>:${cuda_flags}>")
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()

# For a target in which nothing is hot: less optimisation halves its compile time.
function(robin_cold target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# For the bodies of tests, which take far longer to compile than to run.
function(robin_run_once target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Og>)
endfunction()

# Adds every .cpp file of some folders but main.cpp. With CMAKE_UNITY_BUILD, they are one
# translation unit.
function(robin_sources target)
  string(MAKE_C_IDENTIFIER ${ARGV1} group)
  foreach(folder IN LISTS ARGN)
    file(GLOB files CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
    list(FILTER files EXCLUDE REGEX "/main\\.cpp$")
    target_sources(${target} PRIVATE ${files})
    set_source_files_properties(${files} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
