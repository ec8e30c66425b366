#include "model/two_edge_towers.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/kac.hpp"

namespace robin {
namespace {

/// cos ϑ = slope · β₁₂ + offset.
struct Cosine {
  Real slope;
  Real offset;

  Real at(Real beta12) const { return slope * beta12 + offset; }
};

Cosine cosine_of(const Chain& chain, Parity parity) {
  const Real lambda = chain.lambda();
  const auto seamless = [&](const Chain& edge) {
    return edge.alpha() - edge.seam().width * lambda;
  };
  const Real left = seamless(chain.left_edge());
  const Real right = seamless(chain);
  return {1 + std::cos(lambda),
          parity == Parity::kEven ? std::cos(left + right - lambda) : -std::cos(left - right)};
}

Real turns_of(const Chain& edge) {
  return std::floor(edge.x1() / kPi) - std::floor(edge.x2() / kPi);
}

}  // namespace

bool has_real_weights(const Chain& chain, Parity parity) {
  return !chain.has_two_edges() ||
         std::abs(cosine_of(chain, parity).at(chain.sector().left->beta12)) <= 1 + 1e-12L;
}

void require_real_weights(const Chain& chain, Parity parity) {
  if (has_real_weights(chain, parity)) return;
  const auto [slope, offset] = cosine_of(chain, parity);
  // Rounded inwards, so that both ends work as they are printed.
  const auto low = static_cast<double>(std::ceil((-1 - offset) / slope * 1e6L - 1e-7L) / 1e6L + 0);
  const auto high = static_cast<double>(std::floor((1 - offset) / slope * 1e6L + 1e-7L) / 1e6L + 0);
  const Parity other = parity == Parity::kEven ? Parity::kOdd : Parity::kEven;
  throw InvalidInput(
      "beta12",
      fmt::format("beta12 = {} gives complex conformal weights for {} N",
                  chain.sector().left->beta12, name_of(parity)),
      fmt::format("at these angles take it from {} to {}", low, high) +
          (has_real_weights(chain, other) ? ", or add " + mention("parity", name_of(other)) : "") +
          ". `spectrum` works at any beta12");
}

std::vector<double> tower_weights(const Chain& chain, Parity parity, double reach) {
  const Real cosine = cosine_of(chain, parity).at(chain.sector().left->beta12);
  // The square root in acos would make 1e-8 of the rounding at either end.
  const Real angle = std::abs(cosine) > 1 - 1e-14L ? (cosine > 0 ? 0 : 1) : std::acos(cosine) / kPi;
  const Real nearest = std::remainder(angle + turns_of(chain) + turns_of(chain.left_edge()), 2.0L);
  const auto weight = [&](int k) {
    return static_cast<double>(weight_of_charge(chain.coupling(), nearest + 2 * k));
  };
  std::vector<double> weights{weight(0)};
  for (const int step : {-1, 1}) {
    for (int k = step; weight(k) <= weights[0] + reach; k += step) weights.push_back(weight(k));
  }
  std::ranges::sort(weights);
  return weights;
}

std::vector<PredictedTower> predicted_towers(const Chain& chain, Parity parity, double reach) {
  const std::vector<double> weights = tower_weights(chain, parity, reach);
  const auto order_of = [&](double weight) {
    return static_cast<int>(weights[0] + reach - weight + 1e-9);
  };
  std::vector<PredictedTower> towers;
  for (const double weight : weights) {
    auto tower = std::ranges::find_if(towers, [&](const PredictedTower& other) {
      return std::abs(std::remainder(weight - other.weights[0], 1)) < 1e-9;
    });
    if (tower == towers.end())
      tower = towers.insert(tower, {{}, std::vector<std::int64_t>(order_of(weight) + 1)});
    tower->weights.push_back(weight);
    const auto shift = static_cast<std::size_t>(std::lround(weight - tower->weights[0]));
    const auto verma = verma_character(static_cast<int>(tower->counts.size()));
    for (std::size_t k = shift; k < tower->counts.size(); ++k) tower->counts[k] += verma[k - shift];
  }
  return towers;
}

std::vector<double> predicted_levels(const Chain& chain, Parity parity, int count) {
  std::vector<double> levels;
  for (int reach = 1; std::ssize(levels) < count; ++reach) {
    levels.clear();
    for (const PredictedTower& tower : predicted_towers(chain, parity, reach)) {
      for (std::size_t k = 0; k < tower.counts.size(); ++k)
        levels.insert(levels.end(), tower.counts[k], tower.weights[0] + static_cast<double>(k));
    }
  }
  std::ranges::sort(levels);
  levels.resize(count);
  return levels;
}

}  // namespace robin
