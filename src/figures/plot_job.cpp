#include "figures/gnuplot.hpp"
#include "figures/panels.hpp"
#include "model/grid.hpp"
#include "model/notices.hpp"
#include "parsing/values.hpp"

namespace robin {
namespace {

/// No font has a sign for a control character or a noncharacter, and SVG cannot hold one.
std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char byte) { return byte < ' ' || byte == 0x7f; }, ' ');
  for (const std::string_view unassigned : {"\ufffe", "\uffff"}) {
    for (std::size_t at = 0; (at = text.find(unassigned, at)) != std::string::npos;)
      text.replace(at, unassigned.size(), " ");
  }
  return text;
}

bool is_wanted(const PlotJob& job, const SequenceKey& key) try {
  return job.engine.value_or(key.engine) == key.engine &&
         is_selected(job.only, key.sector, key.parity);
} catch (const SingularCoupling&) {
  return false;
}

std::string checked_format(const std::string& format) {
  const std::vector<std::string> formats{"svg", "pdf", "png"};
  return formats[parse_choice(format, formats)];
}

std::vector<Panel> panels_showing(const PlotJob& job, const std::vector<ReportedPoint>& points) {
  if (job.kind == PlotJob::kWeights) return weights_figure(points);
  if (job.kind == PlotJob::kConvergence) return convergence_figure(points);
  if (job.kind == PlotJob::kTower) return tower_figure(points);
  const bool xi_varies = std::ranges::any_of(
      points, [](const ReportedPoint& point) { return !has_default_xi(point.key.sector); });
  return boundary_figure(points, job.against_xi.value_or(xi_varies));
}

}  // namespace

std::vector<Panel> panels_of(const PlotJob& job) {
  check_names(job.only);
  if (job.only.values.contains("beta1") || job.only.values.contains("beta2"))
    throw InvalidInput("a store has no fugacities to choose by", "give alpha");
  if (job.against_xi && job.kind != PlotJob::kBoundary)
    throw InvalidInput("against", "only a boundary plot has a choice of axis",
                       "leave out " + mention("against"));
  if (job.y_range && !(job.y_range->first < job.y_range->second &&
                       std::isfinite(job.y_range->second - job.y_range->first)))
    throw InvalidInput("ylim", "the range of the vertical axis is empty or not finite",
                       "give a lower number and then a higher one");
  const auto points =
      read_report(job.source, [&](const SequenceKey& key) { return is_wanted(job, key); });
  std::vector<Panel> panels = panels_showing(job, points);
  for (Panel& panel : panels) {
    if (job.y_range) panel.y_range = job.y_range;
    if (job.title)
      panel.title = printable(*job.title) + (panels.size() == 1 ? "" : ": " + panel.title);
  }
  if (std::ranges::any_of(points, [](const auto& point) { return point.status != status::kOk; })) {
    warn(job.source.options,
         "some points lack sizes or a result, and weights that are not resolved are left out; "
         "the report of the scan names them");
  }
  return panels;
}

std::string run(const PlotJob& job) {
  const std::string format = checked_format(job.format);
  return draw(panels_of(job), format);
}

std::string draw(const CouplingJob& job, const CouplingResult& result, const std::string& format) {
  return draw(panels_of(job, result), checked_format(format));
}

}  // namespace robin
