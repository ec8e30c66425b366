#include "cli/commands/commands.hpp"
#include "front/exact_answers.hpp"
#include "front/requests.hpp"

namespace robin::cli {

int energies_command(Context& context) {
  const EnergiesJob job = front::read_energies_job(context.settings);
  return context.show(front::answer_to(job, robin::run(job)));
}

int kac_command(Context& context) {
  if (context.settings.has("limit-at")) {
    if (context.format() == "latex")
      throw InvalidInput("format", "only the Kac table comes in LaTeX", "take text, json or csv");
    const LogarithmicLimitJob job = front::read_limit_job(context.settings);
    return context.show(front::answer_to(job, robin::run(job)));
  }
  const KacJob job = front::read_kac_job(context.settings);
  const KacResult table = robin::run(job);
  if (context.format() != "latex")
    return context.show(front::answer_to(job, table, context.settings.has("N")));
  context.print(front::latex_table(job, table));
  return kDone;
}

}  // namespace robin::cli
