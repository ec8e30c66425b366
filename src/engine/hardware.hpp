// The choice between the GPU and the CPU.
#pragma once

#include <limits>

#include "engine/machine.hpp"
#include "model/boundary.hpp"

namespace robin {

/// With fewer states, a GPU is mostly idle and its launches cost more than the CPU's work. This is
/// an estimate: about N = 18.
inline constexpr Index kFewestGpuStates = 50'000;

/// Forecasts a job, and throws OutOfMemory if it does not fit.
using FitCheck = std::function<void(const Capacity&)>;

struct Selection {
  std::unique_ptr<Backend> backend;
  std::unique_ptr<Backend> small;      // the CPU, if Hardware::kAuto took the GPU
  std::unique_ptr<Capacity> imagined;  // in place of all these, for a forecast alone
  FitCheck check;                      // for `run_at`, so what it refers to must last until then

  Backend& for_size(const Boundary& boundary, int nodes) const {
    return small && boundary.dimension(nodes) < kFewestGpuStates ? *small : *backend;
  }
  const Capacity& capacity_for(const Boundary& boundary, int nodes) const {
    return imagined ? *imagined : for_size(boundary, nodes);
  }
  /// Does `work` on the back end for that size. If Hardware::kAuto took a GPU that then fails its
  /// check, it warns, does the work again on the CPU, and keeps to the CPU from then on.
  void run_at(const Boundary& boundary, int nodes, const Options& options,
              const std::function<void(Backend&)>& work);
};

/// Notes why it falls back to the CPU, if it does. With `ranks` above 0, it only imagines so many
/// of some other machine, whose memory is unknown.
Selection select_backend(const Options& options, const FitCheck& check, int ranks = 0);

/// More memory than any job asks for.
inline constexpr Index kUnlimitedMemory = std::numeric_limits<Index>::max();

}  // namespace robin
