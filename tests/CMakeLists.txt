find_package(GTest 1.12 REQUIRED)
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS context)
include(GoogleTest)

# The CUDA sources again, through the host compiler and against stand-in headers.
add_library(robin_emulator OBJECT emulator/runtime.cpp emulator/threads.cpp
                                  emulator/emulated_gpu.cpp emulator/emulator_test.cpp)
robin_target(robin_emulator)
target_include_directories(robin_emulator BEFORE PRIVATE emulator/include)
target_compile_definitions(robin_emulator PRIVATE gpu=emulated_gpu)
target_compile_options(robin_emulator PRIVATE -Wno-unknown-pragmas -Wno-unused-function)
target_link_libraries(robin_emulator PUBLIC robin Boost::context GTest::gtest)

add_executable(robin-traffic EXCLUDE_FROM_ALL emulator/traffic.cpp)
robin_target(robin-traffic)
target_link_libraries(robin-traffic PRIVATE robin_emulator robin_cli)

add_library(robin_survey OBJECT accuracy/survey.cpp)
robin_target(robin_survey)
target_link_libraries(robin_survey PUBLIC robin_cli)
add_executable(robin-accuracy EXCLUDE_FROM_ALL accuracy/main.cpp)
robin_target(robin-accuracy)
target_link_libraries(robin-accuracy PRIVATE robin_survey)

add_executable(robin-tests)
robin_target(robin-tests)
robin_sources(robin-tests kernels support model engine)
robin_sources(robin-tests cli conformal io scan)
target_compile_options(robin-tests PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_definitions(robin-tests PRIVATE
  ROBIN_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data" ROBIN_PROGRAM="$<TARGET_FILE:robin-gpu>"
  ROBIN_SOURCE="${PROJECT_SOURCE_DIR}" ROBIN_BENCH="$<TARGET_FILE:robin-bench>")
target_link_libraries(robin-tests PRIVATE robin_emulator robin_survey hwy::hwy Eigen3::Eigen
                                          GTest::gmock GTest::gtest_main)
if(ROBIN_HAS_CUDA)
  target_link_libraries(robin-tests PRIVATE robin_baselines)
endif()
add_dependencies(robin-tests robin-gpu robin-bench)
# Tests run side by side, so idle threads must sleep and not spin.
gtest_discover_tests(robin-tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                     PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive TIMEOUT 1200)
