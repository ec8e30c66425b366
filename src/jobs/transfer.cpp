#include "engine/transfer.hpp"

#include "engine/traffic.hpp"
#include "jobs/planned_job.hpp"
#include "model/energies.hpp"
#include "model/notices.hpp"

namespace robin {
namespace {

SizeSolver transfer_solver(const Chain& chain, double u, const Options& options) {
  require_transfer_matrix(chain);
  if (!row_of(options.engine).has_link_states)
    throw InvalidInput("engine", "D(u) works on link states only",
                       "leave out " + mention("engine"));
  return {
      [&, u](int nodes, const Options& part, const Capacity& capacity) {
        return transfer_forecast(chain, nodes, u, part, capacity);
      },
      [&, u](int nodes, const Options& part, Backend& backend) {
        return transfer_eigenvalues(chain, nodes, u, part, backend);
      },
      [&](int nodes, const Capacity& capacity) { return transfer_load(chain, nodes, capacity); }};
}

PlannedJob plan_transfer(const TransferJob& job, const Chain& chain, int ranks) {
  return {{chain.boundary(),
           {{parity_of(job.nodes), {job.nodes}}},
           transfer_solver(chain, job.u, job.options),
           job.options},
          Origin::kLinkStates,
          ranks};
}

PlannedJob plan_transfer(const TransferWeightsJob& job, const Chain& chain, int ranks) {
  const SizeSolver solver = transfer_solver(chain, job.u, job.options);
  auto sizes = plan_sizes(chain.boundary(), job.sizes, job.options);
  if (!(job.u > 0 && job.u < job.sector.lambda))
    throw InvalidInput("u", "u is out of range", "weights need 0 < u < lambda");
  return {
      {chain.boundary(), std::move(sizes), with_spare_levels(solver, chain.boundary()), job.options,
       [&](const SolvedSize& size) {
         if (job.on_size)
           job.on_size(size_result(
               chain.boundary(), {size.nodes, in_paper_normalisation(size.solution, chain, job.u)},
               job.options.levels));
       }},
      Origin::kLinkStates,
      ranks};
}

void warn_of_zeros(const Chain& chain, double u, const Options& options) {
  if (std::abs(zero_width_weight(chain, u)) < 1e-12L) {
    warn(options,
         "at this u the normalisation of D(u) makes it vanish; weights are not affected, nor are "
         "the "
         "reduced eigenvalues of a single size");
  }
  if (is_near_transfer_zero(chain.lambda(), u)) {
    warn(options,
         "D(u) vanishes where u or lambda - u is pi/2, and this u is near enough to cost digits or "
         "convergence; move " +
             mention("u"));
  }
}

}  // namespace

SpectrumResult run(const TransferJob& job) {
  const Chain chain(job.sector);
  PlannedJob planned = plan_transfer(job, chain, 0);
  warn_of_zeros(chain, job.u, job.options);
  std::vector<Level> reduced;
  SpectrumResult result = planned.run_one([&](Eigenvalues& found, Backend&) {
    reduced = size_result(chain.boundary(), {job.nodes, found}, job.options.levels).levels;
    found = in_paper_normalisation(found, chain, job.u);
  });
  result.size.reduced = std::move(reduced);
  return result;
}

JobForecast forecast(const TransferJob& job, int ranks) {
  return plan_transfer(job, Chain(job.sector), ranks).forecast();
}

WeightsResult run(const TransferWeightsJob& job) {
  const Chain chain(job.sector);
  PlannedJob planned = plan_transfer(job, chain, 0);
  warn_of_zeros(chain, job.u, job.options);
  return planned.run_sequences(job.sector, [&](Parity parity, auto sizes) {
    Sequence sequence =
        analyse_transfer(chain, job.u, parity, std::move(sizes), job.options.levels);
    for (SolvedSize& size : sequence.sizes)
      size.solution = in_paper_normalisation(size.solution, chain, job.u);
    return sequence;
  });
}

JobForecast forecast(const TransferWeightsJob& job, int ranks) {
  return plan_transfer(job, Chain(job.sector), ranks).forecast();
}

}  // namespace robin
