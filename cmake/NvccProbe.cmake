# robin_probe_nvcc(NVCC HOST FOLDER CAUSE REMEDY): whether NVCC compiles C++20 with this host
# compiler. If not, sets CAUSE and REMEDY to words that fit into a C string; if so, to nothing.
function(robin_probe_nvcc nvcc host folder cause remedy)
  file(WRITE ${folder}/probe.cu "#include <span>\nstd::span<int> probe;\n")
  execute_process(COMMAND ${nvcc} -std=c++20 -ccbin ${host} -c probe.cu WORKING_DIRECTORY ${folder}
                  RESULT_VARIABLE failed OUTPUT_VARIABLE output ERROR_VARIABLE output)
  execute_process(COMMAND ${nvcc} --version OUTPUT_VARIABLE banner ERROR_QUIET)
  string(REGEX MATCH "release ([0-9.]+)" release "${banner}")
  set(release "${CMAKE_MATCH_1}")
  if(NOT failed)
    set(${cause} "" PARENT_SCOPE)
    set(${remedy} "" PARENT_SCOPE)
  elseif(release AND release VERSION_LESS 12)
    set(${cause} "nvcc ${release} is too old for C++20" PARENT_SCOPE)
    set(${remedy} "install CUDA 12 or later" PARENT_SCOPE)
  else()
    string(REGEX MATCH "(unsupported|error|fatal)[^\n]*" complaint "${output}")
    string(REGEX REPLACE "^error: #error -- | The nvcc flag.*" "" complaint "${complaint}")
    string(REGEX REPLACE "[^-+.,:/_ A-Za-z0-9]" "" complaint "${complaint}")
    execute_process(COMMAND ${host} -dumpversion OUTPUT_VARIABLE version
                    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    cmake_path(GET host FILENAME name)
    set(${cause} "nvcc ${release} fails with ${name} ${version}: ${complaint}" PARENT_SCOPE)
    set(${remedy} "take a newer toolkit, or set CXX or CUDAHOSTCXX to a compiler that this one accepts"
        PARENT_SCOPE)
  endif()
endfunction()
