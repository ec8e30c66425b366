#include "robin/sectors.hpp"

#include "model/grid.hpp"
#include "model/kac.hpp"

namespace robin {

double crossing_parameter(int p, int p_prime) { return MinimalModel(p, p_prime).lambda(); }

NamedSector sector_named(const SectorGrid& grid) {
  const GridPoints points(grid);
  if (points.size() > 1) {
    throw InvalidInput("a list or a range of parameters needs `robin-gpu scan`",
                       "here, give one value of each");
  }
  NamedSector point = points[0];
  boundary_of(point.sector)->parities_among(grid.parities);  // which checks them
  if (point.parities.empty())
    throw InvalidInput("parity", mention("r") + " fixes the other parity of N",
                       "leave out " + mention("parity"));
  try {
    const Chain chain(point.sector);
    for (const Parity parity : point.parities) check_kac_label(point, chain, parity);
  } catch (const SingularCoupling&) {
    // It still has link states. A job that needs H refuses it.
  }
  return point;
}

Theory theory_at(double lambda) {
  check_lambda(lambda);
  const auto model = minimal_model(lambda);
  if (!model) return {lambda, static_cast<double>(central_charge(1 - lambda / kPi))};
  return {lambda, static_cast<double>(model->central_charge().value()),
          std::pair<int, int>(model->p, model->p_prime), model->central_charge()};
}

std::optional<std::int64_t> count_states(const Sector& sector, int nodes) {
  return nodes < 1 ? 0 : boundary_of(sector)->dimension(nodes);
}

}  // namespace robin
