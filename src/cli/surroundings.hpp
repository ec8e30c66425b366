// What a run of the program is handed, and what it hands back.
#pragma once

#include <cstdlib>
#include <ostream>

#include "engine/hardware.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "scan/launch.hpp"

namespace robin::cli {

enum ExitStatus { kDone = 0, kFailed = 1, kBadInput = 2, kUnconverged = 3, kNoResources = 4 };

/// All that the program touches besides files.
struct Surroundings {
  std::ostream& out;
  std::ostream& err;
  bool err_is_terminal = false;
  GpuFactory make_gpu = built_in_gpu();
  std::function<int()> gpu_count = gpu::device_count;
  Environment environment = [](const char* name) -> const char* { return std::getenv(name); };
  CpuFactory make_cpu = built_in_cpu();
};

}  // namespace robin::cli
