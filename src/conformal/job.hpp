// Several sequences of sizes, planned in full before the first is solved.
#pragma once

#include "conformal/sequence.hpp"
#include "engine/hardware.hpp"

namespace robin {

struct SequenceSizes {
  Parity parity;
  std::vector<int> nodes;
};

using SizeForecast = std::function<Forecast(int nodes, const Options&)>;

/// What is done at one size.
struct SizeSolver {
  SizeForecast forecast;
  std::function<Eigenvalues(int nodes, const Options&)> solve;
};

/// The levels of H, by the engine that the options name.
SizeForecast energy_forecast(const Chain& chain, const Capacity& capacity);
SizeSolver energy_solver(const Chain& chain, Backend& backend);

/// Does each size on the back end that suits it.
SizeSolver spread_over(const Selection& selection, const Seam& seam,
                       const std::function<SizeSolver(Backend&)>& solver_on);

int largest_size(const std::vector<SequenceSizes>& job);

/// The sizes for each parity. Throws InvalidInput if there are none at all.
std::vector<SequenceSizes> plan_sizes(const Seam& seam, const std::vector<Parity>& parities,
                                      Engine engine, int max_nodes);

/// The largest memory and the total time. Throws whatever any size would.
Forecast forecast_job(const std::vector<SequenceSizes>& job, const SizeForecast& forecast_at,
                      const Options& options);

struct SolvedJob {
  std::vector<std::vector<SolvedSize>> sequences;
  bool stopped = false;  // by `Options::cancelled`, with only the smaller sizes done
};

/// Solves the sizes of all the sequences in ascending order, and reports progress over them all.
SolvedJob run_job(const std::vector<SequenceSizes>& job, const SizeSolver& solver,
                  const Options& options);

}  // namespace robin
