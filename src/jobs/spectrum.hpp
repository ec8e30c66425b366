// The spectrum job with its checked sector and a place to save it, which may be null.
#pragma once

#include "model/chain.hpp"
#include "robin/spectrum.hpp"

namespace robin {

inline bool pairs_vectors(const SpectrumJob& job) { return job.measure || job.connectivity; }

/// The side whose operator is solved, as a checkpoint records it.
VectorSide side_solved(const SpectrumJob& job);

SpectrumResult run_spectrum(const SpectrumJob& job, const Chain& chain, Checkpoint* checkpoint);
JobForecast forecast_spectrum(const SpectrumJob& job, const Chain& chain, Checkpoint* checkpoint,
                              int ranks);

}  // namespace robin
