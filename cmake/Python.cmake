# The package robin_gpu: in a wheel with the program, or in the build folder for the tests.
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

# nanobind keeps to the stable ABI where pip asks for it, which is from Python 3.12 on.
nanobind_add_module(_core STABLE_ABI NB_SUPPRESS_WARNINGS NOMINSIZE)
robin_target(_core)
robin_sources(_core src/python)
robin_cold(_core)
target_link_libraries(_core PRIVATE robin_front)
# Another extension may bring its own CUDA runtime, and the two must not meet.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)

if(SKBUILD)
  set_target_properties(_core robin-gpu PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS _core DESTINATION robin_gpu)
  install(TARGETS robin-gpu DESTINATION ${SKBUILD_SCRIPTS_DIR})
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/robin_gpu)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
set(sources ${PROJECT_SOURCE_DIR}/python/robin_gpu)
file(GLOB_RECURSE modules RELATIVE ${sources} CONFIGURE_DEPENDS ${sources}/*.py)
foreach(module IN LISTS modules)
  cmake_path(GET module PARENT_PATH folder)
  file(MAKE_DIRECTORY ${package}/${folder})
  file(CREATE_LINK ${sources}/${module} ${package}/${module} SYMBOLIC)
endforeach()
