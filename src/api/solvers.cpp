#include "conformal/job.hpp"
#include "engine/hardware.hpp"
#include "model/kac.hpp"
#include "model/version.hpp"
#include "robin/robin.hpp"

namespace robin {
namespace {

Spectrum spectrum_of(int nodes, const Eigenvalues& found, int levels) {
  Spectrum spectrum{nodes, {}, found.ill_conditioned};
  for (const Eigenvalue& level : found.levels) {
    if (std::ssize(spectrum.levels) == levels) break;
    spectrum.levels.push_back(
        {static_cast<double>(level.value), stated_error(level), level.converged});
  }
  return spectrum;
}

}  // namespace

const char* version() { return kVersion; }

double crossing_parameter(int p, int p_prime) { return MinimalModel(p, p_prime).lambda(); }

Spectrum lowest_levels(const Sector& sector, int nodes, const Options& options) {
  const Chain chain(sector);
  const Selection selection = select_backend(
      options, [&](const Capacity& capacity) { forecast(chain, nodes, options, capacity); });
  const Eigenvalues found = solve(chain, nodes, options, selection.for_size(chain.seam(), nodes));
  if (options.progress) options.progress(1);
  return spectrum_of(nodes, found, options.levels);
}

Weights conformal_weights(const Sector& sector, Parity parity, int max_nodes,
                          const Options& options) {
  const Chain chain(sector);
  const auto job = plan_sizes(chain.seam(), {parity}, options.engine, max_nodes);
  const auto solver_on = [&](Backend& backend) { return energy_solver(chain, backend); };
  const Selection selection = select_backend(options, [&](const Capacity& capacity) {
    forecast_job(job, energy_forecast(chain, capacity), options);
  });
  const SolvedJob solved = run_job(job, spread_over(selection, chain.seam(), solver_on), options);
  if (solved.stopped) throw Cancelled("the job was stopped");
  const Sequence sequence = analyse(chain, parity, solved.sequences[0], options.levels);
  Weights weights{{}, {}, static_cast<double>(predict(chain, parity).weight)};
  for (const SolvedSize& size : sequence.sizes) {
    weights.sizes.push_back(spectrum_of(size.nodes, size.solution, options.levels));
  }
  for (const TowerLevel& level : sequence.tower.levels) {
    weights.levels.push_back({level.weight.value, level.weight.error, level.weight.resolved()});
  }
  return weights;
}

}  // namespace robin
