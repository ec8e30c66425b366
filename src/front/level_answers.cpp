#include "front/level_answers.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace robin::front {
namespace {

std::string imaginary_text(double imaginary, double error) {
  return imaginary == 0 ? "" : significant(imaginary, error);
}

void add_repeated_levels(Answer& answer, const std::vector<RepeatedLevel>& repeated) {
  answer.json.update({{"jordan", Json::array()}, {"repeated", Json::array()}});
  TextTable table{{"level", "mean energy", "error", "multiplicity", "eigenvectors", ""}, "r.rrrl"};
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

bool has_complex_level(const SizeResult& size) {
  return std::ranges::any_of(size.levels, [](const Level& level) { return level.imaginary != 0; });
}

/// What the JSON of a size has as lists.
Table lists_of(const SizeResult& size, Quantity quantity) {
  const std::vector<Level>& levels = size.levels;
  Table table(levels.size());
  table.add(quantity == Quantity::kEnergy ? Column{"energy", "energies", "E", "error"}
                                          : Column{"eigenvalue", "eigenvalues", "D", "error"},
            levels, &Level::energy);
  table.add({.name = "error", .list = "errors", .is_detail = true}, levels, &Level::error);
  if (quantity == Quantity::kEnergy) {
    table.add({"imaginary", "", "\\mathrm{Im}\\,E", "error", !has_complex_level(size)}, levels,
              &Level::imaginary);
  }
  if (!size.grades.empty()) table.add({"grade", "grades"}, size.grades);
  return table;
}

/// Of the transfer matrix at one size.
Table reduced_lists_of(const SizeResult& size) {
  return Table(size.levels.size())
      .add({"reduced", "", "D/\\tilde\\kappa_0", "reduced_error"}, size.reduced, &Level::energy)
      .add({.name = "reduced_error", .list = "reduced_errors", .is_detail = true}, size.reduced,
           &Level::error);
}

/// What `repeated` says of each level, where that is known.
Table structure_of(const SizeResult& size) {
  std::vector<std::optional<int>> multiplicities(size.repeated ? size.levels.size() : 0, 1);
  std::vector<std::optional<int>> eigenvectors = multiplicities;
  for (const RepeatedLevel& same : size.repeated.value_or(std::vector<RepeatedLevel>{})) {
    const auto end = std::min<int>(same.level + same.multiplicity, std::ssize(size.levels));
    for (int j = same.level; j < end; ++j) {
      multiplicities[j] = same.multiplicity;
      eigenvectors[j] = same.is_clear ? std::optional(same.eigenvectors) : std::nullopt;
    }
  }
  return Table(size.levels.size())
      .add({"multiplicity"}, multiplicities)
      .add({"eigenvectors"}, eigenvectors);
}

Table table_of(const SpectrumResult& result, Quantity quantity) {
  const SizeResult& size = result.size;
  Table table = levels_table(size, quantity);
  Table further(size.levels.size());
  Cells order{"level", column_for(quantity), "error", "converged", "grade"};
  if (result.may_be_complex) {
    order.emplace_back("imaginary");
    further.join(structure_of(size));
  }
  if (quantity == Quantity::kTransfer) further.join(reduced_lists_of(size));
  further.join(expectations_table(result.expectations, result.may_be_complex));
  further.join(connectivity_table(result.connectivity, result.may_be_complex));
  for (const Column& column : further.columns()) order.push_back(column.name);
  return table.join(further).fill({.name = "N", .is_detail = true}, size.nodes).put_first(order);
}

TextTable text_of(const SizeResult& size, Quantity quantity) {
  TextTable text{{"level", column_for(quantity), "error"}, "r.r"};
  if (has_complex_level(size)) text = {{"level", "real part", "imaginary", "error"}, "r..r"};
  if (size.grades.size() > 1) text.header.emplace_back("grade");
  if (!size.reduced.empty()) text = {{"level", "eigenvalue", "error", "reduced", "error"}, "r.r.r"};
  for (int j = 0; j < std::ssize(size.levels); ++j) {
    const Level& level = size.levels[j];
    Cells& row = text.rows.emplace_back(Cells{whole(j), level_text(level, quantity, 12)});
    if (has_complex_level(size)) row.push_back(imaginary_text(level.imaginary, level.error));
    row.push_back(error_text(level.error));
    if (size.grades.size() > 1) row.push_back(whole(size.grades[j]));
    if (size.reduced.empty()) continue;
    row.insert(row.end(),
               {level_text(size.reduced[j], quantity, 12), error_text(size.reduced[j].error)});
  }
  return text;
}

void add_eigenbasis(Answer& answer, const Eigenbasis& basis, VectorSide side) {
  answer.json["eigenvectors"] = {{"columns", basis.columns},
                                 {"residual", basis.residual},
                                 {"accurate", basis.is_accurate},
                                 {"side", name_of(side)}};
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

Table levels_table(const SizeResult& size, Quantity quantity) {
  return Table(size.levels.size())
      .number({"level"})
      .join(lists_of(size, quantity))
      .add({.name = "converged", .is_detail = true}, size.levels, &Level::converged);
}

Json size_json(const SizeResult& size, Quantity quantity) {
  Json json{{"N", size.nodes}, {"dimension", or_null(size.dimension)}};
  json.update(lists_of(size, quantity).lists());
  json.update({{"converged", size.converged}, {"ill_conditioned", size.ill_conditioned}});
  return json;
}

void add_reducibility(Json& json, std::span<const DefectSector> parts,
                      std::optional<double> beta12) {
  if (beta12) json["reducible_beta12"] = *beta12;
  for (const auto& [defects, left_links] : parts)
    json["reducible_into"].push_back({{"d", defects}, {"left_links", name_of(left_links)}});
}

std::string reducibility_text(Parity parity, std::span<const DefectSector> parts,
                              std::optional<double> beta12) {
  if (beta12)
    return fmt::format(
        "\nFor {} N, the sector without defects has all these levels at β₁₂ = {:.12g}.\n",
        name_of(parity), *beta12);
  if (parts.empty()) return "";
  std::string text = fmt::format(
      "\nAt this β₁₂ the sector is reducible for {} N. Its levels include all of those with\n",
      name_of(parity));
  for (const Parity links : {Parity::kEven, Parity::kOdd}) {
    std::vector<int> defects;
    for (const DefectSector& part : parts) {
      if (part.left_links == links) defects.push_back(part.defects);
    }
    if (!defects.empty())
      text += fmt::format("  d = {} and {} left links\n", fmt::join(defects, ", "), name_of(links));
  }
  return text;
}

Answer answer_to(const Heading& heading, const SpectrumResult& result) {
  const Quantity quantity = quantity_of(heading);
  const SizeResult& size = result.size;
  Answer answer(heading, result.platform);
  answer.json.update({{"memory_bytes", result.memory_bytes}, {"vectors", result.vectors_held}});
  answer.json.update(size_json(size, quantity));
  if (quantity == Quantity::kTransfer) answer.json.update(reduced_lists_of(size).lists());
  answer.json.update(
      {{"steps", size.steps}, {"float_steps", size.float_steps}, {"stopped", result.stopped}});
  answer.is_doubtful = result.stopped || !size.converged;
  answer.table = table_of(result, quantity);
  if (size.levels.empty()) {
    answer.page << "\nStopped before any level had converged.\n";
  } else {
    answer.page << "\n" << text_of(size, quantity);
  }
  if (!size.reduced.empty()) answer.page << "  The reduced eigenvalues are those of D/κ̃₀.\n";
  if (result.stopped && !size.levels.empty())
    answer.page << "  Stopped early: these are the levels that were finished.\n";
  if (quantity == Quantity::kEnergy)
    answer.json.update({{"jordan", nullptr}, {"repeated", nullptr}});
  if (size.repeated && size.converged) add_repeated_levels(answer, *size.repeated);
  add_reducibility(answer.json, result.reducible_into, result.reducible_beta12);
  answer.page << reducibility_text(parity_of(size.nodes), result.reducible_into,
                                   result.reducible_beta12);
  if (!result.expectations.empty())
    add_expectations(answer, result.expectations, result.may_be_complex);
  add_connectivity(answer, result.connectivity, result.may_be_complex);
  if (result.eigenbasis) add_eigenbasis(answer, *result.eigenbasis, *heading.vectors);
  answer.add_verification(result.verification);
  return answer;
}

}  // namespace robin::front
