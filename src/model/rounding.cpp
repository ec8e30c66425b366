#include "model/rounding.hpp"

#include <algorithm>

namespace robin {

// By Hellmann and Feynman in the spin form, where each field h multiplies an occupation n.
double energy_shift(const Chain& chain, int nodes, Real energy, double relative) {
  const Real lambda = chain.lambda();
  const Real sine = std::sin(lambda);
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
  const auto next = [](Real angle) { return std::nextafter(static_cast<double>(angle), 0.0); };
  Sector by_lambda = chain.sector();
  Sector by_xi = chain.sector();
  Sector by_alpha = chain.sector();
  by_lambda.lambda = next(chain.lambda());
  by_xi.xi = next(chain.xi());
  by_alpha.alpha = next(chain.alpha());
  Real spread = 0;
  for (const Sector& sector : {by_lambda, by_xi, by_alpha}) {
    try {
      spread += std::abs(quantity(Chain(sector)) - value) / 2;
    } catch (const InvalidInput&) {
      // This angle is on the very edge of its range. The other two show the same sensitivity.
    }
  }
  return static_cast<double>(spread);
}

}  // namespace robin
