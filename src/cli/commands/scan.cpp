// A scan, and the report and the plots from its stores.
#include "cli/commands/commands.hpp"
#include "cli/stop_requests.hpp"
#include "front/requests.hpp"
#include "front/scan_answers.hpp"

namespace robin::cli {
namespace {

std::string read_name(std::string_view text) { return std::string(text); }

std::optional<Shard> read_shard(std::string_view text) {
  return plain_text(text) == "auto" ? std::nullopt : std::optional(parse_shard(text));
}

}  // namespace

int scan_command(Context& context) {
  const Settings& settings = context.settings;
  const bool dry_run = settings.flag("dry-run");
  ScanJob job{
      front::read_grid(settings),
      dry_run ? settings.text("out").value_or("") : settings.require("out", read_name, "scan.db"),
      settings.count("max-n").value_or(0),
      front::read_options(settings),
      settings.get("shard", read_shard).value_or(Shard{}),
      !settings.has("device")};
  context.attach(job.options);
  if (dry_run) return context.show(front::answer_to(job, forecast(job)));
  const StopRequests stop(settings, job.options);
  const ScanResult result = robin::run(job);
  const int status = context.show(front::answer_to(job, result));
  return result.put_off > 0 ? kNoResources : status;
}

int report_command(Context& context) {
  ReportJob job{{context.operands.begin(), context.operands.end()}};
  context.attach(job.options);
  return context.show(front::answer_to(robin::run(job), context.format() == "json"));
}

int plot_command(Context& context) {
  Settings& settings = context.settings;
  settings.set("kind", context.operands.empty() ? "" : context.operands[0], "the kind of plot");
  const PlotJob::Kind kind = std::array{
      PlotJob::kWeights, PlotJob::kBoundary, PlotJob::kConvergence,
      PlotJob::kTower}[*settings.choice("kind", {"weights", "boundary", "convergence", "tower"})];
  const std::string path = settings.require("out", read_name, "figure.svg");
  PlotJob job{{{context.operands.begin() + 1, context.operands.end()}},
              kind,
              context.format(),
              front::read_grid(settings),
              settings.get("engine", front::parse_engine)};
  if (const auto axis = settings.choice("against", {"lambda", "xi"})) job.against_xi = axis == 1;
  job.title = settings.text("title");
  context.attach(job.source.options);
  context.print(robin::run(job));
  context.finish();
  if (!is_stream(path)) context.note("wrote " + path);
  return kDone;
}

}  // namespace robin::cli
