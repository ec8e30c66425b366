#include "scan/figures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "model/energies.hpp"
#include "model/kac.hpp"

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

std::vector<Panel> checked(std::vector<Panel> panels, const char* needs) {
  if (panels.empty() || panels[0].series.empty()) {
    throw InvalidInput(
        fmt::format("there is nothing to draw: this plot needs {}, with enough sizes to resolve a "
                    "weight; see `robin-gpu report`",
                    needs));
  }
  if (panels.size() > kMaxPanels) {
    throw InvalidInput(
        fmt::format("that would be {} panels, and {} fit; choose with --lambda, --w, --d, --xi, "
                    "--alpha, --engine or --parity",
                    panels.size(), kMaxPanels));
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

/// Names what sets this sequence apart from the defaults, and from the other `points`.
std::string sequence_title(const SequenceKey& key, Parity parity,
                           const std::vector<ReportedPoint>& points) {
  const Sector& sector = key.sector;
  std::string title = fmt::format("λ = {}, w = {}, d = {}, {} N", angle_text(sector.lambda),
                                  sector.seam_width, sector.defects, name_of(parity));
  if (!has_default_xi(sector)) title += ", ξ = " + angle_text(xi_of(sector));
  if (!has_default_alpha(sector)) title += ", α = " + angle_text(alpha_of(sector));
  const auto varies = [&](auto part) {
    return std::ranges::any_of(points, [&](auto& other) { return other.key.*part != key.*part; });
  };
  if (varies(&SequenceKey::engine)) title += fmt::format(", {}", name_of(key.engine));
  if (varies(&SequenceKey::levels)) title += fmt::format(", levels = {}", key.levels);
  if (varies(&SequenceKey::tolerance)) title += fmt::format(", tol = {}", key.tolerance);
  return title;
}

/// E(N) − N E_bulk tends to the boundary energy, which is not used in finding it.
std::optional<Limit> measured_boundary_energy(const Chain& chain, const Sequence& sequence) {
  const Real bulk = exact_energies(chain).bulk;
  std::vector<Sample> samples;
  for (const SolvedSize& size : sequence.sizes) {
    if (!size.converged()) continue;
    const Eigenvalue& ground = size.solution.levels[0];
    samples.push_back({size.nodes, ground.value - size.nodes * bulk, ground.error});
  }
  Corrections corrections = corrections_at(chain.lambda());
  corrections.theta += 1;
  return extrapolate(samples, corrections);
}

Series exact_boundary_curve(const std::function<Sector(double)>& sector_at, double from,
                            double to) {
  Series curve{Series::kCurve, 0, "exact"};
  std::pair<Real, Real> branch;
  for (int i = 0; i < kCurvePoints; ++i) {
    const double x = from + (to - from) * (i + 0.5) / kCurvePoints;
    try {
      const Chain chain(sector_at(x));
      const std::pair here{std::floor(chain.x1() / kPi), std::floor(chain.x2() / kPi)};
      if (i > 0 && here != branch) curve.points.push_back({x, kBreak});
      branch = here;
      curve.points.push_back({x, static_cast<double>(exact_energies(chain).boundary())});
    } catch (const SingularCoupling&) {
      curve.points.push_back({x, kBreak});
    }
  }
  return curve;
}

}  // namespace

bool has_default_xi(const Sector& sector) {
  return std::abs(xi_of(sector) + sector.lambda / 2) < 1e-12L;
}

bool has_default_alpha(const Sector& sector) {
  return std::abs(alpha_of(sector) - alpha_of({sector.lambda})) < 1e-12L;
}

std::vector<Panel> weights_figure(const std::vector<ReportedPoint>& points) {
  std::map<std::pair<int, int>, std::vector<PlotPoint>> measured;
  for_each_result(points, [&](const SequenceKey&, const Chain& chain, const Sequence& sequence) {
    const Prediction labels = predict(chain, sequence.parity);
    const Limit& weight = sequence.tower.levels[0].weight;
    if (labels.r && weight.resolved())
      measured[{*labels.r, labels.s}].push_back(
          {over_pi(chain.lambda()), weight.value, weight.error});
  });
  Panel panel{"Conformal weights: measured points on the Kac curves", "λ/π", "Δ"};
  int colour = 0;
  for (const auto& [labels, series] : measured) {
    Series curve{Series::kCurve, colour, ""};
    for (int i = 0; i < kCurvePoints; ++i) {
      const double x = static_cast<double>(i) / kCurvePoints;
      curve.points.push_back(
          {x, static_cast<double>(kac_weight(1 - x, labels.first, labels.second))});
    }
    panel.series.push_back(curve);
    panel.series.push_back({Series::kPoints, colour++,
                            fmt::format("r = {}, s = {}", labels.first, labels.second), series});
  }
  fit_range(panel, 1);
  return checked({panel}, "a scan with beta1 = beta2");
}

std::vector<Panel> boundary_figure(const std::vector<ReportedPoint>& points, bool against_xi) {
  std::map<std::tuple<double, double, int>, std::vector<PlotPoint>> measured;
  for_each_result(points, [&](const SequenceKey& key, const Chain& chain,
                              const Sequence& sequence) {
    const Sector& sector = key.sector;
    if (!against_xi && !(has_default_xi(sector) && has_default_alpha(sector))) return;
    const auto energy = measured_boundary_energy(chain, sequence);
    if (!energy || !energy->resolved()) return;
    measured[{against_xi ? sector.lambda : 0, against_xi ? chain.alpha() : 0, sector.seam_width}]
        .push_back(
            {over_pi(against_xi ? chain.xi() : chain.lambda()), energy->value, energy->error});
  });
  std::vector<Panel> panels;
  for (const auto& [group, series] : measured) {
    const Sector base{std::get<0>(group), std::get<2>(group), 0, {}, std::get<1>(group)};
    const auto sector_at = [&](double x) {
      return against_xi ? Sector{base.lambda, base.seam_width, 0, times_pi(x), base.alpha}
                        : Sector{times_pi(x), base.seam_width};
    };
    const auto [first, last] = std::ranges::minmax(series, {}, &PlotPoint::x);
    panels.push_back(
        {fmt::format("{}, w = {}", against_xi ? "λ = " + angle_text(base.lambda) : "ξ = −λ/2",
                     base.seam_width),
         against_xi ? "ξ/π" : "λ/π", "boundary energy"});
    if (against_xi && !has_default_alpha(base))
      panels.back().title += ", α = " + angle_text(*base.alpha);
    if (panels.size() > kMaxPanels) continue;
    panels.back().series = {exact_boundary_curve(sector_at, against_xi ? first.x - 0.01 : 0,
                                                 against_xi ? last.x + 0.01 : 1),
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
    const auto predicted = static_cast<double>(predict(chain, sequence.parity).weight);
    const Limit& limit = sequence.tower.levels[0].weight;
    panels.push_back(
        {sequence_title(key, sequence.parity, points),
         "1/N",
         "Δ",
         {
             sizes,
             {Series::kDashed, 7, "predicted", {{0, predicted}, {sizes.points[0].x, predicted}}},
         }});
    if (limit.resolved())
      panels.back().series.push_back(
          {Series::kPoints, 1, "extrapolated", {{0, limit.value, limit.error}}});
  });
  return checked(panels, "a scan");
}

std::vector<Panel> tower_figure(const std::vector<ReportedPoint>& points) {
  std::vector<Panel> panels;
  for_each_result(points, [&](const SequenceKey& key, const Chain&, const Sequence& sequence) {
    if (key.levels == 1) return;
    Panel panel{sequence_title(key, sequence.parity, points), "1/N",
                "level above the ground state"};
    for (const TowerLevel& level : sequence.tower.levels) {
      if (!level.weight.resolved()) continue;
      const int colour = level.k.value_or(7);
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
  return checked(panels, "a scan with --levels above 1");
}

}  // namespace robin
