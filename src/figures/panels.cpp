#include "figures/panels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "model/energies.hpp"
#include "model/kac.hpp"
#include "model/parameters.hpp"

namespace robin {
namespace {

constexpr int kCurvePoints = 400;
constexpr std::size_t kMaxPanels = 12;
constexpr std::ptrdiff_t kSizesShown = 6;  // of a level's track
constexpr double kBreak = std::numeric_limits<double>::quiet_NaN();

double over_pi(Real angle) { return static_cast<double>(angle / kPi); }

/// Calls visit(point, chain, sequence) for each sequence that has been extrapolated.
template <class Visit>
void for_each_result(const std::vector<ReportedPoint>& points, Visit visit) {
  for (const ReportedPoint& point : points) {
    for (const ReportedSequence& reported : point.sequences) {
      if (!reported.sequence.tower.levels.empty())
        visit(point.key, Chain(point.key.sector), reported.sequence);
    }
  }
}

std::vector<Panel> checked(std::vector<Panel> panels, const Message& needs) {
  if (panels.empty() || panels[0].series.empty()) {
    throw InvalidInput("there is nothing to draw: this plot needs " + needs +
                           ", with enough sizes to resolve a weight",
                       "see the report of the scan");
  }
  if (panels.size() > kMaxPanels) {
    throw InvalidInput(
        fmt::format("that would be {} panels, and {} fit", panels.size(), kMaxPanels),
        "choose with " + mention("lambda") + ", " + mention("w") + ", " + mention("d") + ", " +
            mention("xi") + ", " + mention("alpha") + ", " + mention("engine") + " or " +
            mention("parity"));
  }
  return panels;
}

/// The exact curves may diverge, so the range is that of the measured points.
void fit_range(Panel& panel, double fraction_kept) {
  std::vector<double> heights;
  for (const Series& series : panel.series) {
    if (series.style != Series::kPoints) continue;
    for (const PlotPoint& point : series.points) heights.push_back(point.y);
  }
  if (heights.empty()) return;
  std::ranges::sort(heights);
  const auto dropped =
      static_cast<std::size_t>((1 - fraction_kept) / 2 * static_cast<double>(heights.size()));
  const double low = heights[dropped];
  const double high = heights[heights.size() - 1 - dropped];
  const double margin = 0.1 * (high - low) + 0.05;
  panel.y_range = {low - margin, high + margin};
}

/// Angles that are at their defaults are left out, and so follow λ.
Sector with_defaults(const Sector& sector) {
  Sector plain{.lambda = sector.lambda, .boundary = sector.boundary};
  for (const Parameter* parameter : parameters_of(sector)) {
    if (!parameter->is_angle() || !parameter->is_default(sector))
      parameter->set(plain, parameter->of(sector));
  }
  return plain;
}

/// ", left w = 1, β₁₂ = 0.5": the parameters that only this kind of boundary has, where they are
/// not at their defaults. If they all are, its name.
std::string boundary_text(const Sector& sector) {
  const BoundaryKind& kind = kind_of(sector);
  const Parameters own = parameters_owned_by(&kind);
  std::string text;
  for (const Parameter* parameter : own) {
    if (!parameter->is_default(sector))
      text +=
          fmt::format(", {} = {}", parameter->symbol, parameter->text(parameter->exact(sector)));
  }
  return text.empty() && &kind != &kOneEdge ? fmt::format(", {}", kind.name) : text;
}

std::string default_field_text(const Sector& sector) {
  const BoundaryKind& kind = kind_of(sector);
  if (kind.has_right_links) return "ξ = −λ/2, ";
  return kind.has_field ? "default ξ, " : "";
}

/// Names what sets this sequence apart from the defaults, and from the other `points`.
std::string sequence_title(const SequenceKey& key, Parity parity,
                           const std::vector<ReportedPoint>& points) {
  const Sector& sector = key.sector;
  std::string title = fmt::format("λ = {}, w = {}, d = {}, {} N", angle_text(sector.lambda),
                                  sector.seam_width, sector.defects, name_of(parity));
  const Sector plain = with_defaults(sector);
  if (plain.xi) title += ", ξ = " + angle_text(*plain.xi);
  if (plain.alpha) title += ", α = " + angle_text(*plain.alpha);
  title += boundary_text(sector);
  const auto varies = [&](auto part) {
    return std::ranges::any_of(points, [&](auto& other) { return other.key.*part != key.*part; });
  };
  if (varies(&SequenceKey::engine)) title += fmt::format(", {}", name_of(key.engine));
  if (varies(&SequenceKey::levels)) title += fmt::format(", levels = {}", key.levels);
  if (varies(&SequenceKey::tolerance)) title += fmt::format(", tol = {}", key.tolerance);
  return title;
}

/// Exact quantities jump where one of these changes.
std::vector<Real> branch_of(const Chain& chain) {
  std::vector<Real> turns;
  for (const RobinEdge& edge : chain.boundary().edges())
    turns.insert(turns.end(), {std::floor(edge.x1() / kPi), std::floor(edge.x2() / kPi)});
  return turns;
}

Real boundary_energy(const Chain& chain) {
  chain.require_boundary_energy();
  return exact_energies(chain).boundary();
}

Series exact_curve(Series curve, const std::function<Real(const Chain&)>& quantity,
                   const std::function<Sector(double)>& sector_at, double from, double to) {
  std::vector<Real> branch;
  for (int i = 0; i < kCurvePoints; ++i) {
    const double x = from + (to - from) * (i + 0.5) / kCurvePoints;
    try {
      const Chain chain(sector_at(x));
      const std::vector<Real> here = branch_of(chain);
      if (i > 0 && here != branch) curve.points.push_back({x, kBreak});
      branch = here;
      curve.points.push_back({x, static_cast<double>(quantity(chain))});
    } catch (const InvalidInput&) {
      curve.points.push_back({x, kBreak});
    }
  }
  return curve;
}

/// A loop weight that the sectors vary, or else the first angle that they vary, or else any.
const Parameter& varied_parameter(const std::vector<Sector>& sectors) {
  const auto preference = [&](const Parameter* parameter) {
    const bool varies =
        !parameter->is_discrete() && std::ranges::any_of(sectors, [&](const Sector& other) {
          return parameter->of(other) != parameter->of(sectors[0]);
        });
    return std::pair(varies, parameter->kind == ValueKind::kLoopWeight);
  };
  return *std::ranges::max(parameters_of(sectors), {}, preference);
}

/// For a kind without Kac labels: a curve for each setting of the other parameters.
std::optional<Panel> unlabelled_weights(const std::vector<ReportedPoint>& points,
                                        const BoundaryKind& kind) {
  std::vector<Sector> sectors;
  std::vector<const Sequence*> sequences;
  for_each_result(points,
                  [&](const SequenceKey& key, const Chain& chain, const Sequence& sequence) {
                    if (&chain.kind() != &kind || !sequence.tower.levels[0].weight.resolved())
                      return;
                    sectors.push_back(with_defaults(key.sector));
                    sequences.push_back(&sequence);
                  });
  if (sectors.empty()) return std::nullopt;
  const Parameter& axis = varied_parameter(sectors);
  const double unit = axis.is_angle() ? static_cast<double>(kPi) : 1;
  std::map<std::string, std::vector<std::size_t>> curves;
  for (std::size_t i = 0; i < sectors.size(); ++i) {
    std::string label;
    for (const Parameter* other : parameters_of(sectors[i])) {
      if (other != &axis && !other->is_default(sectors[i]))
        label += fmt::format("{} = {}, ", other->symbol, other->text(other->exact(sectors[i])));
    }
    curves[label + name_of(sequences[i]->parity) + " N"].push_back(i);
  }
  Panel panel{fmt::format("The lowest weight with {}, on its predicted curve", kind.name),
              axis.symbol + std::string(axis.is_angle() ? "/π" : ""), "Δ"};
  for (const auto& [label, members] : curves) {
    const auto colour = static_cast<int>(panel.series.size() / 2);
    Series measured{Series::kPoints, colour, label};
    for (const std::size_t i : members) {
      const Limit& weight = sequences[i]->tower.levels[0].weight;
      measured.points.push_back({axis.of(sectors[i]) / unit, weight.value, weight.error});
    }
    const auto [first, last] = std::ranges::minmax(measured.points, {}, &PlotPoint::x);
    const auto predicted = [parity = sequences[members[0]]->parity](const Chain& chain) {
      return chain.boundary().refusal_of_weights(parity) ? kBreak
                                                         : chain.boundary().predict(parity).weight;
    };
    const auto sector_at = [&, base = sectors[members[0]]](double x) {
      Sector sector = base;
      axis.set(sector, x * unit);
      return sector;
    };
    panel.series.push_back(exact_curve({Series::kCurve, colour, ""}, predicted, sector_at,
                                       first.x - 0.01, last.x + 0.01));
    panel.series.push_back(measured);
  }
  fit_range(panel, 1);
  return panel;
}

/// Adds to a panel with a series against 1/N where that should lead, and where it does.
Panel limit_panel(Panel panel, double predicted, std::optional<Measurement> limit) {
  const double furthest = panel.series[0].points[0].x;
  panel.series.push_back(
      {Series::kDashed, 7, "predicted", {{0, predicted}, {furthest, predicted}}});
  if (limit)
    panel.series.push_back({Series::kPoints, 1, "extrapolated", {{0, limit->value, limit->error}}});
  return panel;
}

}  // namespace

bool has_default_xi(const Sector& sector) { return !with_defaults(sector).xi; }

std::vector<Panel> weights_figure(const std::vector<ReportedPoint>& points) {
  std::map<std::tuple<RightBoundary, double, double>, std::vector<PlotPoint>> measured;
  for_each_result(points, [&](const SequenceKey&, const Chain& chain, const Sequence& sequence) {
    const Prediction labels = chain.boundary().predict(sequence.parity);
    const Limit& weight = sequence.tower.levels[0].weight;
    if (labels.r && weight.resolved())
      measured[{chain.sector().boundary, *labels.r, labels.s}].push_back(
          {over_pi(chain.lambda()), weight.value, weight.error});
  });
  Panel panel{"Conformal weights: measured points on the Kac curves", "λ/π", "Δ"};
  int colour = 0;
  for (const auto& [labels, series] : measured) {
    const auto [boundary, r, s] = labels;
    const bool is_robin = boundary == RightBoundary::kRobin;
    Series curve{Series::kCurve, colour, ""};
    for (int i = 0; i < kCurvePoints; ++i) {
      const double x = static_cast<double>(i) / kCurvePoints;
      curve.points.push_back(
          {x, static_cast<double>(kac_weight(1 - x, r, is_robin ? s - 0.5L : s))});
    }
    panel.series.push_back(curve);
    panel.series.push_back(
        {Series::kPoints, colour++,
         fmt::format("{}r = {}, s = {}", is_robin ? "" : "Kac, ", label_text(r), label_text(s)),
         series});
  }
  fit_range(panel, 1);
  std::vector<Panel> panels;
  if (!panel.series.empty()) panels.push_back(panel);
  for (const BoundaryKind* kind : boundary_kinds()) {
    if (const auto own = kind->has_kac_labels ? std::nullopt : unlabelled_weights(points, *kind))
      panels.push_back(*own);
  }
  return checked(panels,
                 "a scan with Kac labels, as where beta1 = beta2, or with another boundary than "
                 "one Robin edge");
}

std::vector<Panel> boundary_figure(const std::vector<ReportedPoint>& points, bool against_xi) {
  std::map<std::tuple<double, double, int, std::string>, std::pair<Sector, std::vector<PlotPoint>>>
      measured;
  for_each_result(points, [&](const SequenceKey& key, const Chain& chain,
                              const Sequence& sequence) {
    Sector sector = with_defaults(key.sector);
    if (against_xi ? chain.boundary().edges().empty() : sector.xi || sector.alpha) return;
    const auto energy = fitted_boundary_energy(chain, sequence.sizes);
    if (!energy || !energy->resolved()) return;
    for (const Parameter* parameter : parameters_of(sector)) {  // all loop weights share a curve
      if (parameter->kind == ValueKind::kLoopWeight) parameter->set(sector, parameter->of({}));
    }
    auto& [base, series] =
        measured[{against_xi ? sector.lambda : 0, against_xi ? chain.right_edge().alpha() : 0,
                  sector.seam_width, boundary_text(sector)}];
    base = sector;
    series.push_back({over_pi(against_xi ? chain.right_edge().xi() : chain.lambda()), energy->value,
                      energy->error});
  });
  std::vector<Panel> panels;
  for (const auto& [group, member] : measured) {
    const Sector& base = member.first;
    const std::vector<PlotPoint>& series = member.second;
    const auto sector_at = [&](double x) {
      Sector sector = base;
      (against_xi ? sector.xi.emplace() : sector.lambda) = times_pi(x);
      return sector;
    };
    const auto [first, last] = std::ranges::minmax(series, {}, &PlotPoint::x);
    panels.push_back(
        {fmt::format(
             "{}w = {}{}{}",
             against_xi ? "λ = " + angle_text(base.lambda) + ", " : default_field_text(base),
             base.seam_width, base.alpha ? ", α = " + angle_text(*base.alpha) : "",
             boundary_text(base)),
         against_xi ? "ξ/π" : "λ/π", "boundary energy"});
    if (panels.size() > kMaxPanels) continue;
    panels.back().series = {
        exact_curve({Series::kCurve, 0, "exact"}, boundary_energy, sector_at,
                    against_xi ? first.x - 0.01 : 0, against_xi ? last.x + 0.01 : 1),
        {Series::kPoints, 1, "measured", series}};
    fit_range(panels.back(), 0.9);  // the rest lie at the poles
  }
  return checked(panels, against_xi ? "a scan over xi" : "a scan at the default xi and alpha");
}

std::vector<Panel> convergence_figure(const std::vector<ReportedPoint>& points) {
  std::vector<Panel> panels;
  for_each_result(points, [&](const SequenceKey& key, const Chain& chain,
                              const Sequence& sequence) {
    Series sizes{Series::kJoinedPoints, 0, "Δ(N)"};
    for (const auto& levels : sequence.estimates) {
      sizes.points.push_back({1.0 / levels[0].nodes, static_cast<double>(levels[0].value)});
    }
    const auto predicted = static_cast<double>(chain.boundary().predict(sequence.parity).weight);
    const Limit& limit = sequence.tower.levels[0].weight;
    panels.push_back(limit_panel(
        {sequence_title(key, sequence.parity, points), "1/N", "Δ", {sizes}}, predicted,
        limit.resolved() ? std::optional(Measurement{limit.value, limit.error}) : std::nullopt));
  });
  return checked(panels, "a scan");
}

std::vector<Panel> panels_of(const CouplingJob& job, const CouplingResult& result) {
  if (result.sizes.empty())
    throw InvalidInput("there is nothing to draw, since no size was measured", "allow more time");
  Series sizes{Series::kJoinedPoints, 0, "β(N)"};
  Series projected{Series::kJoinedPoints, 2, "projected"};
  for (const CouplingSize& size : result.sizes) {
    if (3 * size.nodes <= result.sizes.back().nodes) continue;  // which would dwarf the rest
    sizes.points.push_back({1.0 / size.nodes, size.beta.value});
    if (size.projected && *size.projected != size.beta.value)
      projected.points.push_back({1.0 / size.nodes, *size.projected});
  }
  const std::string title = fmt::format("The logarithmic coupling of {} at s = {}",
                                        required_model(job.lambda, "a coupling").text(), job.s);
  Panel panel{title, "1/N", "β", {sizes}};
  if (!projected.points.empty()) panel.series.push_back(projected);
  return {limit_panel(panel, result.predicted, result.beta)};
}

std::vector<Panel> tower_figure(const std::vector<ReportedPoint>& points) {
  std::vector<Panel> panels;
  for_each_result(points, [&](const SequenceKey& key, const Chain&, const Sequence& sequence) {
    if (key.levels == 1) return;
    Panel panel{sequence_title(key, sequence.parity, points), "1/N",
                "level above the ground state"};
    for (const TowerLevel& level : sequence.tower.levels) {
      if (!level.weight.resolved()) continue;
      const int colour = level.k ? level.family.value_or(*level.k) : 7;
      Series track{Series::kJoinedPoints, colour, ""};
      for (const Sample& gap : level.track.gaps)
        track.points.push_back({1.0 / gap.nodes, static_cast<double>(gap.value)});
      track.points.erase(track.points.begin(),
                         track.points.end() - std::min(std::ssize(track.points), kSizesShown));
      const PlotPoint limit{0, static_cast<double>(level.track.limit.value), level.weight.error};
      panel.series.push_back(track);
      panel.series.push_back({Series::kDashed, colour, "", {track.points.back(), limit}});
      panel.series.push_back({Series::kPoints, colour, "", {limit}});
    }
    if (!panel.series.empty()) panels.push_back(panel);
  });
  return checked(panels, "a scan with " + mention("levels") + " above 1");
}

}  // namespace robin
