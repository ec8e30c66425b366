// All that a job finds around it besides files. Ranks and the emulator bring their own.
#pragma once

#include "kernels/backend.hpp"
#include "robin/types.hpp"

namespace robin {

using GpuFactory = std::function<std::unique_ptr<Backend>(int device, int threads)>;
using CpuFactory = std::function<std::unique_ptr<Backend>(int threads)>;
/// The value of an environment variable, or null.
using Environment = std::function<const char*(const char*)>;

struct Machine {
  GpuFactory make_gpu;
  std::function<int()> gpu_count;
  Environment environment;
  CpuFactory make_cpu;
};

/// The back ends of this build, and this process's environment.
const Machine& own_machine();

inline const Machine& machine_of(const Options& options) {
  return options.machine != nullptr ? *options.machine : own_machine();
}

}  // namespace robin
