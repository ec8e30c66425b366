// A scan, and the report and the plots from its stores.
#include "cli/commands/commands.hpp"
#include "cli/stop_requests.hpp"
#include "front/answers.hpp"
#include "front/requests.hpp"

namespace robin::cli {

int scan_command(Context& context) {
  const Settings& settings = context.settings;
  ScanJob job = front::read_scan_job(settings);
  context.attach(job.options);
  if (settings.flag("dry-run")) return context.show(front::answer_to(job, forecast(job)));
  const StopRequests stop(settings, job.options);
  const ScanResult result = robin::run(job);
  front::Answer answer = front::answer_to(job, result);
  answer.page << "See them with: robin-gpu report " + job.store.string() + "\n";
  const int status = context.show(answer);
  return result.put_off > 0 ? kNoResources : status;
}

int report_command(Context& context) {
  ReportJob job{{context.operands.begin(), context.operands.end()}};
  context.attach(job.options);
  return context.show(
      front::answer_to(robin::run(job), context.settings, context.format() == "json"));
}

int plot_command(Context& context) {
  Settings& settings = context.settings;
  const std::vector<std::string>& operands = context.operands;
  settings.set("kind", operands.empty() ? "" : operands[0], "the kind of plot");
  PlotJob job = front::read_plot_job(
      settings, {operands.begin() + (operands.empty() ? 0 : 1), operands.end()});
  const std::string path = settings.require_text("out", "figure.svg");
  job.format = context.format();
  context.attach(job.source.options);
  context.print(robin::run(job));
  context.finish();
  if (!is_stream(path)) context.note("wrote " + path);
  return kDone;
}

}  // namespace robin::cli
