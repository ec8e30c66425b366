// A job that has passed every check, with the hardware that was chosen for it.
#pragma once

#include "jobs/results.hpp"
#include "jobs/sized_job.hpp"

namespace robin {

class PlannedJob {
 public:
  /// `ranks` is as in `select_backend`. Above 0, it leaves only the forecast.
  PlannedJob(SizedJob job, Origin origin, int ranks = 0);

  JobForecast forecast() const;

  Platform platform() const;

  /// The levels as the solver gives them, with no warnings.
  SolvedJob run() { return run_job(job_, selection_); }

  /// For a job of one size. `finish` may change its levels, or check them on the same back end.
  SpectrumResult run_one(const std::function<void(Eigenvalues&, Backend&)>& finish);

  /// Runs for both parities at once.
  using Analysis = std::function<Sequence(Parity, std::vector<SolvedSize>)>;
  WeightsResult run_sequences(const Sector& sector, const Analysis& analysis);

 private:
  const Capacity& capacity() const;

  SizedJob job_;
  Origin origin_;
  Forecast planned_;
  Selection selection_;
};

Platform platform_of(const Capacity& capacity);

/// Without the size and the load.
JobForecast job_forecast(const Forecast& planned, const Options& options, const Capacity& capacity);

/// Warns if it has failed.
void warn_of_failure(const Verification& verification, const Options& options);

}  // namespace robin
