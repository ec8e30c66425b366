# cmake --install, find_package(robin), and the packages.
include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/robin)
set(private_folder ${CMAKE_INSTALL_LIBDIR}/robin)

list(TRANSFORM robin_from_source PREPEND robin_ OUTPUT_VARIABLE own_libraries)
install(TARGETS robin ${own_libraries} EXPORT robin-targets)
install(DIRECTORY include/robin TYPE INCLUDE)
if(ROBIN_HAS_CUDA)
  # With its own copy of the static runtime, the library links on a machine without the toolkit.
  file(REAL_PATH ${CUDA_cudart_static_LIBRARY} runtime)
  install(FILES ${runtime} DESTINATION ${private_folder} RENAME libcudart_static.a)
  target_link_libraries(robin PRIVATE
    $<INSTALL_INTERFACE:$<INSTALL_PREFIX>/${private_folder}/libcudart_static.a> ${CMAKE_DL_LIBS} rt)
endif()
install(EXPORT robin-targets NAMESPACE robin:: DESTINATION ${config_folder})
if(TARGET robin_files)
  install(TARGETS robin_files EXPORT robin-files)
  install(EXPORT robin-files NAMESPACE robin:: DESTINATION ${config_folder})
endif()
write_basic_package_version_file(robin-config-version.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cmake/robin-config.cmake.in robin-config.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/robin-config.cmake ${PROJECT_BINARY_DIR}/robin-config-version.cmake
        DESTINATION ${config_folder})

if(NOT ROBIN_PROGRAMS)
  return()
endif()
file(RELATIVE_PATH to_private /${CMAKE_INSTALL_BINDIR} /${private_folder})
set_target_properties(robin-gpu robin-bench PROPERTIES INSTALL_RPATH $ORIGIN/${to_private}
                                                       INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS robin-gpu RUNTIME_DEPENDENCY_SET libraries)
install(TARGETS robin-bench)
if(ROBIN_HAS_MPI) # These fit only the MPI that they were built with, so no package has them.
  set_target_properties(robin-gpu-mpi robin-bench-mpi PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS robin-gpu-mpi robin-bench-mpi COMPONENT mpi OPTIONAL)
endif()
install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs examples licenses TYPE DOC)

# Only the archive carries the shared libraries; the .deb depends on them.
set(of_glibc "^ld-" "^lib(c|m|dl|rt|pthread)\\.so")
install(RUNTIME_DEPENDENCY_SET libraries PRE_EXCLUDE_REGEXES ${of_glibc} "^lib(gcc_s|stdc\\+\\+)\\.so"
        LIBRARY DESTINATION ${private_folder} COMPONENT bundled EXCLUDE_FROM_ALL)

# What the kit for a GPU node adds to the archive. It counts on nothing there but glibc.
if(TARGET robin-gpu-tests)
  set(kit COMPONENT kit EXCLUDE_FROM_ALL)
  set_target_properties(robin-gpu-tests PROPERTIES INSTALL_RPATH $ORIGIN/${to_private})
  install(TARGETS robin-gpu-tests RUNTIME_DEPENDENCY_SET kit_libraries RUNTIME ${kit})
  install(TARGETS robin-bench RUNTIME_DEPENDENCY_SET kit_libraries RUNTIME ${kit})
  install(RUNTIME_DEPENDENCY_SET kit_libraries PRE_EXCLUDE_REGEXES ${of_glibc}
          LIBRARY DESTINATION ${private_folder} ${kit})
  install(PROGRAMS bench/kit/gpu-report TYPE BIN ${kit})
  install(DIRECTORY tests/data/ DESTINATION share/robin/tests ${kit} FILES_MATCHING PATTERN *.jsonl)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_NAME robin-gpu)
  set(CPACK_PACKAGE_CONTACT "The robin-gpu authors")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_SOURCE_DIR}/cmake/Package.cmake)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libfmt-dev, libhwy-dev, libsqlite3-dev, zlib1g-dev")
  include(CPack)
endif()
