#include "model/rounding.hpp"

#include "model/parameters.hpp"

namespace robin {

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
