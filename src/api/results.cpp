#include "api/results.hpp"

#include <fmt/core.h>

#include "engine/bethe.hpp"
#include "engine/notices.hpp"
#include "model/kac.hpp"
#include "model/two_edge_towers.hpp"

namespace robin {
namespace {

Message advice_for(const Chain& chain, const Sequence& sequence, Origin origin) {
  const std::vector<TowerLevel>& levels = sequence.tower.levels;
  if (levels.empty()) {
    std::string advice = fmt::format("too few sizes ({} converged, {} needed)",
                                     sequence.estimates.size(), kFewestSizes);
    if (origin == Origin::kCaller) return advice;
    return fmt::format("{}. Go up to N = {} at least", advice,
                       chain.seam().smallest_size(sequence.parity) + 2 * (kFewestSizes - 1));
  }
  const auto open =
      std::ranges::find_if(levels, [](auto& level) { return !level.weight.resolved(); });
  if (open == levels.end()) return "";
  Message advice = "it takes more sizes";
  if (open->weight.doubt == Doubt::kNotAsymptotic) {
    advice = fmt::format("at this lambda the sizes must go well beyond N = {:.0f}",
                         corrections_at(chain.lambda()).length);
  }
  if (open->weight.doubt == Doubt::kComplex) advice = "a level is still one of a complex pair";
  if (origin != Origin::kCaller) advice += ", so raise " + mention("max-n");
  const int nodes = sequence.estimates.back()[0].nodes;
  if (open == levels.begin() && origin == Origin::kEngine && nodes <= kMaxNodes &&
      !chain.has_two_edges() && bethe_serves(chain, nodes))
    advice += ", or use " + mention("engine", "bethe") + " for the lowest weight";
  return advice;
}

Character character_of(const Seam& seam, const Sequence& sequence) {
  const Tower& tower = sequence.tower;
  const int order = std::max(1, static_cast<int>(tower.character.size())) + 1;
  const int nodes = sequence.estimates.back()[0].nodes;
  return {tower.character,
          tower.next_at_least,
          tower.settled,
          tower.followed,
          verma_character(order),
          nodes,
          finitized_character(seam, nodes, order)};
}

void add_towers(const Chain& chain, const Tower& tower, SequenceResult& result) {
  const std::vector<double> predicted =
      predicted_levels(chain, result.parity, std::max(1, static_cast<int>(result.levels.size())));
  for (std::size_t j = 0; j < result.levels.size(); ++j) result.levels[j].predicted = predicted[j];
  result.towers = tower.families;
  result.predicted_towers =
      predicted_towers(chain, result.parity, predicted.back() - predicted.front() + 2);
}

}  // namespace

SizeResult size_result(const Seam& seam, const SolvedSize& size, int levels) {
  const Eigenvalues& found = size.solution;
  SizeResult result{size.nodes,        seam.dimension(size.nodes), {},
                    found.converged(), found.ill_conditioned,      found.steps,
                    found.float_steps};
  for (const Eigenvalue& level : found.levels) {
    if (std::ssize(result.levels) == levels) break;
    result.levels.push_back(
        {static_cast<double>(level.value), stated_error(level), level.converged});
    result.imaginary.push_back(level.imaginary);
  }
  result.repeated = found.repeated;
  return result;
}

SequenceResult sequence_result(const Sector& sector, const Sequence& sequence,
                               const Options& options, Origin origin) {
  const int levels = options.levels;
  const Seam seam(sector);
  SequenceResult result{.parity = sequence.parity,
                        .s = seam.defects + 1,
                        .first_size = seam.smallest_size(sequence.parity)};
  try {
    const Chain chain(sector);
    const Prediction prediction = predict(chain, sequence.parity);
    result.r = prediction.r;
    result.predicted = static_cast<double>(prediction.weight);
    result.predicted_exactly = prediction.exact;
    result.advice = advice_for(chain, sequence, origin).text(options.spelling);
  } catch (const SingularCoupling&) {
    return result;  // as at some points of a scan
  }
  for (const SolvedSize& size : sequence.sizes) {
    auto& estimates = result.sizes.emplace_back(size_result(seam, size, levels)).estimates;
    for (const Sample& sample : sequence.estimates_at(size.nodes)) {
      if (std::ssize(estimates) < levels)
        estimates.push_back({static_cast<double>(sample.value), sample.noise});
    }
  }
  for (const auto& [weight, k, track, family] : sequence.tower.levels) {
    result.levels.push_back({weight.value, weight.error, weight.resolved(),
                             weight.resolved() ? "" : name_of(weight.doubt), k, weight.order,
                             family});
  }
  if (seam.has_two_edges) {
    add_towers(Chain(sector), sequence.tower, result);
  } else if (levels > 1 && !result.levels.empty()) {
    result.character = character_of(seam, sequence);
  }
  return result;
}

void warn_of_doubts(const Seam& seam, const SolvedSize& size, const Options& options,
                    Origin origin) {
  const bool spin_helps =
      origin == Origin::kEngine && options.engine == Engine::kLink && !seam.has_two_edges;
  if (size.solution.ill_conditioned) {
    warn(options,
         fmt::format(
             "N = {} is ill-conditioned, so some levels have fewer digits, as their errors show",
             size.nodes) +
             (spin_helps ? "; " + mention("engine", "spin") + " gives them all" : ""));
  }
  if (size.converged()) return;
  warn(options, fmt::format("N = {} did not converge; try ", size.nodes) +
                    (spin_helps ? mention("engine", "spin") + ", " : "") + "a larger " +
                    mention("tol") + " or more memory");
}

Spectrum spectrum_of(const SizeResult& size) {
  return {size.nodes, size.levels, size.ill_conditioned};
}

}  // namespace robin
