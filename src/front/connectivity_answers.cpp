#include <fmt/format.h>

#include "front/level_answers.hpp"

namespace robin::front {
namespace {

using Shares = Connectivity::Shares;

/// Each kind of line with its key, from left to right.
std::vector<std::pair<std::string, Shares>> lines_of(const Connectivity& level) {
  std::vector<std::pair<std::string, Shares>> lines{{"left_edge", level.left_edge},
                                                    {"defect", level.defect},
                                                    {"edge", level.edge},
                                                    {"seam", level.seam}};
  std::erase_if(lines, [](const auto& line) { return line.second.empty(); });
  return lines;
}

Json json_of(const Connectivity& level, bool is_imaginary) {
  const auto parts_of = [&](const Shares& shares) {
    Json parts;
    for (const auto share : shares) parts.push_back(is_imaginary ? share.imag() : share.real());
    return parts;
  };
  Json json;
  for (const Shares& row : level.arcs) json["arcs"].push_back(parts_of(row));
  for (const auto& [key, shares] : lines_of(level)) json[key] = parts_of(shares);
  return json;
}

/// A row for each node. An arc encloses an even number of nodes, so its length is odd.
void add_text(Page& page, const Connectivity& level) {
  constexpr std::size_t kColumnsSideBySide = 6;
  const std::size_t nodes = level.arcs.size();
  auto columns = lines_of(level);
  std::erase_if(columns, [&](auto& line) { return line.second == Shares(nodes); });
  for (std::size_t length = 1; length < nodes; length += 2) {
    Shares& shares = columns.emplace_back(fmt::format("arc to +{}", length), Shares()).second;
    for (std::size_t node = 0; node + length < nodes; ++node)
      shares.push_back(level.arcs[node][node + length]);
  }
  for (std::size_t first = 0; first < columns.size(); first += kColumnsSideBySide) {
    TextTable table{{"node"}, "r."};
    for (std::size_t node = 1; node <= columns[first].second.size(); ++node)
      table.rows.push_back({std::to_string(node)});
    for (std::size_t c = first; c < std::min(columns.size(), first + kColumnsSideBySide); ++c) {
      table.header.push_back(columns[c].first);
      for (auto row = table.rows.begin(); const auto share : columns[c].second)
        row++->push_back(value_text(share, level.error));
    }
    page << (first > 0 ? "\n" : "") << std::move(table);
  }
}

}  // namespace

Table connectivity_table(std::span<const Connectivity> levels, bool may_be_complex) {
  Table table;
  for (const Connectivity& level : levels) {
    Table row(1);
    const auto add = [&](const std::string& name, std::complex<double> share) {
      row.fill({.name = name, .is_detail = true}, share.real());
      if (may_be_complex) row.fill({.name = name + "_imaginary", .is_detail = true}, share.imag());
    };
    for (std::size_t i = 0; i < level.arcs.size(); ++i) {
      for (const auto& [key, shares] : lines_of(level))
        add(fmt::format("{}_{}", key, i + 1), shares[i]);
      for (std::size_t j = i + 1; j < level.arcs.size(); j += 2)
        add(fmt::format("arc_{}_{}", i + 1, j + 1), level.arcs[i][j]);
    }
    table.append(row.fill({.name = "connectivity_error", .is_detail = true}, level.error));
  }
  return table;
}

void add_connectivity(Answer& answer, std::span<const Connectivity> levels, bool may_be_complex) {
  for (int number = 0; const Connectivity& level : levels) {
    Json& json = answer.json["connectivity"].emplace_back(json_of(level, false));
    json.update({{"error", level.error}, {"multiplicity", level.multiplicity}});
    if (may_be_complex) json["imaginary"] = json_of(level, true);
    answer.page << fmt::format(
        "\nConnectivity of level {}{}, to about {}\n", number++,
        level.multiplicity > 1 ? fmt::format(", as the mean over its {} copies", level.multiplicity)
                               : "",
        error_text(level.error));
    add_text(answer.page, level);
  }
  if (levels.empty()) return;
  answer.page << "  Each number is the sum of left · right over the link states in which the node "
                 "leads there.\n"
                 "  Those of a node, with the arcs that end on it, add up to 1. They are "
                 "probabilities only in\n"
                 "  a ground state in which no loop weight and no coupling is negative.\n";
}

}  // namespace robin::front
