#include "robin/coupling.hpp"

#include <fmt/format.h>

#include "conformal/coupling_limit.hpp"
#include "engine/traffic.hpp"
#include "jobs/planned_job.hpp"
#include "measure/cell_coupling.hpp"

namespace robin {
namespace {

LogarithmicPair pair_of(const CouplingJob& job) {
  return {required_model(job.lambda, "a coupling"), job.s};
}

std::vector<int> sizes_of(const CouplingJob& job, const CellCoupling& cell) {
  constexpr double kDefaultWork = 4e7;  // states times levels
  check_largest_size(job.max_nodes);
  const int smallest = cell.smallest_size();
  const auto is_wanted = [&](int nodes) {
    if (job.max_nodes != 0) return nodes <= job.max_nodes;
    const auto states =
        static_cast<double>(cell.chain().boundary().dimension(nodes).value_or(INT64_MAX));
    return nodes == smallest ||
           (nodes <= kMaxNodes && states * (cell.usual_levels() + 2) <= kDefaultWork);
  };
  std::vector<int> sizes;
  for (int nodes = smallest; is_wanted(nodes); nodes += 2) sizes.push_back(nodes);
  if (!sizes.empty()) return sizes;
  throw InvalidInput("max-n", fmt::format("this cell needs at least {} nodes", smallest),
                     "raise " + mention("max-n"));
}

/// Its solves leave β(N) in `betas`.
PlannedJob plan_coupling(const CouplingJob& job, CellCoupling& cell,
                         std::map<int, CouplingSize>& betas, int ranks) {
  const Chain& chain = cell.chain();
  const SizeSolver solver{
      [&](int nodes, const Options& options, const Capacity& capacity) {
        return cell.forecast(nodes, options, capacity);
      },
      [&](int nodes, const Options& options, Backend& backend) {
        const auto [levels, beta, projected] = cell.solve(nodes, options, backend);
        if (!beta || !levels.converged()) return levels;
        betas[nodes] = {nodes, *chain.boundary().dimension(nodes), *beta, projected};
        if (job.on_size) job.on_size(betas[nodes]);
        return levels;
      },
      [&](int nodes, const Capacity& capacity) {
        return hamiltonian_load(chain, nodes, Engine::kLink, VectorSide::kBoth, capacity);
      }};
  const std::vector<int> sizes = sizes_of(job, cell);
  return {{chain.boundary(), {{parity_of(sizes[0]), sizes}}, solver, job.options},
          Origin::kCaller,
          ranks};
}

Message advice_for(const std::optional<Limit>& limit, std::size_t sizes) {
  if (!limit)
    return fmt::format("too few sizes ({} measured, {} needed), so raise ", sizes, kFewestSizes) +
           mention("max-n");
  return limit->resolved() ? "" : "it takes more sizes, so raise " + mention("max-n");
}

}  // namespace

Sector sector_of(const CouplingJob& job) { return pair_of(job).sector(); }

CouplingResult run(const CouplingJob& job) {
  const LogarithmicPair pair = pair_of(job);
  CellCoupling cell(pair);
  std::map<int, CouplingSize> betas;
  PlannedJob planned = plan_coupling(job, cell, betas, 0);
  const SolvedJob solved = planned.run();
  CouplingResult result{.platform = planned.platform(),
                        .lower_s = pair.lower_s(),
                        .level = pair.level(),
                        .predicted = static_cast<double>(pair.predicted()),
                        .exact = pair.exact(),
                        .stopped = solved.stopped};
  std::vector<Sample> samples;
  for (const SolvedSize& size : solved.sequences[0]) {
    result.converged = result.converged && size.converged();
    if (!betas.contains(size.nodes)) {
      result.left_out.push_back(size.nodes);
      continue;
    }
    const CouplingSize& measured = result.sizes.emplace_back(betas.at(size.nodes));
    if (measured.projected)
      samples.push_back({size.nodes, *measured.projected, measured.beta.error});
  }
  const auto limit = extrapolate_coupling(samples, job.lambda);
  result.resolved = limit && limit->resolved();
  if (result.resolved) result.beta = {limit->value, limit->error};
  result.advice = advice_for(limit, samples.size()).text(job.options.spelling);
  return result;
}

JobForecast forecast(const CouplingJob& job, int ranks) {
  CellCoupling cell(pair_of(job));
  std::map<int, CouplingSize> none;
  return plan_coupling(job, cell, none, ranks).forecast();
}

}  // namespace robin
