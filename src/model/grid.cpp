#include "model/grid.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "model/kac.hpp"

namespace robin {
namespace {

/// Those of the grid's names that set this parameter.
std::vector<SectorName> names_for(const Parameter& parameter, const SectorGrid& grid) {
  std::vector<SectorName> names = sector_names();
  std::erase_if(names, [&](const SectorName& name) {
    return std::string_view(name.stands_for != nullptr ? name.stands_for : name.name) !=
               parameter.name ||
           !grid.values.contains(name.name);
  });
  return names;
}

void check_values(const SectorName& name, const std::vector<double>& values) {
  if (values.empty() || (name.kind == ValueKind::kFugacity && values.size() > 1)) {
    throw InvalidInput(name.name, fmt::format("{} has {} values", name.name, values.size()),
                       fmt::format("give one{}", values.empty() ? ", or leave it out" : ""));
  }
  const bool counts = name.kind == ValueKind::kInteger;
  for (const double value : values) {
    if (name.kind == ValueKind::kParity && value != 0 && value != 1)
      throw InvalidInput(name.name, fmt::format("{} = {} is no parity", name.name, value),
                         "give 0 for even or 1 for odd");
    if (name.kind == ValueKind::kLabel && !is_kac_label(value))
      throw InvalidInput(name.name, fmt::format("{} = {} is no Kac label", name.name, value),
                         "give a whole number or a half, below a billion");
    if (counts ? value == std::round(value) && std::abs(value) <= 1e9 : std::isfinite(value))
      continue;
    throw InvalidInput(
        name.name, fmt::format("{} = {} is out of range", name.name, value),
        fmt::format("give a {}", counts ? "whole number below a billion" : "finite number"));
  }
}

/// A sector has the fugacities of its α. Any others are a multiple of those, which scales the
/// edge's generator and so every loop that touches it, and leaves H as it is.
void set_fugacities(Sector& sector, double beta1, double beta2) {
  const auto [alpha, scale] = normalise_fugacities(sector.lambda, beta1, beta2);
  sector.alpha = alpha;
  for (const Parameter* parameter : parameters_of(sector)) {
    if (parameter->kind == ValueKind::kLoopWeight)
      parameter->set(sector, parameter->of(sector) / scale);
  }
}

}  // namespace

void check_names(const SectorGrid& grid) {
  std::vector<SectorName> known = sector_names();
  std::erase_if(known, [](const SectorName& name) { return name.kind == ValueKind::kModel; });
  for (const auto& [name, values] : grid.values) {
    const auto entry = std::ranges::find(known, name, &SectorName::name);
    if (entry == known.end()) {
      std::vector<const char*> names(known.size());
      std::ranges::transform(known, names.begin(), &SectorName::name);
      throw InvalidInput(name, fmt::format("'{}' names no parameter", name),
                         fmt::format("they are {}", fmt::join(names, ", ")));
    }
    check_values(*entry, values);
    if (entry->stands_for != nullptr && grid.values.contains(entry->stands_for)) {
      throw InvalidInput(
          name, fmt::format("{} and {} say the same thing in two ways", entry->stands_for, name),
          "give only one");
    }
  }
}

GridPoints::GridPoints(SectorGrid grid) : grid_(std::move(grid)) {
  check_names(grid_);
  if (!grid_.values.contains("lambda"))
    throw InvalidInput(
        "lambda", "the model is missing",
        "add for example " + mention("lambda", "0.6pi") + " or " + mention("model", "2,5"));
  double points = 1;
  for (const Parameter* parameter : angles_first(all_parameters())) {
    if (parameter->kind == ValueKind::kInteger && parameter->owner == nullptr &&
        names_for(*parameter, grid_).empty())
      grid_.values[parameter->name] = {parameter->of({})};
    for (const SectorName& name : names_for(*parameter, grid_))
      points *= static_cast<double>(grid_.values[axes_.emplace_back(name.name)].size());
  }
  if (points > kMaxGridPoints) {
    throw InvalidInput(
        fmt::format("the grid has {:.0f} points, and the limit is {}", points, kMaxGridPoints),
        "take larger steps, or split the scan");
  }
  size_ = static_cast<std::int64_t>(points);
}

std::map<std::string, double> GridPoints::values_at(std::int64_t index) const {
  std::map<std::string, double> values;
  for (auto name = axes_.rbegin(); name != axes_.rend(); ++name) {
    const std::vector<double>& axis = grid_.values.at(*name);
    values[*name] = axis[index % std::ssize(axis)];
    index /= std::ssize(axis);
  }
  return values;
}

Message GridPoints::arguments(std::int64_t index) const {
  const auto values = values_at(index);
  Message words;
  if (grid_.boundary) words = mention("boundary", name_of(*grid_.boundary));
  for (const Parameter& parameter : kParameters) {
    for (const SectorName& name : names_for(parameter, grid_)) {
      if (name.kind != ValueKind::kFugacity)
        words +=
            (words.empty() ? "" : " ") + mention(name.name, parameter.text(values.at(name.name)));
    }
  }
  return words;
}

NamedSector GridPoints::operator[](std::int64_t index) const {
  const auto values = values_at(index);
  const auto value_or = [&](const char* name, double absent) {
    return values.contains(name) ? values.at(name) : absent;
  };
  NamedSector point{{}, grid_.parities};
  Sector& sector = point.sector;
  sector.boundary = grid_.boundary.value_or(sector.boundary);
  for (const Parameter& parameter : kParameters) {
    if (values.contains(parameter.name)) parameter.set(sector, values.at(parameter.name));
  }
  check_lambda(sector.lambda);
  if (values.contains("s")) {
    check_label_s(values.at("s"));
    sector.defects = static_cast<int>(values.at("s")) - 1;
    if (sector.defects + 1 != values.at("s") && !values.contains("r"))
      throw InvalidInput("s", "a half-integer s names a sector only together with r",
                         "add for example " + mention("r", "1/2"));
  }
  if (values.contains("beta1") || values.contains("beta2"))
    set_fugacities(sector, value_or("beta1", 1), value_or("beta2", 1));
  if (values.contains("r")) {
    require(kind_of(sector), &BoundaryKind::has_kac_labels, "r", "the Kac label r",
            "name the seam with " + mention("w"));
    point.r = values.at("r");
    point.s = value_or("s", sector.defects + 1);
    const Realisation realisation = realise(kind_of(sector), sector.lambda, *point.r, point.s);
    sector.seam_width = realisation.seam_width;
    sector.defects = realisation.defects;
    if (!sector.xi) sector.xi = realisation.xi;
    if (!sector.alpha) sector.alpha = realisation.alpha;
    std::erase_if(point.parities,
                  [&](Parity parity) { return realisation.parity.value_or(parity) != parity; });
  }
  drop_idle_axes(values, point);
  if (const auto only = boundary_of(sector)->only_parity())
    std::erase_if(point.parities, [&](Parity parity) { return parity != only; });
  return point;
}

// Where the defects vary, β₁₂ is for some of the points and the parity of the left links for the
// others. A point comes only once along an axis that it has no use for.
void GridPoints::drop_idle_axes(const std::map<std::string, double>& values,
                                NamedSector& point) const {
  if (grid_.values.at(values.contains("s") ? "s" : "d").size() == 1) return;
  for (const Parameter* parameter : parameters_owned_by(&kind_of(point.sector))) {
    if (parameter->applies_to(point.sector) || !values.contains(parameter->name)) continue;
    if (values.at(parameter->name) != grid_.values.at(parameter->name)[0]) point.parities.clear();
    parameter->set(point.sector, parameter->of({}));
  }
}

void check_kac_label(const NamedSector& point, const Chain& chain, Parity parity) {
  if (!point.r) return;
  const Prediction labels = chain.boundary().predict(parity);
  if (labels.r == point.r && labels.s == point.s) return;
  throw InvalidInput(
      "r",
      fmt::format("at this {} the seam w = {} does not have r = {}, s = {}",
                  chain.kind().has_right_links ? "xi and alpha," : "xi,", point.sector.seam_width,
                  label_text(*point.r), label_text(point.s)),
      "name the sector with " + mention("w"));
}

bool is_selected(const SectorGrid& grid, const Sector& sector, Parity parity) {
  // A default angle was worked out, and may differ in its last digit from the one typed.
  const auto allows = [&](const char* name, Real value) {
    return !grid.values.contains(name) ||
           std::ranges::any_of(grid.values.at(name), [&](double allowed) {
             return std::abs(allowed - value) < kSameValue;
           });
  };
  const auto is_allowed = [&](const Parameter& p) {
    return allows(p.name, p.applies_to(sector) ? p.exact(sector) : HUGE_VALL);
  };
  if (grid.boundary.value_or(sector.boundary) != sector.boundary ||
      std::ranges::count(grid.parities, parity) == 0 ||
      !std::ranges::all_of(kParameters, is_allowed))
    return false;
  const Prediction labels = Chain(sector).boundary().predict(parity);
  return allows("s", labels.s) && allows("r", labels.r ? *labels.r : HUGE_VALL);
}

}  // namespace robin
