# The GPU architectures to build for, given the command that starts nvcc.
function(robin_cuda_architectures result compiler)
  separate_arguments(compiler UNIX_COMMAND "${compiler}") # CUDACXX may carry flags
  list(GET compiler 0 nvcc)
  execute_process(COMMAND ${nvcc} --list-gpu-code OUTPUT_VARIABLE listed ERROR_QUIET)
  string(REGEX MATCHALL "[0-9]+" known "${listed}")
  execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader
                  OUTPUT_VARIABLE listed ERROR_QUIET)
  string(REGEX MATCHALL "[0-9]+\\.[0-9]" local "${listed}")
  list(TRANSFORM local REPLACE "\\." "")
  list(REMOVE_DUPLICATES local)
  set(unknown ${local})
  list(REMOVE_ITEM unknown ${known} none)
  if(local AND NOT unknown)
    set(${result} ${local} PARENT_SCOPE)
    return()
  endif()

  # As on a login node. PTX alone would need a driver as new as the toolkit, so each generation
  # gets machine code, which serves its later minor versions too. Only the last keeps its PTX.
  set(common "")
  foreach(architecture 70 75 80 90 100 120)
    if(architecture IN_LIST known)
      list(TRANSFORM common REPLACE "^([0-9]+)$" "\\1-real")
      list(APPEND common ${architecture})
    endif()
  endforeach()
  if(NOT common)
    set(common 75)
  endif()
  set(${result} ${common} PARENT_SCOPE)
endfunction()
