#include "model/predicted_towers.hpp"

#include <algorithm>

#include "model/kac.hpp"

namespace robin {

std::vector<PredictedTower> predicted_towers(const Boundary& boundary, Parity parity,
                                             double reach) {
  const std::vector<TowerModule> modules = boundary.towers(parity, reach);
  const auto order_of = [&](double weight) {
    return static_cast<int>(modules[0].weight + reach - weight + 1e-9);
  };
  std::vector<PredictedTower> towers;
  for (const TowerModule& module : modules) {
    const double weight = module.weight;
    auto tower = std::ranges::find_if(towers, [&](const PredictedTower& other) {
      return std::abs(std::remainder(weight - other.weights[0], 1)) < 1e-9;
    });
    if (tower == towers.end())
      tower = towers.insert(tower, {{}, std::vector<std::int64_t>(order_of(weight) + 1)});
    tower->weights.push_back(weight);
    const auto shift = static_cast<std::size_t>(std::lround(weight - tower->weights[0]));
    const auto own = module_character(module.null_level, static_cast<int>(tower->counts.size()));
    for (std::size_t k = shift; k < tower->counts.size(); ++k) tower->counts[k] += own[k - shift];
  }
  return towers;
}

std::vector<double> predicted_levels(const Boundary& boundary, Parity parity, int count) {
  std::vector<double> levels;
  for (int reach = 1; std::ssize(levels) < count; ++reach) {
    levels.clear();
    for (const PredictedTower& tower : predicted_towers(boundary, parity, reach)) {
      for (std::size_t k = 0; k < tower.counts.size(); ++k)
        levels.insert(levels.end(), tower.counts[k], tower.weights[0] + static_cast<double>(k));
    }
  }
  std::ranges::sort(levels);
  levels.resize(count);
  return levels;
}

}  // namespace robin
