#include "scan/grid.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/kac.hpp"

namespace robin {

std::vector<double> read_lambdas(const Settings& settings) {
  settings.check_synonyms();
  if (auto models = settings.get("model", parse_models)) return *models;
  return settings.get("lambda", parse_angles).value_or(std::vector<double>{});
}

Grid::Grid(const Settings& settings)
    : lambdas_(read_lambdas(settings)),
      xis_(settings.get("xi", parse_angles).value_or(std::vector<double>{})),
      alphas_(settings.get("alpha", parse_angles).value_or(std::vector<double>{})),
      widths_(settings.get(settings.has("r") ? "r" : "w", parse_integers).value_or(std::vector{0})),
      by_kac_label_(settings.has("r")),
      defects_(
          settings.get(settings.has("s") ? "s" : "d", parse_integers).value_or(std::vector{0})),
      by_s_(settings.has("s")),
      parities_(read_parities(settings)) {
  if (lambdas_.empty())
    throw InvalidInput("the model is missing; add for example --lambda 0.6pi or --model 2,5");
  if (settings.has("beta1") || settings.has("beta2")) {
    fugacities_ = {settings.get("beta1", parse_number).value_or(1),
                   settings.get("beta2", parse_number).value_or(1)};
  }
  double points = 1;
  for (const std::size_t axis :
       {lambdas_.size(), xis_.size(), alphas_.size(), widths_.size(), defects_.size()}) {
    points *= static_cast<double>(std::max<std::size_t>(axis, 1));
  }
  if (points > kMaxGridPoints) {
    throw InvalidInput(fmt::format(
        "the grid has {:.0f} points, and the limit is {}; take larger steps, or split the scan",
        points, kMaxGridPoints));
  }
  size_ = static_cast<std::int64_t>(points);
}

Sector Grid::labels(std::int64_t index) const {
  const auto take = [&](const auto& axis) {
    const auto value = axis[index % std::ssize(axis)];
    index /= std::ssize(axis);
    return value;
  };
  Sector sector;
  sector.defects = take(defects_);
  sector.seam_width = take(widths_);
  if (!alphas_.empty()) sector.alpha = take(alphas_);
  if (!xis_.empty()) sector.xi = take(xis_);
  sector.lambda = take(lambdas_);
  return sector;
}

std::string Grid::arguments(std::int64_t index) const {
  const Sector sector = labels(index);
  return fmt::format("--lambda {} --{} {} --{} {}{}{}", angle_text(sector.lambda),
                     by_kac_label_ ? 'r' : 'w', sector.seam_width, by_s_ ? 's' : 'd',
                     sector.defects, sector.xi ? " --xi " + angle_text(*sector.xi) : "",
                     sector.alpha ? " --alpha " + angle_text(*sector.alpha) : "");
}

GridPoint Grid::operator[](std::int64_t index) const {
  GridPoint point{labels(index), parities_};
  Sector& sector = point.sector;
  check_lambda(sector.lambda);
  if (by_s_) realise(sector.lambda, 0, sector.defects--);  // which checks s
  if (fugacities_)
    sector.alpha = alpha_from_fugacities(sector.lambda, fugacities_->first, fugacities_->second);
  if (by_kac_label_) {
    const Realisation realisation = realise(sector.lambda, sector.seam_width, sector.defects + 1);
    point.r = sector.seam_width;
    sector.seam_width = realisation.seam_width;
    std::erase_if(point.parities,
                  [&](Parity parity) { return realisation.parity.value_or(parity) != parity; });
  }
  return point;
}

void check_kac_label(const GridPoint& point, const Chain& chain, Parity parity) {
  if (!point.r || predict(chain, parity).r == point.r) return;
  throw InvalidInput(
      fmt::format("at this xi and alpha, the paper's seam w = {} does not have r = {}; name "
                  "the sector with --w",
                  point.sector.seam_width, *point.r));
}

int read_size(const Settings& settings, const GridPoint& point) {
  const auto nodes = settings.count("N");
  if (!nodes)
    throw InvalidInput("--N is missing; add the number of bulk nodes, for example --N 12");
  if (std::ranges::count(point.parities, parity_of(*nodes)) == 0) {
    throw InvalidInput(fmt::format("these labels need an {} N; take N = {}",
                                   name_of(point.parities[0]), *nodes + 1));
  }
  return *nodes;
}

GridPoint single_point(const Settings& settings) {
  const Grid grid(settings);
  if (grid.size() > 1) {
    throw InvalidInput(
        "a list or a range of parameters needs `robin-gpu scan`; here, give one value of each");
  }
  GridPoint point = grid[0];
  const Chain chain(point.sector);
  if (point.parities.empty())
    throw InvalidInput("--r fixes the other parity of N; leave out --parity");
  for (const Parity parity : point.parities) check_kac_label(point, chain, parity);
  return point;
}

}  // namespace robin
