// The spectrum job with a place to save it, which may be null.
#pragma once

#include "robin/spectrum.hpp"
#include "solver/problem.hpp"

namespace robin {

SpectrumResult run_spectrum(const SpectrumJob& job, Checkpoint* checkpoint);
JobForecast forecast_spectrum(const SpectrumJob& job, Checkpoint* checkpoint, int ranks);

}  // namespace robin
