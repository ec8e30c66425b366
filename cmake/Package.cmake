# Read by CPack for each generator.
list(GET CPACK_INSTALL_CMAKE_PROJECTS 0 build_folder)
set(CPACK_INSTALL_CMAKE_PROJECTS ${build_folder} robin Unspecified /)
if(CPACK_GENERATOR STREQUAL "TGZ")
  list(APPEND CPACK_INSTALL_CMAKE_PROJECTS ${build_folder} robin bundled /)
endif()
if(CPACK_ROBIN_KIT) # as scripts/gpu-kit sets it
  list(APPEND CPACK_INSTALL_CMAKE_PROJECTS ${build_folder} robin kit /)
endif()
