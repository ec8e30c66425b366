// The choice between the GPU and the CPU.
#pragma once

#include <functional>

#include "kernels/backend.hpp"
#include "model/chain.hpp"

namespace robin {

/// With fewer states, a GPU is mostly idle and its launches cost more than the CPU's work. This is
/// an estimate: about N = 18.
inline constexpr Index kFewestGpuStates = 50'000;

struct Selection {
  std::unique_ptr<Backend> backend;
  std::string fallback;            // why Hardware::kAuto did not take the GPU
  std::unique_ptr<Backend> small;  // the CPU, if it did

  Backend& for_size(const Seam& seam, int nodes) const {
    return small && seam.dimension(nodes) < kFewestGpuStates ? *small : *backend;
  }
};

using GpuFactory = std::function<std::unique_ptr<Backend>(int device)>;

/// The CUDA back end of this build.
GpuFactory built_in_gpu();

/// `check` forecasts the job on a back end, and throws OutOfMemory if it does not fit.
Selection select_backend(const Options& options, const std::function<void(Backend&)>& check,
                         const GpuFactory& make_gpu = built_in_gpu());

}  // namespace robin
