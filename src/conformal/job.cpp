#include "conformal/job.hpp"

#include <algorithm>

namespace robin {

SizeSolver energy_solver(const Chain& chain, Backend& backend) {
  return {[&](int nodes, const Options& options) {
            return forecast(chain, nodes, options_at(chain.seam(), nodes, options), backend);
          },
          [&](int nodes, const Options& options) {
            return solve(chain, nodes, options_at(chain.seam(), nodes, options), backend);
          }};
}

std::vector<SequenceSizes> plan_sizes(const Seam& seam, const std::vector<Parity>& parities,
                                      Engine engine, int max_nodes) {
  check_largest_size(max_nodes);
  std::vector<SequenceSizes> job;
  bool any = false;
  for (const Parity parity : parities) {
    job.push_back({parity, sequence_sizes(seam, parity, engine, max_nodes)});
    any = any || !job.back().nodes.empty();
  }
  if (!any) seam.require_states(parity_of(max_nodes) == parities[0] ? max_nodes : max_nodes - 1);
  return job;
}

Forecast forecast_job(const std::vector<SequenceSizes>& job, const SizeSolver& solver,
                      const Options& options) {
  Forecast total;
  for (const SequenceSizes& sequence : job) {
    // From the top, so that a refusal speaks of the size that was asked for.
    for (auto nodes = sequence.nodes.rbegin(); nodes != sequence.nodes.rend(); ++nodes) {
      const Forecast one = solver.forecast(*nodes, options);
      if (one.bytes > total.bytes) total = {one.vectors, one.bytes, total.seconds};
      total.seconds += one.seconds;
    }
  }
  return total;
}

std::vector<std::vector<SolvedSize>> run_job(const std::vector<SequenceSizes>& job,
                                             const SizeSolver& solver, const Options& options) {
  const double total = forecast_job(job, solver, options).seconds;
  double done = 0;
  std::vector<std::vector<SolvedSize>> solved;
  for (const SequenceSizes& sequence : job) {
    solved.emplace_back();
    for (const int nodes : sequence.nodes) {
      if (options.cancelled && options.cancelled()) throw Cancelled("the job was stopped");
      const double share = solver.forecast(nodes, options).seconds;
      Options part = options;
      part.progress = [&](double fraction) {
        if (options.progress) options.progress(std::min(1.0, (done + fraction * share) / total));
      };
      solved.back().push_back({nodes, solver.solve(nodes, part)});
      part.progress(1);
      done += share;
    }
  }
  return solved;
}

}  // namespace robin
