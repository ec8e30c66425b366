#include "front/report_answers.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "front/sequence_answers.hpp"
#include "model/parameters.hpp"

namespace robin::front {
namespace {

/// A row of a report has a cell for each parameter, and then the rest.
struct ReportColumns {
  using Cell = std::function<std::string(const Parameter&)>;

  Parameters parameters;
  bool names_boundary;  // after the parameters, if some point has another than the default

  Cells text(const Cell& cell, const char* boundary, const Cells& rest) const {
    Cells row;
    for (const Parameter* parameter : parameters) row.push_back(cell(*parameter));
    if (names_boundary) row.emplace_back(boundary);
    row.insert(row.end(), rest.begin(), rest.end());
    return row;
  }

  /// Those of only some boundaries come last, so that the other columns keep their places.
  Cells csv(const Cell& cell, const char* boundary, const Cells& rest) const {
    Cells row = text(cell, boundary, rest);
    std::rotate(row.begin() + std::ssize(parameters_owned_by(nullptr)),
                row.end() - std::ssize(rest), row.end());
    return row;
  }

  void add_row(Table& in_text, Table& in_csv, const Sector& sector, const Cells& rest_of_text,
               const Cells& rest_of_csv) const {
    const char* boundary = name_of(sector.boundary);
    in_text.rows.push_back(text(
        [&](const Parameter& p) { return p.applies_to(sector) ? p.text(p.exact(sector)) : ""; },
        boundary, rest_of_text));
    in_csv.rows.push_back(
        csv([&](const Parameter& p) { return p.applies_to(sector) ? full(p.of(sector)) : ""; },
            boundary, rest_of_csv));
  }
};

/// One line of the table for each level of a sequence, or for a sequence without a weight.
void add_weight_rows(Table& text, Table& csv, const ReportColumns& columns,
                     const ScannedPoint& point, const ScannedSequence& scanned) {
  const SequenceResult& sequence = scanned.result;
  const std::string largest = sequence.sizes.empty() ? "" : whole(sequence.sizes.back().nodes);
  const std::string missing = fmt::format("{}", fmt::join(scanned.missing, " "));
  const char* engine = name_of(point.options.engine);
  const auto& levels = sequence.levels;
  for (std::size_t j = 0; j < std::max<std::size_t>(1, levels.size()); ++j) {
    const TowerWeight* weight = j < levels.size() ? &levels[j] : nullptr;
    const auto k = j > 0 ? levels[j].k : 0;
    double predicted = sequence.predicted && k ? *sequence.predicted + *k : NAN;
    if (weight != nullptr) predicted = weight->predicted.value_or(predicted);
    const bool resolved = weight != nullptr && weight->resolved;
    const std::string status =
        scanned.status == scan_status::kUnresolved && resolved ? scan_status::kOk : scanned.status;
    std::string remark = status;
    if (status == scan_status::kUnresolved) remark += ": " + sequence.advice;
    if (!missing.empty()) remark += ": missing N = " + missing;
    if (scanned.status == scan_status::kOk && weight == nullptr)
      remark += ", but too few sizes for a weight";
    columns.add_row(text, csv, point.sector,
                    {name_of(sequence.parity), label_text(sequence.r), whole(sequence.s), engine,
                     largest, weight != nullptr ? weight_text(*weight) : "",
                     std::isnan(predicted) ? "" : fmt::format("{:.10g}", predicted), remark},
                    {name_of(sequence.parity), whole(sequence.r), whole(sequence.s), engine,
                     largest, std::to_string(j), weight != nullptr ? full(weight->value) : "",
                     weight != nullptr ? full(weight->error) : "", full(predicted), status, missing,
                     weight != nullptr ? truth(resolved) : ""});
  }
}

/// One line for each level at each size. A size that has failed has no levels.
void add_size_rows(Table& text, Table& csv, const ReportColumns& columns, const ScannedPoint& point,
                   const ScannedSequence& scanned) {
  constexpr int kEnergyDecimals = 12;
  constexpr int kEstimateDecimals = 10;
  const SequenceResult& sequence = scanned.result;
  const char* engine = name_of(point.options.engine);
  for (const SizeResult& size : sequence.sizes) {
    for (std::size_t j = 0; j < size.levels.size(); ++j) {
      const Level& level = size.levels[j];
      const Measurement* estimate = j < size.estimates.size() ? &size.estimates[j] : nullptr;
      columns.add_row(
          text, csv, point.sector,
          {engine, whole(size.nodes), std::to_string(j),
           level_text(level, Quantity::kEnergy, kEnergyDecimals),
           size.levels[j].imaginary != 0 ? significant(size.levels[j].imaginary, level.error) : "",
           estimate != nullptr ? significant(estimate->value, estimate->error, kEstimateDecimals)
                               : ""},
          {name_of(sequence.parity), whole(sequence.r), whole(sequence.s), engine,
           whole(size.nodes), whole(size.dimension), std::to_string(j), full(level.energy),
           full(size.levels[j].imaginary), full(level.error), truth(level.converged),
           estimate != nullptr ? full(estimate->value) : ""});
    }
  }
}

/// The columns after the parameters, and what fills them.
struct TableLayout {
  Cells text;
  const char* alignment;
  Cells csv;
  decltype(&add_weight_rows) add_rows;
};

TableLayout layout_of(ReportTable table) {
  if (table == ReportTable::kSizes) {
    return {{"engine", "N", "level", "energy", "imaginary", "Δ(N)"},
            "lrr...",
            {"parity", "r", "s", "engine", "N", "dimension", "level", "energy", "imaginary",
             "error", "converged", "estimate"},
            add_size_rows};
  }
  return {{"N", "r", "s", "engine", "up to", "measured", "predicted", "status"},
          "lrrlr..l",
          {"parity", "r", "s", "engine", "largest_N", "level", "weight", "error", "predicted",
           "status", "missing", "resolved"},
          add_weight_rows};
}

Json point_json(const ScannedPoint& point) {
  Json json = parameters_json(point.sector);
  json.update({{"engine", name_of(point.options.engine)},
               {"levels", point.options.levels},
               {"tol", point.options.tolerance},
               {"status", point.status},
               {"sequences", Json::array()}});
  for (const ScannedSequence& scanned : point.sequences) {
    json["sequences"]
        .emplace_back(sequence_json(scanned.result, Quantity::kEnergy))
        .update({{"status", scanned.status},
                 {"message", scanned.message},
                 {"missing", scanned.missing}});
  }
  return json;
}

}  // namespace

ReportTable read_report_table(const Settings& settings) {
  return settings.choice("table", {"weights", "sizes"}) == 1 ? ReportTable::kSizes
                                                             : ReportTable::kWeights;
}

Answer answer_to(std::span<const ScannedPoint> points, ReportTable table, bool with_json) {
  Answer answer("report");
  std::vector<Sector> sectors(points.size());
  std::ranges::transform(points, sectors.begin(), &ScannedPoint::sector);
  const ReportColumns columns{angles_first(parameters_of(sectors)),
                              std::ranges::any_of(sectors, [](const Sector& sector) {
                                return named_boundary(sector).has_value();
                              })};
  const TableLayout layout = layout_of(table);
  Table text{columns.text(&Parameter::symbol, "boundary", layout.text), ""};
  for (const Parameter* parameter : columns.parameters)
    text.alignment += parameter->is_angle() ? 'l' : 'r';
  text.alignment += std::string(columns.names_boundary ? "l" : "") + layout.alignment;
  answer.csv.header = columns.csv(&Parameter::key, "boundary", layout.csv);
  Json& listed = answer.json["points"] = Json::array();
  for (const ScannedPoint& point : points) {
    if (with_json) listed.push_back(point_json(point));
    for (const ScannedSequence& scanned : point.sequences) {
      layout.add_rows(text, answer.csv, columns, point, scanned);
      if (scanned.status == scan_status::kUnconverged) answer.is_doubtful = true;
    }
  }
  answer.page << std::move(text);
  return answer;
}

}  // namespace robin::front
