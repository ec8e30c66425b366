// A program's machine with emulated GPUs, which each process sets up from its own environment.
//
//   EMULATED_GPUS      how many it sees
//   EMULATED_MEMORY    the bytes of each
//   EMULATED_LAUNCHES  how many kernels succeed
//   EMULATED_FAULT     what the step does: skip (its first tile), crash or hang
#pragma once

#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "engine/machine.hpp"
#include "tests/emulator/emulated_gpu.hpp"

namespace robin::emulated_gpu {

inline Machine machine_from_environment() {
  emulator::Device& device = emulator::device();
  if (const char* gpus = std::getenv("EMULATED_GPUS")) device.count = std::atoi(gpus);
  if (const char* bytes = std::getenv("EMULATED_MEMORY")) device.memory = std::atoll(bytes);
  if (const char* count = std::getenv("EMULATED_LAUNCHES")) device.good_launches = std::atoi(count);
  if (const char* fault = std::getenv("EMULATED_FAULT")) {
    const std::string_view kind = fault;
    device.faults = {.kernels = kStepKernels, .skipped_block = 0, .on_launch = [kind] {
                       if (kind == "crash") std::raise(SIGKILL);
                       while (kind == "hang") pause();
                     }};
  }
  Machine machine = own_machine();
  machine.make_gpu = make_backend;
  machine.gpu_count = device_count;
  return machine;
}

}  // namespace robin::emulated_gpu
