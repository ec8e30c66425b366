# The tests that need mpirun. Their ranks wait for one another, so they get the cores to themselves.
set(no_leak_check ASAN_OPTIONS=detect_leaks=0) # Open MPI has leaks of its own

# add_rank_test(NAME RANKS shm|tcp FILTER [LONG] [ENVIRONMENT VARIABLE=VALUE...])
# A long one runs only under `ctest -C long`.
function(add_rank_test name ranks transport filter)
  cmake_parse_arguments(PARSE_ARGV 4 arg LONG "" ENVIRONMENT)
  if(arg_LONG)
    set(when CONFIGURATIONS long)
  endif()
  set(test Ranks.${name}/${ranks}_${transport})
  add_test(NAME ${test} ${when}
           COMMAND ${mpirun} --over ${transport} -np ${ranks}
                   ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/robin-tests --gtest_filter=${filter})
  set_tests_properties(${test} PROPERTIES TIMEOUT 3600 PROCESSORS $<IF:$<EQUAL:${ranks},1>,1,2>)
  if(NOT test STREQUAL Ranks.Suites/2_shm)
    set_tests_properties(${test} PROPERTIES LABELS slow)
  endif()
  set_property(TEST ${test} PROPERTY ENVIRONMENT ${no_leak_check} ${arg_ENVIRONMENT})
endfunction()

set(quick_programs Mpirun.OtherCommands*)
if(ROBIN_SANITIZE) # which is ten times slower, and so takes each path once
  set(slow_programs Mpirun.Transfer*)
  add_rank_test(Suites 3 shm Ranks*/BackendSuite.*_cpu*)
  add_rank_test(Exchange 2 shm Ranks.*-*.Digits*)
else()
  set(slow_programs Mpirun.*-${quick_programs})
  set(turn 0)
  foreach(ranks 1 2 3 5)
    foreach(transport shm tcp)
      add_rank_test(Suites ${ranks} ${transport} Ranks*/*-*/SolverSuite.*_emulated
                    ENVIRONMENT ROBIN_TURN=${turn})
      add_rank_test(Everything ${ranks} ${transport}
                    Ranks/SolverSuite.*:Ranks/ReferenceSuite.*:Ranks.Eigenbases* LONG
                    ENVIRONMENT ROBIN_TURN=${turn} ROBIN_EVERY_SECTOR=1)
      math(EXPR turn "${turn} + 1")
    endforeach()
  endforeach()
  add_rank_test(EmulatedSolvers 3 shm Ranks/SolverSuite.*_emulated)
  add_rank_test(Exchange 4 shm Ranks.*)
  add_rank_test(Exchange 2 tcp Ranks.*)
endif()
set(on_ranks PROCESSORS 2 ENVIRONMENT ${no_leak_check} TIMEOUT 600)
gtest_discover_tests(robin-tests DISCOVERY_MODE PRE_TEST TEST_FILTER ${quick_programs} PROPERTIES ${on_ranks})
gtest_discover_tests(robin-tests DISCOVERY_MODE PRE_TEST TEST_FILTER ${slow_programs}
                     PROPERTIES ${on_ranks} LABELS slow)
