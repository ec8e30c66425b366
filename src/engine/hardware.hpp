// The choice between the GPU and the CPU.
#pragma once

#include <functional>

#include "kernels/backend.hpp"
#include "robin/types.hpp"

namespace robin {

struct Selection {
  std::unique_ptr<Backend> backend;
  std::string fallback;  // why Hardware::kAuto did not take the GPU
};

using GpuFactory = std::function<std::unique_ptr<Backend>(int device)>;

/// The CUDA back end of this build.
GpuFactory built_in_gpu();

/// `check` forecasts the job on a back end, and throws OutOfMemory if it does not fit.
Selection select_backend(const Options& options, const std::function<void(Backend&)>& check,
                         const GpuFactory& make_gpu = built_in_gpu());

}  // namespace robin
