// The main job: energies by size, and the conformal weights.
#include "cli/commands/commands.hpp"
#include "cli/sequence_output.hpp"
#include "conformal/job.hpp"
#include "scan/grid.hpp"

namespace robin::cli {

int weights_command(Context& context) {
  const Settings& settings = context.settings;
  const GridPoint point = single_point(settings);
  const Chain chain(point.sector);
  const Options options = read_options(settings);
  const auto job =
      plan_sizes(chain.seam(), point.parities, options.engine, settings.count("max-n").value_or(0));
  const bool verifying = settings.flag("verify");
  if (verifying) {
    const auto& first = job[0].nodes.empty() ? job[1] : job[0];
    require_verifiable(chain.seam(), first.nodes[0], options.engine);
  }
  Forecast planned;
  const Selection selection = context.select(options, [&](const Capacity& candidate) {
    planned = forecast_job(job, energy_forecast(chain, candidate), options);
  });

  const int top = largest_size(job);
  const Capacity& capacity = selection.capacity_for(chain.seam(), top);

  Result result("weights");
  result.describe(chain);
  result.describe(name_of(options.engine), options, capacity);
  if (settings.flag("dry-run")) {
    result.add_forecast(planned, options, capacity);
    result.add_traffic(capacity, top,
                       [&] { return hamiltonian_load(chain, top, options.engine, capacity); });
    return result.emit(context);
  }

  Verification verification;
  const auto solver_on = [&](Backend& chosen) -> SizeSolver {
    const SizeSolver plain = energy_solver(chain, chosen);
    return {plain.forecast, [&, plain](int nodes, const Options& part) {
              Eigenvalues found = plain.solve(nodes, part);
              if (verifying) verify(chain, nodes, found, part, chosen, verification);
              return found;
            }};
  };
  const SolvedJob solved = run_until_stopped(job, spread_over(selection, chain.seam(), solver_on),
                                             options, result, context);
  std::vector<Sequence> sequences;
  for (std::size_t i = 0; i < job.size(); ++i)
    sequences.push_back(analyse(chain, job[i].parity, solved.sequences[i], options.levels));
  add_sequences(result, chain, sequences, options.levels, Quantity::kEnergy, context);
  if (verification.sizes_checked > 0) result.add_verification(verification, context);
  return result.emit(context);
}

}  // namespace robin::cli
