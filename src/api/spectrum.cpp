#include "api/spectrum.hpp"

#include "api/planned_job.hpp"
#include "engine/verify.hpp"

namespace robin {
namespace {

/// Eigenvectors go to the job's reader, or else into `kept`.
Extras extras_for(const SpectrumJob& job, Checkpoint* checkpoint, std::vector<double>& kept) {
  Extras extras{.checkpoint = checkpoint, .wants_structure = true};
  if (!job.vectors) return extras;
  extras.side = *job.vectors;
  extras.keeps_eigenvectors = !job.on_vectors;
  const auto keep = [&](std::span<const double> part) {
    const Index states = *boundary_of(job.sector)->dimension(job.nodes);
    kept.reserve(states * std::min<Index>(job.options.levels, states));
    kept.insert(kept.end(), part.begin(), part.end());
  };
  extras.on_eigenvector = job.on_vectors ? job.on_vectors : keep;
  return extras;
}

PlannedJob plan_spectrum(const SpectrumJob& job, const Chain& chain, const Extras& extras,
                         int ranks) {
  if (job.verify) require_verifiable(chain.boundary(), job.nodes, job.options.engine);
  chain.boundary().require_states(job.nodes);
  return {{chain.boundary(),
           {{parity_of(job.nodes), {job.nodes}}},
           energy_solver(chain, job.options.engine, extras),
           job.options},
          Origin::kEngine,
          ranks};
}

}  // namespace

SpectrumResult run_spectrum(const SpectrumJob& job, Checkpoint* checkpoint) {
  const Chain chain(job.sector);
  std::vector<double> vectors;
  const Extras extras = extras_for(job, checkpoint, vectors);
  Verification verification;
  bool stopped = false;
  SpectrumResult result =
      plan_spectrum(job, chain, extras, 0).run_one([&](Eigenvalues& found, Backend& backend) {
        try {
          if (job.verify)
            verify(chain, job.nodes, found, job.options, backend, verification, extras.side);
        } catch (const Cancelled&) {
          stopped = true;  // the levels stand, unverified
        }
      });
  result.stopped = result.stopped || stopped;
  result.vectors = std::move(vectors);
  if (verification.sizes_checked > 0) result.verification = verification;
  warn_of_failure(verification, job.options);
  return result;
}

JobForecast forecast_spectrum(const SpectrumJob& job, Checkpoint* checkpoint, int ranks) {
  std::vector<double> none;
  return plan_spectrum(job, Chain(job.sector), extras_for(job, checkpoint, none), ranks).forecast();
}

SpectrumResult run(const SpectrumJob& job) { return run_spectrum(job, nullptr); }

JobForecast forecast(const SpectrumJob& job, int ranks) {
  return forecast_spectrum(job, nullptr, ranks);
}

Spectrum lowest_levels(const Sector& sector, int nodes, const Options& options) {
  const SpectrumResult result = run(SpectrumJob{sector, nodes, options});
  if (result.stopped) throw Cancelled("the solve was stopped before it had converged");
  return spectrum_of(result.size);
}

}  // namespace robin
