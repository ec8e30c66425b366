find_package(GTest 1.12 REQUIRED)

# The suites that every back end passes, and the program that runs them on a GPU. The kit needs no more.
add_library(robin_suites OBJECT)
robin_target(robin_suites)
robin_sources(robin_suites suites support)
robin_run_once(robin_suites)
target_compile_definitions(robin_suites PUBLIC ROBIN_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
                                               ROBIN_PROGRAM="$<TARGET_FILE:robin-gpu>")
target_link_libraries(robin_suites PUBLIC robin_cli Eigen3::Eigen GTest::gmock $<TARGET_NAME_IF_EXISTS:robin_baselines>)
add_executable(robin-gpu-tests suites/main.cpp)
robin_target(robin-gpu-tests)
robin_run_once(robin-gpu-tests)
target_link_libraries(robin-gpu-tests PRIVATE robin_suites)
if(NOT ROBIN_TESTS)
  return()
endif()

find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS context)
include(GoogleTest)
if(NOT ROBIN_HAS_MPI)
  message(FATAL_ERROR "The tests need MPI and its headers; scripts/test installs them")
endif()

# The CUDA sources again, through the host compiler and against stand-in headers.
add_library(robin_emulator OBJECT emulator/runtime.cpp emulator/threads.cpp
                                  emulator/emulated_gpu.cpp emulator/emulator_test.cpp)
robin_target(robin_emulator)
set_source_files_properties(emulator/runtime.cpp emulator/threads.cpp emulator/emulator_test.cpp
                            PROPERTIES UNITY_GROUP emulator)
target_include_directories(robin_emulator BEFORE PRIVATE emulator/include)
target_compile_definitions(robin_emulator PRIVATE gpu=emulated_gpu)
target_compile_options(robin_emulator PRIVATE -Wno-unknown-pragmas -Wno-unused-function)
target_link_libraries(robin_emulator PUBLIC robin Boost::context GTest::gtest)

add_executable(robin-traffic EXCLUDE_FROM_ALL emulator/traffic.cpp)
robin_target(robin-traffic)
target_link_libraries(robin-traffic PRIVATE robin_emulator robin_cli)

add_executable(robin-emulated-mpi emulator/mpi_main.cpp)
robin_target(robin-emulated-mpi)
target_link_libraries(robin-emulated-mpi PRIVATE robin_emulator robin_mpi)

# In a folder of its own, where its report finds no suites that need a real GPU.
add_executable(robin-emulated-bench emulator/bench_main.cpp)
robin_target(robin-emulated-bench)
target_link_libraries(robin-emulated-bench PRIVATE robin_emulator robin_bench)
set_target_properties(robin-emulated-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_library(robin_killer MODULE killer/main.cpp)

add_library(robin_survey OBJECT)
robin_target(robin_survey)
robin_sources(robin_survey accuracy)
target_link_libraries(robin_survey PUBLIC robin_cli)
add_executable(robin-accuracy EXCLUDE_FROM_ALL accuracy/main.cpp)
robin_target(robin-accuracy)
target_link_libraries(robin-accuracy PRIVATE robin_survey)

set(mpirun ${PROJECT_SOURCE_DIR}/scripts/local-mpirun --launcher ${MPIEXEC_EXECUTABLE} --over shm)
list(JOIN mpirun " " mpirun_words)

add_executable(robin-tests)
robin_target(robin-tests)
# In several units, so that an edit of one test is soon compiled.
robin_sources(robin-tests kernels solver model)
robin_sources(robin-tests engine conformal)
robin_sources(robin-tests cli)
robin_sources(robin-tests jobs storage scan mpi)
robin_run_once(robin-tests)
target_compile_definitions(robin-tests PRIVATE
  ROBIN_SOURCE="${PROJECT_SOURCE_DIR}" ROBIN_BENCH="$<TARGET_FILE:robin-bench>"
  ROBIN_MPIRUN="${mpirun_words}" ROBIN_MPI_PROGRAM="$<TARGET_FILE:robin-gpu-mpi>"
  ROBIN_MPI_BENCH="$<TARGET_FILE:robin-bench-mpi>"
  ROBIN_EMULATED_MPI="$<TARGET_FILE:robin-emulated-mpi>"
  ROBIN_KILLER="$<TARGET_FILE:robin_killer>" ROBIN_EMULATED_BENCH="$<TARGET_FILE:robin-emulated-bench>")
target_link_libraries(robin-tests PRIVATE robin_suites robin_emulator robin_survey robin_bench robin_mpi hwy::hwy
                                          GTest::gtest_main)
add_dependencies(robin-tests robin-gpu robin-bench robin-gpu-tests robin-gpu-mpi robin-bench-mpi
                 robin-emulated-mpi robin-emulated-bench robin_killer)

# The label "slow" marks the second tier, which `scripts/test --all` adds. Each feature and back end
# keeps a test in the first.
set(slow_tests
    Accuracy.* Weights.ErrorBars* TwoEdges.TheIterativeSolver* TwoEdgeCommands.ASolveGoesOn*
    Scans.AFullDisk* BetheTowers.RefuseASize* CheckedSteps.LetTheCpu* NaturalPoints.AStopped*
    NaturalPoints.LevelsThatMeet* NaturalPoints.SmallSizes*
    BenchReport.APartThat* BenchReport.IsWrittenEven* BenchJobs.RunOnAGpu
    All/SolverSuite.*/emulated_forward All/SolverSuite.*/emulated_backward
    Kills.AStoreGoesOn* Kills.AScanEnds* Kills.ACheckpointGoesOn*
    Stops.ASolveIsSaved* Stops.ASolveWithNothing*
    Checkpoints.ASolveStoppedAtEvery* Checkpoints.ASolveForBothSides* Checkpoints.KacAndFused*
    Checkpoints.AStopWithin* Checkpoints.EverySearch* CheckedSteps.MakeAScan* CheckedSteps.Cost*
    Eigenbases.HoldIn* Guides.LeaveErrors* BetheLevels.AreThe* KacCommands.GiveWholeTowers*
    FusionCommands.GiveEvery* */Spectra.*/double)
list(JOIN slow_tests ":" slow_tests)
set(slow_python dmrg docstrings examples habits logarithms manners manual typing)

gtest_discover_tests(robin-tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                     TEST_FILTER -Ranks*:Mpirun.*:${slow_tests} PROPERTIES TIMEOUT 1200)
gtest_discover_tests(robin-tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
                     TEST_FILTER ${slow_tests} PROPERTIES TIMEOUT 1200 LABELS slow)
include(RankTests.cmake)

add_test(NAME Building.Requirements COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/building/requirements_test.sh)
foreach(part Fetch NvccProbe)
  add_test(NAME Building.${part} COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_SOURCE_DIR}/building/${part}Test.cmake)
endforeach()

if(ROBIN_PYTHON)
  add_dependencies(robin-tests _core)
  file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
  foreach(file IN LISTS python_tests)
    string(REGEX REPLACE ".*/test_(.*)\\.py" "Python.\\1" name ${file})
    add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider ${file})
    # Python's tests are the longest, and a COST makes ctest start them first. Their matrices are
    # small, and OpenBLAS's threads would spin on the core of another test.
    set_property(TEST ${name} PROPERTY COST 1)
    set_property(TEST ${name} PROPERTY ENVIRONMENT OPENBLAS_NUM_THREADS=1
      PYTHONPATH=${PROJECT_BINARY_DIR}/python ROBIN_PROGRAM=$<TARGET_FILE:robin-gpu>)
  endforeach()
  list(TRANSFORM slow_python PREPEND Python.)
  set_tests_properties(${slow_python} PROPERTIES LABELS slow)
endif()
