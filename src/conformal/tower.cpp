#include "conformal/tower.hpp"

#include <algorithm>
#include <cmath>

namespace robin {
namespace {

/// A count at k is complete only once the settled levels reach this far above all those at k, at
/// the largest size and in the unit that the first gap gives.
constexpr double kClearance = 0.2;
/// A level begins a tower only if it is so many errors from a whole number above every other.
constexpr double kErrorsToNewTower = 4;

TowerLevel ground_level(std::vector<Sample> samples, Estimate limit, Corrections corrections) {
  const Limit weight = judged(limit, samples, corrections);
  for (Sample& sample : samples) sample.value = 0;
  return {weight, weight.resolved() ? std::optional(0) : std::nullopt, {std::move(samples), {}}};
}

TowerLevel excited_level(Track track, Estimate ground, Corrections corrections) {
  const Estimate gap = track.limit;
  const Limit weight =
      judged({ground.value + gap.value, std::hypot(ground.deviation, gap.deviation), gap.terms},
             track.gaps, corrections);
  const Real k = std::round(gap.value);
  const bool whole = weight.resolved() && k >= 0 && std::abs(gap.value - k) <= 2 * weight.error;
  return {weight, whole ? std::optional(static_cast<int>(k)) : std::nullopt, std::move(track)};
}

/// Whether the level could end at k or below, for all that its track says.
bool may_end_by(const TowerLevel& level, int k) {
  const Estimate& gap = level.track.limit;
  return !(gap.value - 1.5 * gap.deviation > k + 0.1);
}

/// Counts the levels at each k for as long as no other can belong there.
void count_character(Tower& tower) {
  const std::span<const TowerLevel> levels = tower.levels;
  const auto settled = levels.first(tower.settled);
  // The vacuum has no level at k = 1, so its first gap is 2.
  const int first_k = settled.size() > 1 ? std::max(1, *settled[1].k) : 1;
  const auto height = [&](const TowerLevel& level) {
    return static_cast<double>(level.track.gaps.back().value / levels[1].track.gaps.back().value) *
           first_k;
  };
  double lead = 0;  // how far the highest level of k − 1 stands above k − 1
  for (int k = 0; !settled.empty(); ++k) {
    const auto is_own = [&](const TowerLevel& level) { return level.k == k; };
    tower.next_at_least = static_cast<int>(std::ranges::count_if(settled, is_own));
    if ((tower.next_at_least == 0 && k >= first_k) ||
        std::ranges::none_of(levels, [&](const TowerLevel& level) { return level.k > k; }) ||
        std::ranges::any_of(levels.subspan(settled.size()),
                            [&](const TowerLevel& level) { return may_end_by(level, k); }))
      return;
    const double highest = tower.next_at_least == 0
                               ? k
                               : height(*std::find_if(settled.rbegin(), settled.rend(), is_own));
    // Where the dispersion curves upwards, one level of each k runs ahead, by a multiple of k³ − k.
    const double expected = k > 2 ? k + std::max(0.0, lead) * (k + 1) / (k - 2) : 0;
    const double reached = height(levels[std::min(settled.size(), levels.size() - 1)]);
    if (!(reached >= std::max(highest, expected) + kClearance)) return;
    lead = highest - k;
    tower.character.push_back(tower.next_at_least);
  }
}

/// In the order of the largest size.
Tower followed_levels(const LevelTable& table, Corrections corrections, bool may_split) {
  Tower tower;
  if (table.size() < kFewestSizes) return tower;
  std::vector<Sample> lowest;
  for (const std::vector<Sample>& size : table) lowest.push_back(size.front());
  const Estimate ground = estimate_limit(lowest, corrections);
  tower.levels.push_back(ground_level(lowest, ground, corrections));
  corrections.may_split = may_split;
  for (Track& track : follow_levels(table, corrections))
    tower.levels.push_back(excited_level(std::move(track), ground, corrections));
  tower.followed = static_cast<int>(tower.levels.size());
  return tower;
}

/// Puts a level in the one family that it lies a whole number above, or else in a new one. Returns
/// false if it could belong to several, or below one, or if it misses one too narrowly to tell.
bool place_in_family(TowerLevel& level, std::vector<MeasuredTower>& families) {
  const Limit& weight = level.weight;
  const auto above = [&](const MeasuredTower& family) {
    return weight.value - family.lowest.value;
  };
  const auto within = [&](double errors, double at_most = HUGE_VAL) {
    return [&, errors, at_most](const MeasuredTower& family) {
      return std::abs(std::remainder(above(family), 1)) <=
             std::min(at_most, errors * (weight.error + family.lowest.error));
    };
  };
  const auto fits = within(2, kClearance);
  auto family = std::ranges::find_if(families, fits);
  if (!weight.resolved() || std::ranges::count_if(families, fits) > 1) return false;
  if (family == families.end()) {
    if (std::ranges::any_of(families, within(kErrorsToNewTower))) return false;
    family = families.insert(family, MeasuredTower{{weight.value, weight.error}, {}});
  }
  const auto k = static_cast<int>(std::lround(above(*family)));
  if (k < 0) return false;
  level.family = static_cast<int>(family - families.begin());
  level.k = k;
  family->counts.resize(std::max<std::size_t>(family->counts.size(), k + 1));
  ++family->counts[k];
  return true;
}

/// The weight below which no level can be missing from the settled ones. A level that was not
/// computed may yet fall by half a gap relative to the last one that was.
double complete_below(const Tower& tower) {
  const auto lowest_end = [](const TowerLevel& level) {
    return level.weight.value - level.weight.error;
  };
  double limit = lowest_end(tower.levels.back()) - 0.5;
  for (const TowerLevel& level : std::span(tower.levels).subspan(tower.settled))
    limit = std::min(limit, lowest_end(level));
  const double settled =
      tower.settled > 0 ? tower.levels[tower.settled - 1].weight.value : -HUGE_VAL;
  return std::min(limit, settled + 0.5) - kClearance;
}

/// The levels that are surely lower come before each one, and those that may be lower might.
void bound_places(std::vector<TowerLevel>& levels) {
  for (TowerLevel& level : levels) {
    const Limit& own = level.weight;
    const auto lower_by = [&](double errors) {
      return static_cast<int>(std::ranges::count_if(levels, [&](const TowerLevel& other) {
        return &other != &level &&
               own.value - other.weight.value > errors * (own.error + other.weight.error);
      }));
    };
    level.places = {lower_by(1), lower_by(-1)};
  }
}

/// A spare level only helps to follow the listed ones.
void drop_unlisted_families(Tower& tower) {
  for (int family = static_cast<int>(tower.families.size()); family-- > 0;) {
    if (std::ranges::count(tower.levels, family, &TowerLevel::family) > 0) continue;
    tower.families.erase(tower.families.begin() + family);
    for (TowerLevel& level : tower.levels) {
      if (level.family > family) --*level.family;
    }
  }
}

}  // namespace

Tower measure_towers(const LevelTable& table, Corrections corrections, int wanted) {
  Tower tower = followed_levels(table, corrections, true);
  if (tower.levels.empty()) return tower;
  for (TowerLevel& level : tower.levels) level.k.reset();
  while (tower.settled < tower.followed &&
         place_in_family(tower.levels[tower.settled], tower.families))
    ++tower.settled;
  const double complete = complete_below(tower);
  for (MeasuredTower& family : tower.families) {
    const double terms = std::floor(complete - family.lowest.value) + 1;
    family.counts.resize(
        static_cast<std::size_t>(std::clamp<double>(terms, 0, std::ssize(family.counts))));
    if (is_labelled(table)) family.counts.clear();
  }
  std::ranges::stable_sort(tower.levels.begin() + 1,
                           tower.levels.begin() + std::max(1, tower.settled), {},
                           [](const TowerLevel& level) { return level.weight.value; });
  bound_places(tower.levels);
  tower.levels.resize(std::min(tower.followed, wanted));
  drop_unlisted_families(tower);
  return tower;
}

Tower measure_tower(const LevelTable& table, Corrections corrections, int wanted) {
  Tower tower = followed_levels(table, corrections, false);
  while (tower.settled < tower.followed && tower.levels[tower.settled].k) ++tower.settled;
  // An engine that labels its levels was told how many there are, so a count would show nothing.
  if (!is_labelled(table)) count_character(tower);
  std::ranges::stable_sort(tower.levels.begin(), tower.levels.begin() + tower.settled, {},
                           &TowerLevel::k);
  tower.levels.resize(std::min(tower.followed, wanted));
  return tower;
}

}  // namespace robin
