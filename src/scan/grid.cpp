#include "scan/grid.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/kac.hpp"

namespace robin {

std::vector<double> read_lambdas(const Settings& settings) {
  settings.exclude("lambda", "model");
  if (auto models = settings.get("model", parse_models)) return *models;
  const auto checked = [](std::string_view text) {
    std::vector<double> lambdas = parse_angles(text);
    for (const double lambda : lambdas) check_lambda(lambda);
    return lambdas;
  };
  return settings.get("lambda", checked).value_or(std::vector<double>{});
}

Grid::Grid(const Settings& settings)
    : lambdas_(read_lambdas(settings)),
      xis_(settings.get("xi", parse_angles).value_or(std::vector<double>{})),
      alphas_(settings.get("alpha", parse_angles).value_or(std::vector<double>{})),
      widths_(settings.get(settings.has("r") ? "r" : "w", parse_integers).value_or(std::vector{0})),
      by_kac_label_(settings.has("r")),
      defects_(
          settings.get(settings.has("s") ? "s" : "d", parse_integers).value_or(std::vector{0})),
      parities_(read_parities(settings)) {
  if (lambdas_.empty())
    throw InvalidInput("the model is missing; add for example --lambda 0.6pi or --model 2,5");
  settings.exclude("w", "r");
  settings.exclude("d", "s");
  settings.exclude("alpha", "beta1");
  settings.exclude("alpha", "beta2");
  if (settings.has("beta1") || settings.has("beta2")) {
    fugacities_ = {settings.get("beta1", parse_number).value_or(1),
                   settings.get("beta2", parse_number).value_or(1)};
  }
  if (settings.has("s")) {
    realise(lambdas_[0], 0, defects_[0]);
    for (int& label : defects_) --label;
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
  // The axes are sorted, so the extremes of every range lie at these corners.
  const auto seams = std::ssize(widths_) * std::ssize(defects_);
  for (const std::int64_t corner : {std::int64_t{0}, size_ - seams, size_ - 1}) {
    try {
      const Chain checked((*this)[corner].sector);
    } catch (const SingularCoupling&) {
      // A property of that point, not a mistake in the ranges.
    }
  }
}

GridPoint Grid::operator[](std::int64_t index) const {
  const auto take = [&](const auto& axis) {
    const auto value = axis[index % std::ssize(axis)];
    index /= std::ssize(axis);
    return value;
  };
  GridPoint point{{}, parities_};
  Sector& sector = point.sector;
  sector.defects = take(defects_);
  sector.seam_width = take(widths_);
  if (!alphas_.empty()) sector.alpha = take(alphas_);
  if (!xis_.empty()) sector.xi = take(xis_);
  sector.lambda = take(lambdas_);
  if (fugacities_)
    sector.alpha = alpha_from_fugacities(sector.lambda, fugacities_->first, fugacities_->second);
  if (by_kac_label_) {
    const Realisation realisation = realise(sector.lambda, sector.seam_width, sector.defects + 1);
    sector.seam_width = realisation.seam_width;
    std::erase_if(point.parities,
                  [&](Parity parity) { return realisation.parity.value_or(parity) != parity; });
  }
  return point;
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
  if (const auto r = settings.get("r", parse_integer)) {
    if (point.parities.empty())
      throw InvalidInput("--r fixes the other parity of N; leave out --parity");
    if (predict(chain, point.parities[0]).r != r) {
      throw InvalidInput(
          fmt::format("at this xi and alpha, the paper's seam w = {} does not have r = {}; name "
                      "the sector with --w",
                      point.sector.seam_width, *r));
    }
  }
  return point;
}

}  // namespace robin
