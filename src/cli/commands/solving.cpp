#include "cli/commands/solving.hpp"

#include "cli/commands/commands.hpp"
#include "front/requests.hpp"

namespace robin::cli {

void note_verdict(Context& context, const std::optional<Verification>& verification) {
  if (verification && verification->passed && context.is_table())
    context.note(front::verdict_of(*verification));
}

void warn_of_shortfalls(Context& context, const WeightsResult& result) {
  for (const SequenceResult& sequence : result.sequences) {
    if (context.format() != "text" && !sequence.advice.empty())
      context.warn(front::shortfall_of(sequence));
  }
}

int weights_command(Context& context) {
  return solve_and_show(context, front::read_weights_job(context.settings));
}

int transfer_command(Context& context) {
  Settings settings = context.settings;
  const TransferWeightsJob job = front::read_transfer_weights_job(settings);
  if (job.sizes.listed.size() != 1) return solve_and_show(context, job);
  settings.set("N", std::to_string(job.sizes.listed[0]));  // even from "12:12"
  return solve_and_show(context, front::read_transfer_job(settings));
}

}  // namespace robin::cli
