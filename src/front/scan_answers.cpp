#include "front/scan_answers.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "front/sequence_answers.hpp"
#include "model/parameters.hpp"

namespace robin::front {
namespace {

Answer begin_scan_answer(const ScanJob& job, const ScanPlan& plan) {
  const auto [index, count] = plan.shard;
  Answer answer("scan");
  answer.describe(name_of(job.options.engine), job.options, plan.forecast.platform);
  answer.json.update({{"points", plan.points},
                      {"left_out", plan.left_out},
                      {"solves", plan.solves},
                      {"shard", {index, count}}});
  answer.page << fmt::format("Points: {}; {}{} solves in {} sequences\n", plan.points,
                             count > 1 ? fmt::format("shard {}/{} has ", index, count) : "",
                             plan.solves, plan.sequences);
  return answer;
}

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
};

/// One line of the table for each level of a sequence, or for a sequence without a weight.
void add_report_rows(Table& text, Table& csv, const ReportColumns& columns,
                     const ScannedPoint& point, const ScannedSequence& scanned) {
  const SequenceResult& sequence = scanned.result;
  const std::string largest = sequence.sizes.empty() ? "" : whole(sequence.sizes.back().nodes);
  const std::string missing = fmt::format("{}", fmt::join(scanned.missing, " "));
  const char* engine = name_of(point.options.engine);
  const auto& levels = sequence.levels;
  const auto has = [&](const Parameter& p) { return p.applies_to(point.sector); };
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
    text.rows.push_back(columns.text(
        [&](const Parameter& p) { return has(p) ? p.text(p.exact(point.sector)) : ""; },
        name_of(point.sector.boundary),
        {name_of(sequence.parity), label_text(sequence.r), whole(sequence.s), engine, largest,
         weight != nullptr ? weight_text(*weight) : "",
         std::isnan(predicted) ? "" : fmt::format("{:.10g}", predicted), remark}));
    csv.rows.push_back(
        columns.csv([&](const Parameter& p) { return has(p) ? full(p.of(point.sector)) : ""; },
                    name_of(point.sector.boundary),
                    {name_of(sequence.parity), whole(sequence.r), whole(sequence.s), engine,
                     largest, std::to_string(j), weight != nullptr ? full(weight->value) : "",
                     weight != nullptr ? full(weight->error) : "", full(predicted), status, missing,
                     weight != nullptr ? truth(resolved) : ""}));
  }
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

Answer answer_to(const ScanJob& job, const ScanPlan& plan) {
  Answer answer = begin_scan_answer(job, plan);
  answer.add_forecast(plan.forecast);
  answer.csv.header.emplace_back("solves");
  answer.csv.rows[0].push_back(whole(plan.solves));
  return answer;
}

Answer answer_to(const ScanJob& job, const ScanResult& result) {
  Answer answer = begin_scan_answer(job, result.plan);
  Cells counts;
  answer.csv = {{"solved"}, "r", {{whole(result.solved)}}};
  for (const auto& [name, count] : result.sequences) {
    counts.push_back(fmt::format("{} {}", count, name));
    answer.csv.header.push_back(name);
    answer.csv.rows[0].push_back(whole(count));
  }
  answer.json.update({{"store", result.store.string()},
                      {"solved", result.solved},
                      {"put_off", result.put_off},
                      {"sequences", result.sequences},
                      {"stopped", result.stopped}});
  answer.page << fmt::format(
      "Solved {} new sizes. Sequences: {}.\nSee them with: robin-gpu report {}\n", result.solved,
      counts.empty() ? "none" : fmt::format("{}", fmt::join(counts, ", ")), job.store.string());
  std::vector<Message>& warnings = answer.warnings;
  if (result.sequences.contains(scan_status::kUnconverged))
    warnings.emplace_back(
        "some sizes did not converge; the same command tries them with another seed");
  if (result.stopped)
    warnings.emplace_back("stopped; every finished size is saved, and the same command goes on");
  if (result.put_off > 0) {
    warnings.push_back(
        fmt::format(
            "{} sizes found too little memory and were put off; all others are saved. Run the same "
            "command where more is free, or lower ",
            result.put_off) +
        mention("max-n"));
  }
  answer.is_doubtful = !warnings.empty();
  return answer;
}

Answer answer_to(std::span<const ScannedPoint> points, bool with_json) {
  Answer answer("report");
  std::vector<Sector> sectors(points.size());
  std::ranges::transform(points, sectors.begin(), &ScannedPoint::sector);
  const ReportColumns columns{angles_first(parameters_of(sectors)),
                              std::ranges::any_of(sectors, [](const Sector& sector) {
                                return named_boundary(sector).has_value();
                              })};
  Table table{columns.text(&Parameter::symbol, "boundary",
                           {"N", "r", "s", "engine", "up to", "measured", "predicted", "status"}),
              ""};
  for (const Parameter* parameter : columns.parameters)
    table.alignment += parameter->is_angle() ? 'l' : 'r';
  table.alignment += columns.names_boundary ? "llrrlr..l" : "lrrlr..l";
  answer.csv.header = columns.csv(&Parameter::key, "boundary",
                                  {"parity", "r", "s", "engine", "largest_N", "level", "weight",
                                   "error", "predicted", "status", "missing", "resolved"});
  Json& listed = answer.json["points"] = Json::array();
  for (const ScannedPoint& point : points) {
    if (with_json) listed.push_back(point_json(point));
    for (const ScannedSequence& scanned : point.sequences) {
      add_report_rows(table, answer.csv, columns, point, scanned);
      if (scanned.status == scan_status::kUnconverged) answer.is_doubtful = true;
    }
  }
  answer.page << std::move(table);
  return answer;
}

}  // namespace robin::front
