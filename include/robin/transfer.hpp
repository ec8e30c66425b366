// The double-row transfer matrix D(u), in the paper's normalisation. It works on link states, so
// the engine is Engine::kLink.
#pragma once

#include "robin/weights.hpp"

namespace robin {

/// λ/3, or λ/4 where that is too close to a zero of D(u).
double default_spectral_parameter(double lambda);

/// The leading eigenvalues at one size.
struct TransferJob {
  Sector sector;
  int nodes = 0;
  double u = 0;
  Options options{};
};

SpectrumResult run(const TransferJob& job);
JobForecast forecast(const TransferJob& job, int ranks = 0);

/// Conformal weights from those eigenvalues, for 0 < u < λ.
struct TransferWeightsJob {
  Sector sector;
  SizeRange sizes{};
  double u = 0;
  Options options{};
  std::function<void(const SizeResult&)> on_size{};  ///< receives each size as soon as it is solved
};

WeightsResult run(const TransferWeightsJob& job);
JobForecast forecast(const TransferWeightsJob& job, int ranks = 0);

}  // namespace robin
