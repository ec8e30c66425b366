#include "conformal/job.hpp"

#include <algorithm>

namespace robin {

SizeForecast energy_forecast(const Chain& chain, const Capacity& capacity) {
  return [&](int nodes, const Options& options) {
    return forecast(chain, nodes, options_at(chain.seam(), nodes, options), capacity);
  };
}

SizeSolver energy_solver(const Chain& chain, Backend& backend) {
  return {energy_forecast(chain, backend), [&](int nodes, const Options& options) {
            return solve(chain, nodes, options_at(chain.seam(), nodes, options), backend);
          }};
}

SizeSolver spread_over(const Selection& selection, const Seam& seam,
                       const std::function<SizeSolver(Backend&)>& solver_on) {
  const auto at = [&selection, seam, solver_on](int nodes) {
    return solver_on(selection.for_size(seam, nodes));
  };
  return {[=](int nodes, const Options& options) { return at(nodes).forecast(nodes, options); },
          [=](int nodes, const Options& options) { return at(nodes).solve(nodes, options); }};
}

int largest_size(const std::vector<SequenceSizes>& job) {
  int largest = 0;
  for (const SequenceSizes& sequence : job) {
    if (!sequence.nodes.empty()) largest = std::max(largest, sequence.nodes.back());
  }
  return largest;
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

Forecast forecast_job(const std::vector<SequenceSizes>& job, const SizeForecast& forecast_at,
                      const Options& options) {
  Forecast total;
  for (const SequenceSizes& sequence : job) {
    // From the top, so that a refusal speaks of the size that was asked for.
    for (auto nodes = sequence.nodes.rbegin(); nodes != sequence.nodes.rend(); ++nodes) {
      const Forecast one = forecast_at(*nodes, options);
      if (one.bytes > total.bytes) total = {one.vectors, one.bytes, total.seconds};
      total.seconds += one.seconds;
    }
  }
  return total;
}

SolvedJob run_job(const std::vector<SequenceSizes>& job, const SizeSolver& solver,
                  const Options& options) {
  std::vector<std::tuple<int, std::size_t, double>> queue;  // the size, its sequence, its seconds
  double total = 0;
  for (std::size_t i = 0; i < job.size(); ++i) {
    for (const int nodes : job[i].nodes)
      total += std::get<2>(queue.emplace_back(nodes, i, solver.forecast(nodes, options).seconds));
  }
  std::ranges::sort(queue);
  SolvedJob solved{std::vector<std::vector<SolvedSize>>(job.size())};
  double done = 0;
  for (const auto& [nodes, sequence, seconds] : queue) {
    Options part = options;
    part.progress = [&, share = seconds](double fraction) {
      if (options.progress) options.progress(std::min(1.0, (done + fraction * share) / total));
    };
    try {
      if (options.cancelled && options.cancelled()) throw Cancelled("the job was stopped");
      Eigenvalues found = solver.solve(nodes, part);
      solved.sequences[sequence].push_back({nodes, std::move(found)});
    } catch (const Cancelled&) {
      solved.stopped = true;
      break;
    }
    part.progress(1);
    done += seconds;
  }
  return solved;
}

}  // namespace robin
