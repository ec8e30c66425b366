#include "conformal/tower.hpp"

#include <algorithm>
#include <cmath>

namespace robin {
namespace {

/// A count at k is complete once the settled levels reach this far above all those at k, at the
/// largest size and in units of the level spacing.
constexpr double kClearance = 0.2;

std::optional<int> settled_level(const Limit& level, const Limit& ground) {
  const double reach = 2 * std::hypot(level.error, ground.error);
  const double gap = level.value - ground.value;
  if (reach >= 0.5 || std::abs(gap - std::round(gap)) > reach || gap < -0.5) return std::nullopt;
  return static_cast<int>(std::lround(gap));
}

}  // namespace

Tower measure_tower(const LevelTable& table, Real theta, int wanted) {
  Tower tower;
  if (table.empty()) return tower;
  const std::vector<Sample>& largest = table.back();
  for (int j = 0; j < std::ssize(largest); ++j) {
    const std::vector<Sample> track = follow_level(table, j);
    const auto weight = extrapolate(track, theta);
    if (!weight) break;
    tower.levels.push_back(
        {*weight, j == 0 ? 0 : settled_level(*weight, tower.levels[0].weight), track});
    if (tower.settled == j && tower.levels[j].k) ++tower.settled;
  }
  tower.followed = static_cast<int>(tower.levels.size());

  for (int k = 0; tower.settled > 0; ++k) {
    int count = 0;
    Real highest = largest[0].value;
    bool passed = false;
    for (int j = 0; j < tower.settled; ++j) {
      passed = passed || tower.levels[j].k > k;
      if (tower.levels[j].k != k) continue;
      ++count;
      highest = largest[j].value;
    }
    if (!passed || largest[tower.settled - 1].value < highest + kClearance) {
      tower.next_at_least = count;
      break;
    }
    tower.character.push_back(count);
  }
  std::ranges::stable_sort(tower.levels.begin(), tower.levels.begin() + tower.settled, {},
                           &TowerLevel::k);
  tower.levels.resize(std::min(tower.followed, wanted));
  return tower;
}

}  // namespace robin
