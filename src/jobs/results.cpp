#include "jobs/results.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/kac.hpp"
#include "model/notices.hpp"
#include "model/predicted_towers.hpp"

namespace robin {
namespace {

/// An engine that reaches further than link states do, and would take this chain.
const EngineRow* engine_for_more_sizes(const Chain& chain, int nodes) {
  for (const EngineRow& row : engine_table()) {
    if (nodes <= kMaxNodes && row.most_nodes > kMaxNodes && row.serves(chain.boundary()))
      return &row;
  }
  return nullptr;
}

Message advice_for(const Chain& chain, const Sequence& sequence, Origin origin) {
  const std::vector<TowerLevel>& levels = sequence.tower.levels;
  if (levels.empty()) {
    std::string advice = fmt::format("too few sizes ({} converged, {} needed)",
                                     sequence.estimates.size(), kFewestSizes);
    if (origin == Origin::kCaller) return advice;
    return fmt::format("{}. Go up to N = {} at least", advice,
                       chain.boundary().smallest_size(sequence.parity) + 2 * (kFewestSizes - 1));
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
  if (origin != Origin::kEngine || is_labelled(sequence.estimates)) return advice;
  if (const EngineRow* other = engine_for_more_sizes(chain, sequence.estimates.back()[0].nodes))
    advice += ", or use " + mention("engine", other->name);
  return advice;
}

std::vector<RepeatedLevel> repeated_among(const std::vector<Eigenvalue>& levels) {
  std::vector<RepeatedLevel> repeated;
  for (int j = 0; j < std::ssize(levels); ++j) {
    const auto& same = levels[j].repetition;
    if (!same || (j > 0 && levels[j].repeats(levels[j - 1]))) continue;
    repeated.push_back({j,
                        same->multiplicity,
                        same->eigenvectors,
                        same->is_clear,
                        {same->mean.real(), same->error},
                        same->mean.imag(),
                        same->resolution});
  }
  return repeated;
}

/// The levels of each grade at the largest size, if the engine has built them by grades.
std::vector<std::int64_t> constructed_counts(const Sequence& sequence) {
  std::vector<std::int64_t> counts;
  if (!is_labelled(sequence.estimates)) return counts;
  const auto largest =
      std::ranges::find_if(sequence.sizes.rbegin(), sequence.sizes.rend(), &SolvedSize::converged);
  for (const Eigenvalue& level : largest->solution.levels) {
    counts.resize(std::max<std::size_t>(counts.size(), level.grade() + 1));
    ++counts[level.grade()];
  }
  return counts;
}

Character character_of(const Boundary& boundary, const Sequence& sequence) {
  const Tower& tower = sequence.tower;
  std::vector<std::int64_t> constructed = constructed_counts(sequence);
  const auto order =
      static_cast<int>(std::max({std::size_t{1}, tower.character.size(), constructed.size()}) + 1);
  const int nodes = sequence.estimates.back()[0].nodes;
  const int null_level = boundary.predict(sequence.parity).null_level;
  const auto finitized = finitized_character(boundary.words(nodes), order, null_level);
  // A difference of two Robin sectors may end within a grade.
  constructed.erase(std::ranges::mismatch(constructed, finitized, std::greater_equal{}).in1,
                    constructed.end());
  return {tower.character,
          tower.next_at_least,
          tower.settled,
          tower.followed,
          verma_character(order),
          nodes,
          finitized,
          constructed,
          module_character(null_level, order)};
}

void add_towers(const Boundary& boundary, const Tower& tower, SequenceResult& result) {
  const std::vector<double> predicted =
      predicted_levels(boundary, result.parity, std::max(1, tower.followed));
  for (std::size_t j = 0; j < result.levels.size(); ++j) {
    // Where the errors leave the order open, the nearest that they allow.
    const TowerLevel& level = tower.levels[j];
    const auto [first, last] = level.places;
    const auto distance = [&](double weight) { return std::abs(weight - level.weight.value); };
    result.levels[j].predicted =
        level.weight.resolved()
            ? std::ranges::min(std::span(predicted).subspan(first, last - first + 1), {}, distance)
            : predicted[j];
  }
  const double highest = predicted[std::max<std::size_t>(1, result.levels.size()) - 1];
  result.towers = tower.families;
  result.predicted_towers =
      predicted_towers(boundary, result.parity, highest - predicted.front() + 2);
}

}  // namespace

SizeResult size_result(const Boundary& boundary, const SolvedSize& size, int levels) {
  const Eigenvalues& found = size.solution;
  SizeResult result{size.nodes,        boundary.dimension(size.nodes), {},
                    found.converged(), found.ill_conditioned,          found.steps,
                    found.float_steps};
  for (const Eigenvalue& level : found.levels) {
    if (std::ssize(result.levels) == levels) break;
    result.levels.push_back({static_cast<double>(level.real()), stated_error(level),
                             level.converged, level.imaginary()});
    if (level.label) result.grades.push_back(level.grade());
  }
  if (found.has_structure) result.repeated = repeated_among(found.levels);
  return result;
}

SequenceResult sequence_result(const Sector& sector, const Sequence& sequence,
                               const Options& options, Origin origin) {
  const int levels = options.levels;
  const auto held = boundary_of(sector);
  const Boundary& boundary = *held;
  SequenceResult result{.parity = sequence.parity,
                        .s = boundary.seam().defects + 1.0,
                        .first_size = boundary.smallest_size(sequence.parity)};
  try {
    const Chain chain(sector);
    const Prediction prediction = chain.boundary().predict(sequence.parity);
    result.r = prediction.r;
    result.s = prediction.s;
    result.predicted = static_cast<double>(prediction.weight);
    result.predicted_exactly = prediction.exact;
    result.advice = advice_for(chain, sequence, origin).text(options.spelling);
  } catch (const SingularCoupling&) {
    return result;  // as at some points of a scan
  }
  result.reducible_beta12 = boundary.reducible_beta12(sequence.parity);
  if (!sequence.sizes.empty())
    result.reducible_into = boundary.reducible_into(sequence.sizes.back().nodes);
  for (const SolvedSize& size : sequence.sizes) {
    auto& estimates = result.sizes.emplace_back(size_result(boundary, size, levels)).estimates;
    for (const Sample& sample : sequence.estimates_at(size.nodes)) {
      if (std::ssize(estimates) < levels)
        estimates.push_back({static_cast<double>(sample.value), sample.noise});
    }
  }
  for (const auto& [weight, k, track, family, places] : sequence.tower.levels) {
    // The lowest level is compared with Δ itself, which takes nothing from the measurement.
    const std::optional<int> height = result.levels.empty() ? 0 : k;
    TowerWeight& level = result.levels.emplace_back(
        weight.resolved()
            ? TowerWeight{weight.value, weight.error, true, "", k, weight.order, family}
            : TowerWeight{NAN, NAN, false, name_of(weight.doubt), k, weight.order, family});
    if (height) level.predicted = *result.predicted + *height;
  }
  if (!boundary.kind().has_kac_labels) {
    add_towers(boundary, sequence.tower, result);
  } else if (levels > 1 && !result.levels.empty()) {
    result.character = character_of(boundary, sequence);
  }
  return result;
}

void warn_of_doubts(const Boundary& boundary, std::span<const SolvedSize> sizes,
                    const Options& options, Origin origin) {
  const auto offers = [&](int nodes) {
    return origin == Origin::kEngine && nodes <= kMaxNodes
               ? offers_for(Trouble::kIllConditioned, boundary, options.engine)
               : Message();
  };
  std::set<int> ill;
  for (const SolvedSize& size : sizes) {
    if (size.solution.ill_conditioned) ill.insert(size.nodes);
  }
  if (!ill.empty()) {
    warn(options,
         fmt::format(
             "N = {} {} ill-conditioned, so some levels have fewer digits, as their errors show",
             fmt::join(ill, ", "), ill.size() > 1 ? "are" : "is") +
             offers(*ill.rbegin()));
  }
  for (const SolvedSize& size : sizes) {
    if (size.converged()) continue;
    warn(options, fmt::format("N = {} did not converge; try a larger ", size.nodes) +
                      mention("tol") + " or more memory" + offers(size.nodes));
  }
}

}  // namespace robin
