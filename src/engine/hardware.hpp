// The choice between the GPU and the CPU.
#pragma once

#include <functional>
#include <limits>

#include "kernels/backend.hpp"
#include "model/chain.hpp"

namespace robin {

/// With fewer states, a GPU is mostly idle and its launches cost more than the CPU's work. This is
/// an estimate: about N = 18.
inline constexpr Index kFewestGpuStates = 50'000;

struct Selection {
  std::unique_ptr<Backend> backend;
  std::string fallback;                // why Hardware::kAuto did not take the GPU
  std::unique_ptr<Backend> small;      // the CPU, if it did
  std::unique_ptr<Capacity> imagined;  // in place of all these, for a forecast alone

  Backend& for_size(const Seam& seam, int nodes) const {
    return small && seam.dimension(nodes) < kFewestGpuStates ? *small : *backend;
  }
  const Capacity& capacity_for(const Seam& seam, int nodes) const {
    return imagined ? *imagined : for_size(seam, nodes);
  }
};

using GpuFactory = std::function<std::unique_ptr<Backend>(int device)>;
using CpuFactory = std::function<std::unique_ptr<Backend>(int threads)>;

/// Forecasts a job, and throws OutOfMemory if it does not fit.
using FitCheck = std::function<void(const Capacity&)>;

/// The back ends of this build.
GpuFactory built_in_gpu();
CpuFactory built_in_cpu();

Selection select_backend(const Options& options, const FitCheck& check,
                         const GpuFactory& make_gpu = built_in_gpu(),
                         const CpuFactory& make_cpu = built_in_cpu());

/// More memory than any job asks for.
inline constexpr Index kUnlimitedMemory = std::numeric_limits<Index>::max();

/// So many ranks of some other machine, whose memory is unknown.
std::unique_ptr<Capacity> imagined_ranks(int ranks, bool on_gpus);

}  // namespace robin
