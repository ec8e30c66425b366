#include "cli/commands/commands.hpp"
#include "cli/commands/solving.hpp"
#include "front/answers.hpp"
#include "front/requests.hpp"

namespace robin::cli {
namespace {

std::string figure_format(const std::string& path) {
  std::string format = format_of_suffix(path).value_or("");
  if (format == "svg" || format == "pdf" || format == "png") return format;
  throw InvalidInput("plot", mention("plot", path) + " names no kind of figure",
                     "end the name in .svg, .pdf or .png");
}

}  // namespace

int coupling_command(Context& context) {
  CouplingJob job = front::read_coupling_job(context.settings);
  context.attach(job.options);
  const auto path = context.settings.text("plot");
  const std::string format = path ? figure_format(*path) : "";
  if (const auto ranks = front::dry_run_ranks(context.settings))
    return context.show(front::answer_to(job, forecast(job, *ranks)));
  std::optional<AtomicFile> figure;
  if (path) figure.emplace(*path);
  const CouplingResult result = run_stoppably(context, job);
  const int status = context.show(front::answer_to(job, result));
  if (!figure || result.sizes.empty() || (result.stopped && !context.may_take_part(*path)))
    return status;
  context.finish();  // so that the numbers stand, whatever becomes of the figure
  figure->write(draw(job, result, format));
  figure->commit();
  context.note("wrote " + *path);
  return status;
}

}  // namespace robin::cli
