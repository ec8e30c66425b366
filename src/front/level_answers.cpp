#include "front/level_answers.hpp"

#include <fmt/core.h>

namespace robin::front {

std::string level_text(const Level& level, Quantity quantity, int decimals) {
  const double digits = std::clamp(
      std::floor(std::log10(std::abs(level.energy) / (level.error + 1e-300))), 0.0, 1.0 * decimals);
  const std::string text = quantity == Quantity::kEnergy
                               ? significant(level.energy, level.error, decimals)
                               : fmt::format("{:.{}e}", level.energy, static_cast<int>(digits));
  return level.converged ? text : text + " (unconverged)";
}

Json size_json(const SizeResult& size, Quantity quantity) {
  std::vector<double> values;
  std::vector<double> errors;
  for (const Level& level : size.levels) {
    values.push_back(level.energy);
    errors.push_back(level.error);
  }
  return {{"N", size.nodes},
          {"dimension", or_null(size.dimension)},
          {quantity == Quantity::kEnergy ? "energies" : "eigenvalues", values},
          {"errors", errors},
          {"converged", size.converged},
          {"ill_conditioned", size.ill_conditioned}};
}

Answer answer_to(const Heading& heading, const SpectrumResult& result) {
  const Quantity quantity = quantity_of(heading);
  const SizeResult& size = result.size;
  Answer answer(heading, result.platform);
  answer.json.update({{"memory_bytes", result.memory_bytes}, {"vectors", result.vectors_held}});
  answer.json.update(size_json(size, quantity));
  answer.json.update(
      {{"steps", size.steps}, {"float_steps", size.float_steps}, {"stopped", result.stopped}});
  answer.is_doubtful = result.stopped || !size.converged;
  Table table{{"level", column_for(quantity), "error"}, "r.r"};
  answer.csv.header = {"level", column_for(quantity), "error", "converged"};
  for (const Level& level : size.levels) {
    const std::string number = std::to_string(table.rows.size());
    table.rows.push_back({number, level_text(level, quantity, 12), error_text(level.error)});
    answer.csv.rows.push_back(
        {number, full(level.energy), full(level.error), truth(level.converged)});
  }
  if (size.levels.empty()) {
    answer.page << "\nStopped before any level had converged.\n";
  } else {
    answer.page << "\n" << std::move(table);
  }
  answer.add_verification(result.verification);
  return answer;
}

}  // namespace robin::front
