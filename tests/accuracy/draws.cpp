#include "tests/accuracy/draws.hpp"

#include <fmt/format.h>

#include <numeric>

#include "engine/engines.hpp"
#include "model/parameters.hpp"
#include "robin/robin.hpp"

namespace robin::survey {

std::string arguments_of(const Chain& chain, const Options& options) {
  std::string sector;
  if (const auto boundary = named_boundary(chain.sector()))
    sector = "--boundary " + *boundary + " ";
  for (const Parameter* parameter : parameters_of(chain.sector()))
    sector +=
        fmt::format("--{} {} ", parameter->name, parameter->text(parameter->exact(chain.sector())));
  return fmt::format("{}--levels {} --engine {}{}", sector, options.levels, name_of(options.engine),
                     options.precision == Precision::kDouble ? " --precision double" : "");
}

namespace {

double natural_lambda(Dice& dice) {
  constexpr int kLargestDenominator = 7;
  int p = 1;
  int p_prime = 1;
  while (p >= p_prime || std::gcd(p, p_prime) != 1) {
    p = dice.between(1, kLargestDenominator);
    p_prime = dice.between(2, kLargestDenominator);
  }
  return crossing_parameter(p, p_prime);
}

Sector any_defects(const Set& set, Dice& dice) {
  const auto [least, most] = set.lambdas;
  Sector sector{dice.angle(least, most), dice.between(0, 3), dice.between(1, 4)};
  sector.left = {.seam_width = dice.between(0, 3), .links = parity_of(dice.between(0, 1))};
  if (dice.one_in(2)) {
    for (auto* angle : {&sector.xi, &sector.alpha, &sector.left->xi, &sector.left->alpha})
      *angle = dice.angle(0, 999);
    return sector;
  }
  for (sector.lambda = 0;
       sector.lambda < kPi * least / 1000 || sector.lambda > kPi * most / 1000 + 1e-9;)
    sector.lambda = natural_lambda(dice);
  return sector;
}

}  // namespace

Sector any_sector(const Set& set, Dice& dice) {
  if (set.has_defects) return any_defects(set, dice);
  Sector sector{dice.angle(set.lambdas.first, set.lambdas.second), dice.between(0, 5),
                dice.between(0, 3)};
  if (dice.one_in(2)) {
    sector.xi = dice.angle(0, 999);
    sector.alpha = dice.angle(0, 999);
  }
  sector.boundary = set.boundary;
  if (!kind_of(sector).has_field) sector.xi.reset();
  if (!kind_of(sector).has_right_links) sector.alpha.reset();
  return sector;
}

Sector any_two_edges(Dice& dice) {
  Sector sector{dice.angle(300, 700), dice.between(0, 3)};
  sector.left = {dice.between(0, 3), {}, {}, dice.between(-500, 500) / 100.0};
  if (dice.one_in(2)) {
    for (auto* angle : {&sector.xi, &sector.alpha, &sector.left->xi, &sector.left->alpha})
      *angle = dice.angle(0, 999);
  }
  return sector;
}

Sector natural_sector(Dice& dice) {
  Sector sector{natural_lambda(dice), dice.between(0, 3), dice.between(0, 3)};
  if (dice.one_in(3)) {
    sector.defects = 0;
    sector.left = {dice.between(0, 3), {}, {}, 1.0 * dice.between(0, 1)};
  } else {
    sector.boundary = kRightBoundaries[dice.between(0, kRightBoundaries.size() - 1)];
    if (sector.boundary == RightBoundary::kRobin) sector.seam_width = dice.between(0, 5);
  }
  return sector;
}

Engine any_engine(const Sector& sector, Dice& dice) {
  for (;;) {
    const Engine engine =
        dice.one_of({Engine::kLink, Engine::kLink, Engine::kSpin, Engine::kBethe});
    if (row_of(engine).serves(*boundary_of(sector))) return engine;
  }
}

int natural_levels(Dice& dice) {
  return dice.one_of({1, 1, 2, 3, 4, 4, 5, 6, 8, 10, 12, 16, 20, 30});
}

}  // namespace robin::survey
