#include "tests/accuracy/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "bethe/ladder.hpp"
#include "conformal/coupling_limit.hpp"
#include "jobs/results.hpp"
#include "jobs/sized_job.hpp"
#include "model/kac.hpp"
#include "model/predicted_towers.hpp"
#include "robin/robin.hpp"
#include "tests/accuracy/draws.hpp"

namespace robin::survey {
namespace {

/// A count of two edges must hold every level of the weight that is meant, and may hold near ones.
bool has_true_counts(const MeasuredTower& tower, const std::vector<double>& predicted) {
  for (int k = 0; k < std::ssize(tower.counts); ++k) {
    const auto within = [&](double centre, double reach) {
      return std::ranges::count_if(predicted,
                                   [&](double level) { return std::abs(level - centre) < reach; });
    };
    const double meant =
        std::ranges::min(predicted, {},
                         [&](double level) { return std::abs(level - tower.lowest.value); }) +
        k;
    if (tower.counts[k] < within(meant, 1e-9) || tower.counts[k] > within(meant, 0.25))
      return false;
  }
  return true;
}

/// A tower is there if it starts at a predicted level, and that is not a whole number above
/// another's start.
bool is_there(const MeasuredTower& tower, std::span<const MeasuredTower> all,
              const std::vector<double>& predicted) {
  const auto meant = [&](const MeasuredTower& one) {
    return std::ranges::min(predicted, {},
                            [&](double level) { return std::abs(level - one.lowest.value); });
  };
  return std::abs(meant(tower) - tower.lowest.value) <= 3 * tower.lowest.error &&
         std::ranges::count_if(all, [&](const MeasuredTower& other) {
           return std::abs(std::remainder(meant(other) - meant(tower), 1)) < 1e-9;
         }) == 1;
}

/// The log of the likelihood of the eight largest sizes, as a series with the exponents i + jθ.
double log_likelihood(std::span<const Sample> samples, Real theta, std::span<const Shape> shapes) {
  std::vector<Sample> sizes(samples.rbegin(), samples.rend());
  sizes.resize(std::min<std::size_t>(sizes.size(), 8));
  std::vector<double> logs;
  for (const Shape shape : shapes) {
    const RandomSeries series(sizes, {theta}, shape);
    RandomSeries::Belief belief;
    for (const Sample& size : std::span(sizes).subspan(1))
      series.observe(belief, static_cast<double>(size.value - sizes[0].value));
    logs.push_back(series.log_evidence(belief));
  }
  return log_sum(logs);
}

struct Measured {
  std::vector<Trial> weights;
  Sequence sequence;
  std::vector<double> predicted{};  // the levels, where there are several towers
  int null_level = 0;
};

/// Two edges have four times the states of one, and so stop earlier.
int round_size(const Sector& sector, Engine engine, int most_nodes, Dice& dice) {
  if (engine == Engine::kBethe) return dice.one_of({32, 40, 50, 64, 100, 128, 200});
  return std::min(most_nodes,
                  sector.left ? dice.one_of({12, 13, 14, 15}) : dice.one_of({12, 14, 15, 16, 18}));
}

Measured measure_sequence(const Set& set, int levels, Dice& dice, Backend& backend) {
  const Sector sector = set.is_natural      ? natural_sector(dice)
                        : set.has_two_edges ? any_two_edges(dice)
                                            : any_sector(set, dice);
  const Engine engine = set.is_natural ? any_engine(sector, dice) : set.engine;
  if (set.is_natural) levels = natural_levels(dice);
  // The other engines take Kac and fused levels as a difference, of which most cancels in these
  // models. More of them would take minutes, and have the link engine's energies anyway.
  const bool is_by_parts = !row_of(engine).has_link_states && !kind_of(sector).has_right_links;
  if (set.is_natural && is_by_parts) levels = 1;
  const Chain chain(sector);
  const Parity parity =
      chain.boundary().only_parity().value_or(dice.one_in(2) ? Parity::kEven : Parity::kOdd);
  const bool has_several_towers = !chain.kind().has_kac_labels;
  chain.require_real_weights(parity);
  const int largest = set.is_natural ? round_size(sector, engine, set.most_nodes, dice)
                                     : dice.between(set.least_nodes, set.most_nodes);
  const Options options{
      .levels = levels, .engine = engine, .threads = 1, .precision = set.precision};
  std::vector<SolvedSize> sizes;
  const auto job = plan_sizes(chain.boundary(), {{parity}, largest}, options);
  const SizeSolver solver = sequence_solver(chain, engine, job);
  for (const int nodes : job[0].nodes) {
    try {
      sizes.push_back({nodes, solver.solve(nodes, options, backend)});
    } catch (const EngineRefusal&) {
      continue;  // as the main job does
    }
  }

  Measured measured{{}, analyse(chain, parity, sizes, levels)};
  if (has_several_towers)
    measured.predicted = predicted_levels(chain.boundary(), parity, 8 * levels + 32);
  measured.null_level = chain.boundary().predict(parity).null_level;
  const Trial none{fmt::format("{} --parity {} --max-n {}", arguments_of(chain, options),
                               name_of(parity), largest),
                   sector.lambda};
  const SequenceResult result =
      sequence_result(sector, measured.sequence, options, Origin::kEngine);
  for (const TowerLevel& level : measured.sequence.tower.levels) {
    const auto above =
        static_cast<double>(level.weight.value - chain.boundary().predict(parity).weight);
    const double nearest = measured.weights.empty() ? 0 : std::max(0.0, std::round(above));
    const double miss = has_several_towers
                            ? level.weight.value - *result.levels[measured.weights.size()].predicted
                            : above - (level.k ? *level.k : nearest);
    measured.weights.push_back(
        {none.job, none.lambda, level.weight.resolved(), level.weight.error, std::abs(miss)});
  }
  if (measured.weights.empty()) measured.weights = {none};
  return measured;
}

/// x₁ and x₂ are drawn in millionths of π: near a pole, or so that the two fields nearly agree.
Sector hard_sector(Dice& dice) {
  constexpr int kWhole = 1'000'000;
  const auto near_pole = [&] {
    const int sign = dice.sign();
    const int digit = dice.between(1, 9);
    return sign * digit * static_cast<int>(std::pow(10, dice.between(0, 5)));
  };
  const auto draw = [&] { return dice.one_in(2) ? near_pole() : 1000 * dice.between(-500, 500); };
  const int lambda = 10'000 * dice.between(1, 98);
  const int width = dice.between(0, 7);
  const int x1 = draw();
  const int x2 = dice.one_in(4) ? near_pole() / 100 - x1 : draw();
  const int xi = (x1 - (width + 1) * lambda) % kWhole;
  const auto angle = [](int millionths) { return times_pi(millionths / Real{kWhole}); };
  return {angle(lambda), width, dice.between(0, 4), angle(xi), angle((x2 - xi) % kWhole)};
}

/// Puts the level that misses by the most errors into a trial that has an error and no miss.
void take_worst_level(const Eigenvalues& found, const Eigenvalues& exact, std::size_t levels,
                      Trial& trial) {
  for (std::size_t j = 0; j < levels; ++j) {
    const double error = found.levels.at(j).error + exact.levels[j].error;
    const auto miss =
        static_cast<double>(std::abs(found.levels[j].real() - exact.levels[j].real()));
    if (miss / error < trial.miss / trial.error) continue;
    trial.error = error;
    trial.miss = miss;
  }
}

double median_of(std::vector<double> values) {
  std::ranges::sort(values);
  return values.empty() ? 0 : values[values.size() / 2];
}

}  // namespace

Summary::Summary(const std::vector<Trial>& trials) {
  std::vector<double> errors;
  std::vector<double> misses;
  for (const Trial& trial : trials) {
    if (!trial.good) continue;
    ++good;
    errors.push_back(trial.error);
    misses.push_back(trial.miss);
    const double ratio = trial.miss / trial.error;
    if (!(ratio <= 3)) ++beyond_three;
    if (ratio <= worst_ratio) continue;
    worst_ratio = ratio;
    worst = trial;
  }
  median_error = median_of(errors);
  median_miss = median_of(misses);
}

double worst_share_of_a_model(const std::vector<Trial>& trials) {
  std::map<double, std::pair<double, double>> models;  // those beyond one error, and all
  for (const Trial& trial : trials) {
    if (!trial.good) continue;
    models[trial.lambda].first += trial.miss > trial.error ? 1 : 0;
    ++models[trial.lambda].second;
  }
  double worst = 0;
  for (const auto& [lambda, counts] : models) worst = std::max(worst, counts.first / counts.second);
  return worst;
}

std::vector<Trial> ground_weights(const Set& set) {
  return run_all(set, [&](Dice& dice, Backend& backend) {
    return measure_sequence(set, 1, dice, backend).weights[0];
  });
}

Towers towers(const Set& set) {
  constexpr int kOrder = 60;

  Towers all;
  for (const auto& [weights, sequence, predicted, null_level] :
       run_all(set, [&](Dice&dice, Backend&backend) {
         return measure_sequence(set, set.levels, dice, backend);
       })) {
    const Tower& tower = sequence.tower;
    const auto partitions = module_character(null_level, kOrder);
    all.weights.insert(all.weights.end(), weights.begin(), weights.end());
    all.coefficients += static_cast<int>(tower.character.size());
    bool right = std::equal(tower.character.begin(), tower.character.end(), partitions.begin());
    for (const MeasuredTower& family : tower.families) {
      all.coefficients += static_cast<int>(family.counts.size());
      right = right && has_true_counts(family, predicted) &&
              is_there(family, tower.families, predicted);
    }
    for (int k = 0; k <= kOrder && predicted.empty(); ++k)
      right = right && std::ranges::count(tower.levels, k, &TowerLevel::k) <= partitions[k];
    if (!right) all.wrong.push_back(weights[0].job);
  }
  return all;
}

std::vector<double> exponent_likelihoods(const Set& set, const std::vector<double>& factors) {
  const auto all = run_all(
      set, [&](Dice& dice, Backend& backend) { return measure_sequence(set, 1, dice, backend); });
  std::vector<double> logs(factors.size());
  for (const Measured& measured : all) {
    std::vector<Sample> lowest;
    for (const std::vector<Sample>& size : measured.sequence.estimates)
      lowest.push_back(size.front());
    const Real theta = corrections_at(measured.weights[0].lambda).theta;
    const auto shapes =
        shape_grid({-1, 0, 0.5, 1, 2, 4}, {0.025, 0.05, 0.08, 0.12, 0.2, 0.3}, lowest.back().nodes);
    for (std::size_t i = 0; i < factors.size(); ++i)
      logs[i] += log_likelihood(lowest, factors[i] * theta, shapes) -
                 log_likelihood(lowest, theta, shapes);
  }
  return logs;
}

std::vector<Trial> hard_energies(const Set& set) {
  return run_all(set, [&](Dice& dice, Backend& backend) {
    const Chain chain(hard_sector(dice));
    const int nodes = dice.between(set.least_nodes, set.most_nodes);
    Options options{std::array{1, 1, 1, 2, 6}[dice.between(0, 4)], set.engine};
    const Eigenvalues exact = solve(
        chain, nodes,
        {.levels = options.levels + 1, .engine = Engine::kSpin, .precision = Precision::kDouble},
        backend);
    options.precision = set.precision;
    if (dice.one_in(4)) options.tolerance = 1e-3;
    const Demand demand = demand_of(chain.boundary(), nodes, options, backend);
    options.max_memory =
        static_cast<Index>(demand.bytes(dice.one_in(2) ? demand.room.least : demand.room.best)) + 1;
    const Eigenvalues found = solve(chain, nodes, options, backend);

    Trial trial{
        fmt::format("spectrum {} --N {} --tol {} --max-memory {}", arguments_of(chain, options),
                    nodes, options.tolerance, options.max_memory),
        chain.sector().lambda, found.converged(), 1};
    take_worst_level(found, exact, found.levels.size(), trial);
    return trial;
  });
}

std::vector<Trial> bethe_spectra(const Set& set) {
  constexpr int kMostSpinNodes = 20;
  return run_all(set, [&](Dice& dice, Backend& backend) {
    const Chain chain(any_sector(set, dice));
    const int nodes = dice.between(set.least_nodes, set.most_nodes);
    const Options check{
        .levels = set.levels,
        .engine = set.has_defects ? Engine::kLink : Engine::kSpin,
        .precision = set.has_defects ? Precision::kDouble : Precision::kAuto};  // so with no guide
    const Options options{.levels = set.levels, .engine = Engine::kBethe, .threads = 1};
    Trial trial{fmt::format("spectrum {} --N {}", arguments_of(chain, options), nodes),
                chain.sector().lambda, true, 1};
    try {
      const Eigenvalues found = solve(chain, nodes, options, backend);
      const Eigenvalues exact =
          nodes > kMostSpinNodes ? found : solve(chain, nodes, check, backend);
      take_worst_level(found, exact, exact.levels.size(), trial);
    } catch (const EngineRefusal&) {
      trial.good = false;
    }
    return trial;
  });
}

std::vector<Trial> second_towers(const Set& set) {
  return run_all(set, [&](Dice& dice, Backend& /*backend*/) {
    const Chain chain(any_sector(set, dice));
    const int first = set.least_nodes + dice.between(0, 1);
    const Parity parity = parity_of(first);
    const Poll no_stop = [] {};
    std::vector<SolvedSize> sizes;
    for (int nodes = first; nodes <= set.most_nodes; nodes = next_rung(nodes)) {
      const BetheChain equations = chain.boundary().bethe_chain(nodes);
      const auto one = follow_route(equations, kSecondTower, kRoutesByBend[0], no_stop);
      const auto other = follow_route(equations, kSecondTower, kRoutesByBend[1], no_stop);
      const bool agree = one && other && one->roots().coincide_with(other->roots(), 1e-6);
      const auto energy = agree ? energy_on_chain(equations, *one) : std::nullopt;
      if (energy) sizes.push_back({nodes, {{{energy->value, energy->error, true}}}});
      if (!energy) sizes.clear();
    }
    Trial trial{fmt::format("{} --parity {}", arguments_of(chain, {}), name_of(parity)),
                chain.sector().lambda};
    const Tower tower = analyse(chain, parity, sizes, 1).tower;
    if (tower.levels.empty()) return trial;
    const Limit& weight = tower.levels[0].weight;
    constexpr double kAnyReach = 1000;
    return Trial{trial.job, trial.lambda, weight.resolved(), weight.error,
                 std::abs(weight.value - chain.boundary().towers(parity, kAnyReach)[1].weight)};
  });
}

Couplings couplings(const std::vector<std::pair<int, int>>& models, std::pair<int, int> labels,
                    int highest_level, int most_nodes, const std::vector<double>& factors) {
  Couplings all{{}, std::vector<double>(factors.size())};
  for (const auto& [p, p_prime] : models) {
    for (int s = std::max(labels.first, p_prime + 1); s <= labels.second; ++s) {
      const int level = s % p_prime * (s / p_prime * p - 1);
      if (level < 1 || level > highest_level) continue;
      const CouplingJob job{
          crossing_parameter(p, p_prime), s, most_nodes, {.hardware = Hardware::kCpu}};
      const CouplingResult result = run(job);
      const Measurement beta = result.beta.value_or(Measurement{});
      all.limits.push_back({fmt::format("level {}: --model {},{} --s {}", level, p, p_prime, s),
                            job.lambda, result.resolved, beta.error / std::abs(result.predicted),
                            std::abs(beta.value / result.predicted - 1)});
      std::vector<Sample> samples;
      for (const CouplingSize& size : result.sizes) {
        if (size.projected) samples.push_back({size.nodes, *size.projected, size.beta.error});
      }
      samples = logarithms_of(samples);
      // For larger θ the fractional powers come too late in the series to be seen.
      const Real theta = corrections_at(job.lambda).theta;
      if (!result.resolved || theta > 1.9) continue;
      const std::vector<Shape> shapes = coupling_shapes(samples.back().nodes);
      for (std::size_t i = 0; i < factors.size(); ++i)
        all.likelihoods[i] += log_likelihood(samples, factors[i] * theta, shapes) -
                              log_likelihood(samples, 2 * theta, shapes);
    }
  }
  return all;
}

}  // namespace robin::survey
