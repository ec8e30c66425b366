#include "front/level_answers.hpp"

#include <fmt/format.h>

namespace robin::front {
namespace {

using Value = std::complex<double>;

constexpr std::size_t kLevelsSideBySide = 6;

/// In their order along the chain, and by the names that --operator takes.
std::vector<std::pair<std::string, Value>> named_values(const Expectations& level) {
  std::vector<std::pair<std::string, Value>> values;
  if (level.left_edge) values.emplace_back("f0", *level.left_edge);
  for (std::size_t j = 0; j < level.bonds.size(); ++j)
    values.emplace_back(fmt::format("e{}", j + 1), level.bonds[j]);
  if (level.right_edge) values.emplace_back("F", *level.right_edge);
  return values;
}

Json json_of(const Expectations& level, double (*part)(Value)) {
  Json json{{"e", Json::array()}, {"F", level.right_edge ? Json(part(*level.right_edge)) : Json()}};
  for (const Value bond : level.bonds) json["e"].push_back(part(bond));
  if (level.left_edge) json["f0"] = part(*level.left_edge);
  json["energy"] = part(level.energy);
  return json;
}

TextTable text_of(std::span<const Expectations> levels, std::size_t first) {
  TextTable table{{""}, "l."};
  for (const auto& [name, value] : named_values(levels[0]))
    table.rows.push_back({"⟨" + name + "⟩"});
  table.rows.insert(table.rows.end(), {{"⟨H⟩"}, {"error"}});
  for (const Expectations& level : levels) {
    table.header.push_back(fmt::format("level {}{}", first++, level.multiplicity > 1 ? "*" : ""));
    auto row = table.rows.begin();
    for (const auto& [name, value] : named_values(level))
      row++->push_back(value_text(value, level.error));
    row++->push_back(value_text(level.energy, level.error));
    row->push_back(error_text(level.error));
  }
  return table;
}

}  // namespace

std::string value_text(Value value, double error) {
  constexpr int kDecimals = 10;
  std::string text = significant(value.real(), error, kDecimals);
  if (std::abs(value.imag()) <= error) return text;
  return fmt::format("{} {} {}i", text, value.imag() < 0 ? "−" : "+",
                     significant(std::abs(value.imag()), error, kDecimals));
}

Table expectations_table(std::span<const Expectations> levels, bool may_be_complex) {
  Table table;
  for (const Expectations& level : levels) {
    Table row(1);
    for (const auto& [name, value] : named_values(level)) {
      row.fill({.name = name, .error = "expectation_error"}, value.real());
      if (may_be_complex)
        row.fill({.name = name + "_imaginary", .error = "expectation_error"}, value.imag());
    }
    table.append(row.fill({.name = "expectation_error", .is_detail = true}, level.error));
  }
  return table;
}

void add_expectations(Answer& answer, std::span<const Expectations> levels, bool may_be_complex) {
  for (const Expectations& level : levels) {
    Json json = json_of(level, [](Value value) { return value.real(); });
    json.update({{"error", level.error}, {"multiplicity", level.multiplicity}});
    if (may_be_complex)
      json["imaginary"] = json_of(level, [](Value value) { return value.imag(); });
    answer.json["expectations"].push_back(json);
  }
  answer.page << "\nExpectations between left and right eigenvectors\n";
  for (std::size_t first = 0; first < levels.size(); first += kLevelsSideBySide) {
    answer.page << (first > 0 ? "\n" : "")
                << text_of(
                       levels.subspan(first, std::min(kLevelsSideBySide, levels.size() - first)),
                       first);
  }
  if (std::ranges::any_of(levels, [](const Expectations& level) { return level.multiplicity > 1; }))
    answer.page << "  * the mean over all the levels of this energy\n";
}

}  // namespace robin::front
