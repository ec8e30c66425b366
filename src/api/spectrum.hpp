// The spectrum job with its checked sector and a place to save it, which may be null.
#pragma once

#include "model/chain.hpp"
#include "robin/spectrum.hpp"

namespace robin {

inline VectorSide side_solved(const SpectrumJob& job) {
  return job.measure ? VectorSide::kBoth : job.vectors.value_or(VectorSide::kLeft);
}

SpectrumResult run_spectrum(const SpectrumJob& job, const Chain& chain, Checkpoint* checkpoint);
JobForecast forecast_spectrum(const SpectrumJob& job, const Chain& chain, Checkpoint* checkpoint,
                              int ranks);

}  // namespace robin
