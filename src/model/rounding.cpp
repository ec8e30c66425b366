#include "model/rounding.hpp"

#include <algorithm>

#include "model/parameters.hpp"

namespace robin {

namespace {

/// The weight 1/Γ(0) of an edge's generator has poles at x₁ and x₂. Without a symmetric form,
/// nothing bounds the effect of an error in it, so this takes the generator's norm for that.
Real edge_shift(const Chain& edge) {
  const Real slip =
      std::abs(edge.xi()) + std::abs(edge.alpha()) + (edge.seam().width + 1) * edge.lambda();
  const Real poles = 1 + 1 / std::abs(std::tan(edge.x1())) + 1 / std::abs(std::tan(edge.x2()));
  return slip * poles * (1 + edge.fugacity(kPi / 2)) / std::abs(edge.gamma(0));
}

}  // namespace

// By Hellmann and Feynman in the spin form, where each field h multiplies an occupation n.
double energy_shift(const Chain& chain, int nodes, Real energy, double relative) {
  const Real lambda = chain.lambda();
  const Real sine = std::sin(lambda);
  if (chain.has_two_edges()) {
    return relative * static_cast<double>(2 * lambda * nodes + edge_shift(chain) +
                                          edge_shift(chain.left_edge()));
  }
  const Real first = -sine / std::tan(chain.x1());
  const Real last = sine / std::tan(chain.x2());
  const auto end = [&](Real x, Real slip, Real field, Real other_field) {
    // If every state with this node occupied lies `excess` above the level, then ⟨n⟩ ≤ 1/excess².
    const Real excess = field + std::min<Real>(0, other_field) - 2 * nodes - energy;
    const Real occupation = excess > 1 ? 1 / (excess * excess) : 1;
    return occupation *
           (slip * sine / std::pow(std::sin(x), 2) + lambda * std::abs(field / std::tan(lambda)));
  };
  const Real xi = std::abs(chain.xi());
  return relative *
         static_cast<double>(lambda * sine * (nodes - 1) +
                             end(chain.x1(), xi + (chain.seam().width + 1) * lambda, first, last) +
                             end(chain.x2(), xi + std::abs(chain.alpha()), last, first));
}

double spread_by_rounding(const Chain& chain, const std::function<Real(const Chain&)>& quantity) {
  const Real value = quantity(chain);
  Real spread = 0;
  for (const Parameter* parameter : parameters_of(chain.sector())) {
    if (!parameter->is_angle()) continue;
    Sector sector = chain.sector();
    parameter->set(sector, std::nextafter(parameter->of(sector), 0.0));
    try {
      spread += std::abs(quantity(Chain(sector)) - value) / 2;
    } catch (const InvalidInput&) {
      // This angle is on the very edge of its range. The others show the same sensitivity.
    }
  }
  return static_cast<double>(spread);
}

}  // namespace robin
