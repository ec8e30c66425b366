// What the commands that solve have in common.
#pragma once

#include "cli/context.hpp"
#include "cli/stop_requests.hpp"
#include "front/requests.hpp"
#include "front/sequence_answers.hpp"

namespace robin::cli {

/// What the text says by itself, and another format has no place for.
void note_verdict(Context& context, const std::optional<Verification>& verification);
void warn_of_shortfalls(Context& context, const WeightsResult& result);

/// Runs a job of several sizes. A signal or the time limit may stop it, which its result then says.
template <class Job>
auto run_stoppably(Context& context, Job& job) {
  const StopRequests stop(context.settings, job.options);
  auto result = robin::run(job);
  if (result.stopped) context.warn("stopped; the results hold only the sizes that were finished");
  return result;
}

/// Forecasts or runs a job, and shows the answer.
template <class Job>
int solve_and_show(Context& context, Job job) {
  context.attach(job.options);
  if (const auto ranks = front::dry_run_ranks(context.settings))
    return context.show(front::answer_to(front::heading_of(job), forecast(job, *ranks)));
  const auto result = run_stoppably(context, job);
  if constexpr (std::is_same_v<decltype(result), const WeightsResult>)
    warn_of_shortfalls(context, result);
  note_verdict(context, result.verification);
  return context.show(front::answer_to(front::heading_of(job), result));
}

}  // namespace robin::cli
