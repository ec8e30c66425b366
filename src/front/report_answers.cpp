#include <fmt/format.h>
#include <fmt/ranges.h>

#include "front/answers.hpp"
#include "model/parameters.hpp"

namespace robin::front {
namespace {

/// The columns that tell the points of a report apart.
struct PointColumns {
  Parameters parameters;
  bool names_boundary;  // if some point has another than the default

  Table table(const Sector& sector, std::size_t rows) const {
    Table table(rows);
    for (const Parameter* parameter : parameters) {
      const Column column{
          .name = parameter->key, .symbol = parameter->latex, .is_angle = parameter->is_angle()};
      const auto value =
          parameter->applies_to(sector) ? std::optional(parameter->of(sector)) : std::nullopt;
      if (parameter->kind == ValueKind::kInteger) {
        table.fill(column, std::optional<int>(value));
      } else if (parameter->kind == ValueKind::kParity) {
        table.fill(column, value ? std::optional(parameter->text(*value)) : std::nullopt);
      } else {
        table.fill(column, value);
      }
    }
    if (names_boundary) table.fill({"boundary"}, name_of(sector.boundary));
    return table;
  }

  /// Those of only some boundaries come after the `rest`, so that these keep their places.
  Cells order(const Cells& rest) const {
    Cells names(parameters.size());
    std::ranges::transform(parameters, names.begin(), &Parameter::key);
    names.emplace_back("boundary");
    names.insert(names.begin() + std::ssize(parameters_owned_by(nullptr)), rest.begin(),
                 rest.end());
    return names;
  }

  TextTable heading(const Cells& rest, const std::string& alignment) const {
    TextTable text{{}, ""};
    for (const Parameter* parameter : parameters) {
      text.header.emplace_back(parameter->symbol);
      text.alignment += parameter->is_angle() ? 'l' : 'r';
    }
    if (names_boundary) text.header.emplace_back("boundary");
    text.header.insert(text.header.end(), rest.begin(), rest.end());
    text.alignment += (names_boundary ? "l" : "") + alignment;
    return text;
  }

  Cells line(const Sector& sector, const Cells& rest) const {
    Cells cells;
    for (const Parameter* one : parameters)
      cells.push_back(one->applies_to(sector) ? one->text(one->exact(sector)) : "");
    if (names_boundary) cells.emplace_back(name_of(sector.boundary));
    cells.insert(cells.end(), rest.begin(), rest.end());
    return cells;
  }
};

/// Adds the lines of a sequence to the text, and returns its rows without the point's columns.
using RowMaker = Table (*)(TextTable&, const PointColumns&, const ScannedPoint&,
                           const ScannedSequence&);

/// One for each weight, or for a sequence without a weight.
Table weight_rows(TextTable& text, const PointColumns& columns, const ScannedPoint& point,
                  const ScannedSequence& scanned) {
  SequenceResult sequence = scanned.result;
  const bool has_weights = !sequence.levels.empty();
  if (!has_weights)
    sequence.levels.push_back({.value = NAN, .error = NAN, .predicted = sequence.predicted});
  const auto largest =
      sequence.sizes.empty() ? std::nullopt : std::optional(sequence.sizes.back().nodes);
  const std::string missing = fmt::format("{}", fmt::join(scanned.missing, " "));
  const auto status_of = [&](const TowerWeight& level) {
    return scanned.status == scan_status::kUnresolved && level.resolved ? scan_status::kOk
                                                                        : scanned.status;
  };
  for (const TowerWeight& level : sequence.levels) {
    std::string remark = status_of(level);
    if (remark == scan_status::kUnresolved) remark += ": " + sequence.advice;
    if (!missing.empty()) remark += ": missing N = " + missing;
    if (scanned.status == scan_status::kOk && !has_weights)
      remark += ", but too few sizes for a weight";
    text.rows.push_back(columns.line(
        point.sector,
        {name_of(sequence.parity), signed_label(sequence.r), label_text(sequence.s),
         name_of(point.options.engine), whole(largest), has_weights ? weight_text(level) : "",
         level.predicted ? fmt::format("{:.10g}", *level.predicted) : "", remark}));
  }
  return weights_table(sequence)
      .fill({.name = "largest_N", .symbol = "N_{\\max}"}, largest)
      .add({.name = "status", .is_detail = true}, sequence.levels, status_of)
      .fill({.name = "missing", .is_detail = true}, missing);
}

/// One for each level at each size. A size that has failed has no levels.
Table size_rows(TextTable& text, const PointColumns& columns, const ScannedPoint& point,
                const ScannedSequence& scanned) {
  constexpr int kEnergyDecimals = 12;
  constexpr int kEstimateDecimals = 10;
  for (const SizeResult& size : scanned.result.sizes) {
    for (std::size_t j = 0; j < size.levels.size(); ++j) {
      const Level& level = size.levels[j];
      const Measurement* estimate = j < size.estimates.size() ? &size.estimates[j] : nullptr;
      text.rows.push_back(columns.line(
          point.sector,
          {name_of(point.options.engine), whole(size.nodes), std::to_string(j),
           level_text(level, Quantity::kEnergy, kEnergyDecimals),
           level.imaginary != 0 ? significant(level.imaginary, level.error) : "",
           estimate != nullptr ? significant(estimate->value, estimate->error, kEstimateDecimals)
                               : ""}));
    }
  }
  return sizes_table(scanned.result, Quantity::kEnergy);
}

/// What follows the columns of the point.
struct ReportLayout {
  Cells text;
  const char* alignment;
  Cells order;
  RowMaker rows;
};

ReportLayout layout_of(const Settings& settings) {
  if (settings.choice("table", {"weights", "sizes"}) == 1) {
    return {{"engine", "N", "level", "energy", "imaginary", "Δ(N)"},
            "lrr...",
            {"parity", "r", "s", "engine", "N", "dimension", "level", "energy", "imaginary",
             "error", "converged", "estimate"},
            size_rows};
  }
  return {{"N", "r", "s", "engine", "up to", "measured", "predicted", "status"},
          "lrrlr..l",
          {"parity", "r", "s", "engine", "largest_N", "level", "weight", "error", "predicted",
           "status", "missing", "resolved"},
          weight_rows};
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

Answer answer_to(std::span<const ScannedPoint> points, const Settings& settings, bool with_json) {
  Answer answer("report");
  std::vector<Sector> sectors(points.size());
  std::ranges::transform(points, sectors.begin(), &ScannedPoint::sector);
  const PointColumns columns{angles_first(parameters_of(sectors)),
                             std::ranges::any_of(sectors, [](const Sector& sector) {
                               return named_boundary(sector).has_value();
                             })};
  const ReportLayout layout = layout_of(settings);
  TextTable text = columns.heading(layout.text, layout.alignment);
  const auto rows_of = [&](const ScannedPoint& point, const ScannedSequence& scanned) -> Table {
    Table rows = layout.rows(text, columns, point, scanned);
    return rows.join(columns.table(point.sector, rows.rows()))
        .fill({.name = "engine", .is_detail = true}, name_of(point.options.engine));
  };
  answer.table = rows_of({}, {}).without_rows();  // so that an empty store has the columns too
  text.rows.clear();
  Json& listed = answer.json["points"] = Json::array();
  for (const ScannedPoint& point : points) {
    if (with_json) listed.push_back(point_json(point));
    for (const ScannedSequence& scanned : point.sequences) {
      answer.table.append(rows_of(point, scanned));
      if (scanned.status == scan_status::kUnconverged) answer.is_doubtful = true;
    }
  }
  answer.table.put_first(columns.order(layout.order));
  answer.page << std::move(text);
  return answer;
}

}  // namespace robin::front
