cmake_minimum_required(VERSION 3.24)
include(${CMAKE_CURRENT_LIST_DIR}/Expect.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/../../cmake/Fetch.cmake)
set(work ${CMAKE_CURRENT_BINARY_DIR}/fetch)
file(REMOVE_RECURSE ${work})

function(expect_files pattern)
  file(GLOB_RECURSE files RELATIVE ${work}/sources ${work}/sources/*)
  expect_match("${files}" "${pattern}")
endfunction()

file(WRITE ${work}/tiny-1.0/include/tiny.h "")
file(WRITE ${work}/tiny-1.0/manual.pdf "")
execute_process(COMMAND ${CMAKE_COMMAND} -E tar czf tiny.tar.gz tiny-1.0 WORKING_DIRECTORY ${work})
file(SHA256 ${work}/tiny.tar.gz sum)

robin_fetch(${work}/sources/tiny file://${work}/absent.tar.gz ${sum} "*" problem)
expect_match("${problem}" "download failed")
robin_fetch(${work}/sources/tiny file://${work}/tiny.tar.gz 0${sum} "*" problem)
expect_match("${problem}" "wrong checksum")
expect_files("^$")

robin_fetch(${work}/sources/tiny file://${work}/tiny.tar.gz ${sum} "*/include/*" problem)
expect_match("${problem}" "^$")
expect_files("^tiny/include/tiny.h$")

# With nothing to be found or fetched, one message names all that is missing.
execute_process(COMMAND ${CMAKE_COMMAND} -S ${CMAKE_CURRENT_LIST_DIR}/../.. -B ${work}/build -G Ninja
                        -DROBIN_FETCH=OFF -DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON
                        -DCMAKE_DISABLE_FIND_PACKAGE_tomlplusplus=ON
                OUTPUT_QUIET ERROR_VARIABLE errors)
expect_match("${errors}" "These are missing.*libhwy-dev.*libtomlplusplus-dev.*ROBIN_SOURCES")
