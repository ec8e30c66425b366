#include "cli/level_output.hpp"

#include <fmt/core.h>

namespace robin::cli {

std::string level_text(const Eigenvalue& level, Quantity quantity, int decimals) {
  const auto value = static_cast<double>(level.value);
  const double error = level.error + level.input_error;
  const double digits =
      std::clamp(std::floor(std::log10(std::abs(value) / (error + 1e-300))), 0.0, 1.0 * decimals);
  const std::string text = quantity == Quantity::kEnergy
                               ? significant(value, error, decimals)
                               : fmt::format("{:.{}e}", value, static_cast<int>(digits));
  return level.converged ? text : text + " (unconverged)";
}

void add_levels(Json& json, const Eigenvalues& found, int count, Quantity quantity) {
  std::vector<double> values;
  std::vector<double> errors;
  for (int j = 0; j < std::min<Index>(count, std::ssize(found.levels)); ++j) {
    values.push_back(static_cast<double>(found.levels[j].value));
    errors.push_back(stated_error(found.levels[j]));
  }
  json.update({{quantity == Quantity::kEnergy ? "energies" : "eigenvalues", values},
               {"errors", errors},
               {"converged", found.converged()},
               {"ill_conditioned", found.ill_conditioned}});
}

void add_size(Result& result, const Seam& seam, int nodes) {
  const auto dimension = seam.dimension(nodes);
  result.json.update({{"N", nodes}, {"dimension", or_null(dimension)}});
  result.text +=
      fmt::format("N = {}{}\n", nodes, dimension ? ", dimension " + grouped(dimension) : "");
}

void add_spectrum(Result& result, const Eigenvalues& found, Quantity quantity) {
  const auto count = static_cast<int>(found.levels.size());
  add_levels(result.json, found, count, quantity);
  result.json.update({{"steps", found.steps}, {"float_steps", found.float_steps}});
  const char* name = quantity == Quantity::kEnergy ? "energy" : "eigenvalue";
  Table table{{"level", name, "error"}, "r.r"};
  result.csv.header = {"level", name, "error", "converged"};
  for (int j = 0; j < count; ++j) {
    const Eigenvalue& level = found.levels[j];
    const double error = stated_error(level);
    table.rows.push_back({std::to_string(j), level_text(level, quantity, 12), error_text(error)});
    result.csv.rows.push_back(
        {std::to_string(j), full(level.value), full(error), truth(level.converged)});
  }
  result.text += "\n" + (count > 0 ? table.text() : "Stopped before any level had converged.\n");
}

}  // namespace robin::cli
