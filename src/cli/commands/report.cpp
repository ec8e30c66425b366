#include "scan/report.hpp"

#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/sequence_output.hpp"
#include "model/kac.hpp"

namespace robin::cli {
namespace {

/// One line of the table: a level of a sequence, or a sequence without a weight.
void add_report_rows(Table& text, Table& csv, const SequenceKey& key,
                     const ReportedSequence& reported) {
  const Sector& sector = key.sector;
  const Sequence& sequence = reported.sequence;
  std::optional<Prediction> prediction;
  if (reported.status != status::kSingular) prediction = predict(Chain(sector), sequence.parity);
  const auto r = prediction ? prediction->r : std::nullopt;
  const std::string largest =
      sequence.sizes.empty() ? "" : std::to_string(sequence.sizes.back().nodes);
  const std::string missing = fmt::format("{}", fmt::join(reported.missing, " "));
  const std::string w = std::to_string(sector.seam_width);
  const std::string d = std::to_string(sector.defects);
  const std::string s = std::to_string(sector.defects + 1);

  const auto& levels = sequence.tower.levels;
  for (std::size_t j = 0; j < std::max<std::size_t>(1, levels.size()); ++j) {
    const Limit* weight = j < levels.size() ? &levels[j].weight : nullptr;
    const auto k = j > 0 ? levels[j].k : 0;
    const Real predicted = prediction && k ? prediction->weight + *k : NAN;
    const bool resolved = weight != nullptr && weight->resolved();
    const std::string status =
        reported.status == kUnresolved && resolved ? status::kOk : reported.status;
    std::string remark = status;
    if (status == kUnresolved)
      remark += ": " + advice_for(Chain(sector), sequence, Quantity::kEnergy);
    if (!missing.empty()) remark += ": missing N = " + missing;
    if (reported.status == status::kOk && weight == nullptr)
      remark += ", but too few sizes for a weight";
    text.rows.push_back(
        {angle_text(sector.lambda), angle_text(xi_of(sector)), angle_text(alpha_of(sector)), w, d,
         name_of(sequence.parity), label_text(r), s, name_of(key.engine), largest,
         weight != nullptr ? weight_text(*weight) : "",
         std::isnan(predicted) ? "" : fmt::format("{:.10g}", static_cast<double>(predicted)),
         remark});
    csv.rows.push_back({full(sector.lambda), full(xi_of(sector)), full(alpha_of(sector)), w, d,
                        name_of(sequence.parity), r ? std::to_string(*r) : "", s,
                        name_of(key.engine), largest, std::to_string(j),
                        weight != nullptr ? full(weight->value) : "",
                        weight != nullptr ? full(weight->error) : "", full(predicted), status,
                        missing, weight != nullptr ? truth(resolved) : ""});
  }
}

}  // namespace

int report_command(Context& context) {
  Result result("report");
  Table table{{"λ", "ξ", "α", "w", "d", "N", "r", "s", "engine", "up to", "measured", "predicted",
               "status"},
              "lllrrlrrlr..l"};
  result.csv.header = {"lambda", "xi",        "alpha",  "w",         "d",       "parity",
                       "r",      "s",         "engine", "largest_N", "level",   "weight",
                       "error",  "predicted", "status", "missing",   "resolved"};
  Json points = Json::array();
  std::size_t missing = 0;
  for (const ReportedPoint& point : read_report(context.operands)) {
    Json json = parameters_json(point.key.sector);
    json.update({{"engine", name_of(point.key.engine)},
                 {"levels", point.key.levels},
                 {"tol", point.key.tolerance},
                 {"status", point.status},
                 {"sequences", Json::array()}});
    for (const ReportedSequence& reported : point.sequences) {
      Json sequence =
          sequence_json(point.key.sector, reported.sequence, point.key.levels, Quantity::kEnergy);
      sequence.update({{"status", reported.status},
                       {"message", reported.message},
                       {"missing", reported.missing}});
      json["sequences"].push_back(std::move(sequence));
      add_report_rows(table, result.csv, point.key, reported);
      if (reported.status == kIncomplete) missing += reported.missing.size();
      if (reported.status == status::kUnconverged) result.status = kUnconverged;
    }
    if (context.format() == "json") points.push_back(std::move(json));
  }
  result.json["points"] = std::move(points);
  result.text = table.text();
  if (missing > 0) {
    context.warn(fmt::format(
        "{} sizes are missing; run the scan again, or add the stores of its other shards",
        missing));
  }
  return result.emit(context);
}

}  // namespace robin::cli
