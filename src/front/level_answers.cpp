#include "front/level_answers.hpp"

#include <fmt/format.h>

#include "front/expectation_answers.hpp"
#include "model/boundary_kind.hpp"

namespace robin::front {
namespace {

std::string imaginary_text(double imaginary, double error) {
  return imaginary == 0 ? "" : significant(imaginary, error);
}

void add_repeated_levels(Answer& answer, const std::vector<RepeatedLevel>& repeated) {
  answer.json.update({{"jordan", Json::array()}, {"repeated", Json::array()}});
  Table table{{"level", "mean energy", "error", "multiplicity", "eigenvectors", ""}, "r.rrrl"};
  double resolution = 0;
  for (const RepeatedLevel& level : repeated) {
    Json json{{"level", level.level},
              {"multiplicity", level.multiplicity},
              {"eigenvectors", level.eigenvectors}};
    const bool is_cell = level.eigenvectors < level.multiplicity;
    if (is_cell && level.is_clear) answer.json["jordan"].push_back(json);
    json.update({{"clear", level.is_clear},
                 {"energy", level.energy.value},
                 {"imaginary", level.imaginary},
                 {"error", level.energy.error},
                 {"resolution", level.resolution}});
    answer.json["repeated"].push_back(json);
    std::string energy = significant(level.energy.value, level.energy.error);
    if (level.imaginary != 0)
      energy += fmt::format(" {} {}i", level.imaginary < 0 ? "−" : "+",
                            significant(std::abs(level.imaginary), level.energy.error));
    const char* verdict = is_cell ? "Jordan cell" : "";
    table.rows.push_back({whole(level.level), energy, error_text(level.energy.error),
                          whole(level.multiplicity),
                          level.is_clear ? whole(level.eigenvectors) : "?",
                          level.is_clear ? verdict : "rounding cannot tell this from a near miss"});
    resolution = std::max(resolution, level.resolution);
  }
  if (repeated.empty()) return;
  answer.page << "\nRepeated energies\n"
              << std::move(table)
              << fmt::format("  Levels less than {} apart may look the same.\n",
                             error_text(resolution));
}

/// "multiplicity" and "eigenvectors" of one level; a cell is empty where it is not known.
Cells structure_cells(const SizeResult& size, int level) {
  if (!size.repeated) return {"", ""};
  for (const RepeatedLevel& same : *size.repeated) {
    if (level >= same.level && level < same.level + same.multiplicity)
      return {whole(same.multiplicity), same.is_clear ? whole(same.eigenvectors) : ""};
  }
  return {"1", "1"};
}

/// Where levels may be complex, their rows go on.
void add_complex_columns(Table& text, Table& csv, const SizeResult& size) {
  const bool any =
      std::ranges::any_of(size.levels, [](const Level& level) { return level.imaginary != 0; });
  if (any) text = {{"level", "real part", "imaginary", "error"}, "r..r", text.rows};
  csv.header.insert(csv.header.end(), {"imaginary", "multiplicity", "eigenvectors"});
  for (int j = 0; j < std::ssize(size.levels); ++j) {
    if (any)
      text.rows[j].insert(text.rows[j].begin() + 2,
                          imaginary_text(size.levels[j].imaginary, size.levels[j].error));
    csv.rows[j].push_back(full(size.levels[j].imaginary));
    std::ranges::move(structure_cells(size, j), std::back_inserter(csv.rows[j]));
  }
}

void add_grade_column(Table& text, Table& csv, const SizeResult& size) {
  text = {{"level", "energy", "error", "grade"}, "r.rr", text.rows};
  csv.header.emplace_back("grade");
  for (std::size_t j = 0; j < size.grades.size(); ++j) {
    for (Table* table : {&text, &csv}) table->rows[j].push_back(whole(size.grades[j]));
  }
}

void add_reduced_columns(Table& text, Table& csv, const SizeResult& size) {
  text = {{"level", "eigenvalue", "error", "reduced", "error"}, "r.r.r", text.rows};
  csv.header.insert(csv.header.end(), {"reduced", "reduced_error"});
  for (std::size_t j = 0; j < size.reduced.size(); ++j) {
    const Level& level = size.reduced[j];
    text.rows[j].insert(text.rows[j].end(),
                        {level_text(level, Quantity::kTransfer, 12), error_text(level.error)});
    csv.rows[j].insert(csv.rows[j].end(), {full(level.energy), full(level.error)});
  }
}

void add_eigenbasis(Answer& answer, const Eigenbasis& basis) {
  answer.json["eigenvectors"] = {
      {"columns", basis.columns}, {"residual", basis.residual}, {"accurate", basis.is_accurate}};
  answer.page << fmt::format("\nThe eigenvectors obey their relations {}to {:.0e}.\n",
                             basis.is_accurate ? "" : "ONLY ", basis.residual);
  answer.is_doubtful = answer.is_doubtful || !basis.is_accurate;
}

}  // namespace

std::string level_text(const Level& level, Quantity quantity, int decimals) {
  const double digits = std::clamp(
      std::floor(std::log10(std::abs(level.energy) / (level.error + 1e-300))), 0.0, 1.0 * decimals);
  const std::string text = quantity == Quantity::kEnergy
                               ? significant(level.energy, level.error, decimals)
                               : fmt::format("{:.{}e}", level.energy, static_cast<int>(digits));
  return level.converged ? text : text + " (unconverged)";
}

std::string line_of(const SizeResult& size, Quantity quantity) {
  std::string line =
      fmt::format("N = {}: {} =", size.nodes, quantity == Quantity::kEnergy ? 'E' : 'D');
  for (std::size_t j = 0; j < size.levels.size(); ++j) {
    const Level& level = size.levels[j];
    line += (j > 0 ? ", " : " ") + level_text(level, quantity, 15);
    if (size.levels[j].imaginary != 0)
      line += fmt::format(" + ({})i", imaginary_text(size.levels[j].imaginary, level.error));
    line += " ± " + error_text(level.error);
  }
  return line;
}

Json size_json(const SizeResult& size, Quantity quantity) {
  std::vector<double> values;
  std::vector<double> errors;
  for (const Level& level : size.levels) {
    values.push_back(level.energy);
    errors.push_back(level.error);
  }
  Json json{{"N", size.nodes},
            {"dimension", or_null(size.dimension)},
            {quantity == Quantity::kEnergy ? "energies" : "eigenvalues", values},
            {"errors", errors},
            {"converged", size.converged},
            {"ill_conditioned", size.ill_conditioned}};
  if (quantity == Quantity::kEnergy) {
    json["imaginary"] = Json::array();
    for (const Level& level : size.levels) json["imaginary"].push_back(level.imaginary);
  }
  if (!size.grades.empty()) json["grades"] = size.grades;
  for (const Level& level : size.reduced) {
    json["reduced"].push_back(level.energy);
    json["reduced_errors"].push_back(level.error);
  }
  return json;
}

Answer answer_to(const Heading& heading, const SpectrumResult& result) {
  const Quantity quantity = quantity_of(heading);
  const SizeResult& size = result.size;
  Answer answer(heading, result.platform);
  answer.json.update({{"memory_bytes", result.memory_bytes}, {"vectors", result.vectors_held}});
  if (quantity == Quantity::kTransfer)  // even if a stop has left no level
    answer.json.update({{"reduced", Json::array()}, {"reduced_errors", Json::array()}});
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
  if (result.may_be_complex) add_complex_columns(table, answer.csv, size);
  if (size.grades.size() > 1) add_grade_column(table, answer.csv, size);
  if (quantity == Quantity::kTransfer) add_reduced_columns(table, answer.csv, size);
  if (size.levels.empty()) {
    answer.page << "\nStopped before any level had converged.\n";
  } else {
    answer.page << "\n" << std::move(table);
  }
  if (!size.reduced.empty()) answer.page << "  The reduced eigenvalues are those of D/κ̃₀.\n";
  if (result.stopped && !size.levels.empty())
    answer.page << "  Stopped early: these are the levels that were finished.\n";
  if (quantity == Quantity::kEnergy)
    answer.json.update({{"jordan", nullptr}, {"repeated", nullptr}});
  if (size.repeated && size.converged) add_repeated_levels(answer, *size.repeated);
  if (!result.expectations.empty())
    add_expectations(answer, result.expectations, result.may_be_complex);
  if (result.eigenbasis) add_eigenbasis(answer, *result.eigenbasis);
  answer.add_verification(result.verification);
  return answer;
}

}  // namespace robin::front
