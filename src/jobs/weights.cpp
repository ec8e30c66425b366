#include "robin/weights.hpp"

#include <fmt/format.h>

#include <cfloat>

#include "checks/verify.hpp"
#include "jobs/planned_job.hpp"
#include "model/predicted_towers.hpp"

namespace robin {
namespace {

PlannedJob plan_weights(const WeightsJob& job, const Chain& chain, Verification& tally, int ranks) {
  const Engine engine = job.options.engine;
  const std::vector<SequenceSizes> sequences = plan_sizes(chain.boundary(), job.sizes, job.options);
  SizedJob sized{chain.boundary(), sequences, sequence_solver(chain, engine, sequences),
                 job.options};
  for (const SequenceSizes& sequence : sized.sequences) chain.require_real_weights(sequence.parity);
  if (job.on_size)
    sized.on_size = [&](const SolvedSize& size) {
      job.on_size(size_result(chain.boundary(), size, job.options.levels));
    };
  if (job.verify) {
    const auto first = std::ranges::find_if(
        sized.sequences, [](const SequenceSizes& sequence) { return !sequence.nodes.empty(); });
    require_verifiable(chain.boundary(), first->nodes[0], engine);
    sized.solver.solve = [&, plain = sized.solver.solve](int nodes, const Options& options,
                                                         Backend& backend) {
      Eigenvalues found = plain(nodes, options, backend);
      verify(chain, nodes, found, options, backend, tally);
      return found;
    };
  }
  return {std::move(sized), Origin::kEngine, ranks};
}

SolvedSize checked_size(const Boundary& boundary, const SizeEnergies& given) {
  boundary.require_states(given.nodes);
  check_largest_size(given.nodes);
  const auto count = std::ssize(given.levels);
  if (count == 0 || count > boundary.dimension(given.nodes).value_or(count)) {
    throw InvalidInput(fmt::format("N = {} has {} energies", given.nodes, count),
                       "give at least one, and no more than there are states");
  }
  SolvedSize size{given.nodes, {}};
  for (const auto [energy, error] : given.levels) {
    if (!(std::abs(energy) < 1e100 && error >= 0 && error < 1e100)) {
      throw InvalidInput(
          fmt::format("N = {} has the energy {} with the error {}", given.nodes, energy, error),
          "give finite numbers, and no negative error");
    }
    // The engines' energies have extended precision, and these have been rounded to doubles.
    size.solution.levels.push_back({energy, stated_error({energy, error}), true});
  }
  std::ranges::sort(size.solution.levels, {}, &Eigenvalue::real);
  return size;
}

}  // namespace

WeightsResult run(const WeightsJob& job) {
  const Chain chain(job.sector);
  Verification verification;
  WeightsResult result = plan_weights(job, chain, verification, 0)
                             .run_sequences(job.sector, [&](Parity parity, auto sizes) {
                               return analyse(chain, parity, std::move(sizes), job.options.levels);
                             });
  if (verification.sizes_checked > 0) result.verification = verification;
  warn_of_failure(verification, job.options);
  return result;
}

JobForecast forecast(const WeightsJob& job, int ranks) {
  Verification none;
  return plan_weights(job, Chain(job.sector), none, ranks).forecast();
}

SequenceResult extrapolate(const Sector& sector, const std::vector<SizeEnergies>& sizes,
                           const BoundaryEnergy& boundary_energy) {
  const Chain chain(sector);
  if (sizes.empty()) {
    throw InvalidInput("there are no sizes",
                       fmt::format("a weight needs {} or more", kFewestSizes));
  }
  std::vector<SolvedSize> solved(sizes.size());
  std::ranges::transform(sizes, solved.begin(), [&](const SizeEnergies& size) {
    return checked_size(chain.boundary(), size);
  });
  std::ranges::sort(solved, {}, &SolvedSize::nodes);
  for (std::size_t i = 1; i < solved.size(); ++i) {
    const int step = solved[i].nodes - solved[i - 1].nodes;
    if (step > 0 && step % 2 == 0) continue;
    throw InvalidInput(fmt::format("N = {} and N = {} are not of one sequence", solved[i - 1].nodes,
                                   solved[i].nodes),
                       "give each size once, and one parity at a time");
  }
  const Parity parity = parity_of(solved[0].nodes);
  chain.require_real_weights(parity);
  const auto levels = static_cast<int>(solved.back().solution.levels.size());
  std::optional<Measurement> constant;
  bool is_known = true;
  if (const auto given = boundary_energy.given) {
    if (!(std::abs(*given) < 1e100) || boundary_energy.is_fitted)
      throw InvalidInput("boundary-energy",
                         "the boundary energy is not finite, or is both given and fitted",
                         "give a number, or have it fitted");
    constant = {*given, DBL_EPSILON * std::abs(*given)};
  } else if (const auto fit =
                 boundary_energy.is_fitted ? fitted_boundary_energy(chain, solved) : std::nullopt) {
    is_known = fit->resolved();
    constant = {fit->value, is_known ? fit->error : HUGE_VAL};
  }
  SequenceResult result =
      sequence_result(sector, analyse(chain, parity, std::move(solved), levels, constant),
                      {.levels = levels}, Origin::kCaller);
  if (is_known) result.boundary_energy = constant;
  return result;
}

SequenceResult conformal_weights(const Sector& sector, Parity parity, int max_nodes,
                                 const Options& options) {
  const WeightsResult result = run(WeightsJob{sector, {{parity}, max_nodes}, options});
  if (result.stopped) throw Cancelled("the job was stopped");
  return result.sequences[0];
}

}  // namespace robin
