cmake_minimum_required(VERSION 3.24)
include(${CMAKE_CURRENT_LIST_DIR}/Expect.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/../../cmake/NvccProbe.cmake)
set(work ${CMAKE_CURRENT_BINARY_DIR}/nvcc-probe)

robin_probe_nvcc(${CMAKE_CURRENT_LIST_DIR}/fussy-nvcc c++ ${work} cause remedy)
expect_match("${cause}" "^nvcc 12.0 fails with c.. [0-9.]+: unsupported GNU .* than 12 are not supported$")
expect_match("${remedy}" CUDAHOSTCXX)

set(ENV{RELEASE} 11.8)
robin_probe_nvcc(${CMAKE_CURRENT_LIST_DIR}/fussy-nvcc c++ ${work} cause remedy)
expect_match("${cause}, ${remedy}" "nvcc 11.8 is too old.*CUDA 12")

robin_probe_nvcc(true c++ ${work} cause remedy)
expect_match("${cause}${remedy}" "^$")
