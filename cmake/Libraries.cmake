# Finds each library, or else builds the little that we use of it from its source.
include(${CMAKE_CURRENT_LIST_DIR}/Fetch.cmake)
set(ROBIN_SOURCES ${PROJECT_BINARY_DIR}/sources CACHE PATH
    "Where libraries that are not found are unpacked, each in a folder named for its package")
set(robin_missing "")  # a line for each
set(robin_from_source "")

# robin_library(PACKAGE TARGET [FIND argument...] DEBIAN package URL url SHA256 sum [ONLY pattern]
#               [INCLUDE folder] [SOURCES file...] [DEFINE macro...])
# Either way, TARGET exists afterwards. A library without SOURCES is only headers.
function(robin_library package target)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "DEBIAN;URL;SHA256;ONLY;INCLUDE" "FIND;SOURCES;DEFINE")
  find_package(${package} ${arg_FIND} QUIET)
  if(${package}_FOUND)
    return()
  endif()

  set(folder ${ROBIN_SOURCES}/${package})
  set(problem "ROBIN_FETCH is off")
  if(ROBIN_FETCH AND NOT EXISTS ${folder})
    message(STATUS "robin: fetching ${arg_URL}")
    robin_fetch(${folder} ${arg_URL} ${arg_SHA256} "*/${arg_ONLY}*" problem)
  endif()
  if(NOT EXISTS ${folder})
    string(APPEND robin_missing "  ${package}, or Debian's ${arg_DEBIAN} (${problem})\n    ${arg_URL}\n")
    set(robin_missing "${robin_missing}" PARENT_SCOPE)
    return()
  endif()

  set(library robin_${package})
  if(arg_SOURCES)
    list(TRANSFORM arg_SOURCES PREPEND ${folder}/)
    file(GLOB files ${arg_SOURCES})  # other versions lack some
    add_library(${library} STATIC ${files})
    target_compile_options(${library} PRIVATE -O2 -w)
    set_target_properties(${library} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
    set(scope PUBLIC)
  else()
    add_library(${library} INTERFACE)
    set(scope INTERFACE)
  endif()
  target_include_directories(${library} SYSTEM ${scope} $<BUILD_INTERFACE:${folder}/${arg_INCLUDE}>)
  target_compile_definitions(${library} ${scope} ${arg_DEFINE})
  add_library(${target} ALIAS ${library})
  set(robin_from_source ${robin_from_source} ${package} PARENT_SCOPE)
endfunction()

robin_library(hwy hwy::hwy FIND 1.0 DEBIAN libhwy-dev
  URL https://github.com/google/highway/archive/refs/tags/1.2.0.tar.gz
  SHA256 7e0be78b8318e8bdbf6fa545d2ecb4c90f947df03f7aadc42c1967f019e63343
  ONLY hwy/ SOURCES hwy/abort.cc hwy/per_target.cc hwy/targets.cc DEFINE HWY_STATIC_DEFINE)
robin_library(fmt fmt::fmt FIND 9 DEBIAN libfmt-dev
  URL https://github.com/fmtlib/fmt/archive/12.2.0.tar.gz
  SHA256 8b852bb5aa6e7d8564f9e81394055395dd1d1936d38dfd3a17792a02bebd7af0
  ONLY include/ INCLUDE include DEFINE FMT_HEADER_ONLY=1)
robin_library(Eigen3 Eigen3::Eigen FIND NO_MODULE DEBIAN libeigen3-dev
  URL https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz
  SHA256 8586084f71f9bde545ee7fa6d00288b264a2b7ac3607b974e54d13e7162c1c72
  ONLY Eigen/)
robin_library(Boost Boost::headers FIND 1.74 CONFIG DEBIAN libboost-dev
  URL https://archives.boost.io/release/1.83.0/source/boost_1_83_0.tar.bz2
  SHA256 6478edfe2f3305127cffe8caf73ea0176c53769f4bf1585be237eb30798c3b8e
  ONLY boost/math/ DEFINE BOOST_MATH_STANDALONE)

if(ROBIN_FILES OR ROBIN_PROGRAMS OR ROBIN_PYTHON)
  robin_library(SQLite3 SQLite3::SQLite3 FIND 3.24 DEBIAN libsqlite3-dev
    URL https://www.sqlite.org/2024/sqlite-autoconf-3460100.tar.gz
    SHA256 67d3fe6d268e6eaddcae3727fce58fcc8e9c53869bdd07a0c61e38ddf2965071
    ONLY sqlite3. SOURCES sqlite3.c DEFINE SQLITE_OMIT_LOAD_EXTENSION)
  robin_library(ZLIB ZLIB::ZLIB DEBIAN zlib1g-dev
    URL https://github.com/madler/zlib/releases/download/v1.3.1/zlib-1.3.1.tar.gz
    SHA256 9a93b2b7dfdac77ceba5a558a580e74667dd6fede4585b91eefb60f03b72df23
    SOURCES crc32.c)
  if(TARGET robin_SQLite3 OR TARGET robin_ZLIB)
    enable_language(C)
  endif()
  # Newer CMakes have renamed this target. An installed library may meet either.
  set(sqlite $<IF:$<TARGET_EXISTS:SQLite3::SQLite3>,SQLite3::SQLite3,SQLite::SQLite3>)
  if(TARGET robin_SQLite3)
    set(sqlite robin_SQLite3)
  endif()
endif()

if(ROBIN_PROGRAMS OR ROBIN_PYTHON)
  robin_library(CLI11 CLI11::CLI11 FIND 2 DEBIAN libcli11-dev
    URL https://github.com/CLIUtils/CLI11/archive/v2.4.2.tar.gz
    SHA256 f2d893a65c3b1324c50d4e682c0cdc021dd0477ae2c048544f39eed6654b699a
    ONLY include/ INCLUDE include)
  robin_library(nlohmann_json nlohmann_json::nlohmann_json FIND 3.10 DEBIAN nlohmann-json3-dev
    URL https://github.com/nlohmann/json/archive/v3.11.3.tar.gz
    SHA256 0d8ef5af7f9794e3263480193c491549b2ba6cc74bb018906202ada498a79406
    ONLY include/ INCLUDE include)
  robin_library(tomlplusplus tomlplusplus::tomlplusplus FIND 3 DEBIAN libtomlplusplus-dev
    URL https://github.com/marzer/tomlplusplus/archive/refs/tags/v3.3.0.tar.gz
    SHA256 fc1a5eb410f3c67e90e5ad1264a1386d020067cfb01b633cc8c0441789aa6cf2
    ONLY include/ INCLUDE include)
endif()

find_package(Threads REQUIRED)
if(ROBIN_PYTHON)
  find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
  if(NOT Python_FOUND)
    string(APPEND robin_missing "  Python 3.10 or later with its headers, or Debian's python3-dev\n")
  endif()
endif()

if(robin_missing)
  message(FATAL_ERROR "These are missing:\n${robin_missing}"
    "Install them, and name any prefix of your own in CMAKE_PREFIX_PATH. Without root, "
    "`conda env create -f environment.yml` has the libraries. Without a network, unpack each "
    "archive elsewhere into a folder of the name above, and give the folder that holds those as "
    "-DROBIN_SOURCES=, or to pip as --config-settings=cmake.define.ROBIN_SOURCES=.")
endif()
