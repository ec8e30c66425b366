#include <algorithm>

#include "cli/commands/commands.hpp"
#include "model/kac.hpp"
#include "scan/figures.hpp"
#include "scan/grid.hpp"

namespace robin::cli {
namespace {

/// Each option that is given narrows the choice to its values.
std::function<bool(const SequenceKey&)> read_selection(const Settings& settings) {
  const auto list = [&](const char* name) {
    return settings.get(name, parse_integers).value_or(std::vector<int>{});
  };
  const auto angles = [&](const char* name) {
    return settings.get(name, parse_angles).value_or(std::vector<double>{});
  };
  return [lambdas = read_lambdas(settings), xis = angles("xi"), alphas = angles("alpha"),
          ws = list("w"), ds = list("d"), rs = list("r"), ss = list("s"),
          engine = settings.get("engine", parse_engine),
          parities = read_parities(settings)](const SequenceKey& key) {
    const auto allows = [](const auto& values, auto value) {
      return values.empty() || std::ranges::find(values, value) != values.end();
    };
    // A default angle was worked out, and may differ in its last digit from the one typed.
    const auto allows_angle = [](const std::vector<double>& values, Real angle) {
      return values.empty() || std::ranges::any_of(values, [&](double value) {
               return std::abs(value - angle) < 1e-14L;
             });
    };
    const Sector& sector = key.sector;
    try {
      return allows_angle(lambdas, sector.lambda) && allows_angle(xis, xi_of(sector)) &&
             allows_angle(alphas, alpha_of(sector)) && engine.value_or(key.engine) == key.engine &&
             allows(ws, sector.seam_width) && allows(ds, sector.defects) &&
             allows(ss, sector.defects + 1) && allows(parities, key.parity) &&
             allows(rs, predict(Chain(sector), key.parity).r);
    } catch (const SingularCoupling&) {
      return false;
    }
  };
}

}  // namespace

int plot_command(Context& context) {
  Settings& settings = context.settings;
  settings.set("kind", context.operands.empty() ? "" : context.operands[0], "the kind of plot");
  const int kind = *settings.choice("kind", {"weights", "boundary", "convergence", "tower"});
  const auto path = settings.require(
      "out", [](std::string_view text) { return std::string(text); }, "figure.svg");
  const auto points =
      read_report({context.operands.begin() + 1, context.operands.end()}, read_selection(settings));

  std::vector<Panel> panels;
  if (kind == 1) {
    const bool xi_varies = std::ranges::any_of(
        points, [](const auto& point) { return !has_default_xi(point.key.sector); });
    panels = boundary_figure(
        points, settings.choice("against", {"lambda", "xi"}).value_or(xi_varies ? 1 : 0) == 1);
  } else {
    panels = (kind == 0 ? weights_figure : kind == 2 ? convergence_figure : tower_figure)(points);
  }
  if (const auto title = settings.text("title")) {
    for (Panel& panel : panels)
      panel.title = panels.size() == 1 ? *title : *title + ": " + panel.title;
  }
  context.print(draw(panels, context.format()));
  context.finish();
  if (std::ranges::any_of(points, [](const auto& point) { return point.status != status::kOk; })) {
    context.warn(
        "some points lack sizes or a result, and weights that are not resolved are left out; "
        "`robin-gpu report` names them");
  }
  if (!is_stream(path)) context.note("wrote " + path);
  return kDone;
}

}  // namespace robin::cli
