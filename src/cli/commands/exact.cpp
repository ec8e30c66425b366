#include "cli/commands/commands.hpp"
#include "front/answers.hpp"
#include "front/requests.hpp"

namespace robin::cli {

int energies_command(Context& context) {
  const EnergiesJob job = front::read_energies_job(context.settings);
  return context.show(front::answer_to(job, robin::run(job)));
}

int kac_command(Context& context) {
  if (context.settings.has("limit-at")) {
    const LogarithmicLimitJob job = front::read_limit_job(context.settings);
    return context.show(front::answer_to(job, robin::run(job)));
  }
  const KacJob job = front::read_kac_job(context.settings);
  return context.show(front::answer_to(job, robin::run(job), context.settings.has("N")));
}

}  // namespace robin::cli
