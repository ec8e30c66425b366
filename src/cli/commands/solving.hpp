// What the commands that solve have in common.
#pragma once

#include "cli/context.hpp"
#include "cli/stop_requests.hpp"
#include "front/answers.hpp"
#include "front/requests.hpp"

namespace robin::cli {

/// What the text says by itself, and another format has no place for.
void note_verdict(Context& context, const std::optional<Verification>& verification);
void warn_of_shortfalls(Context& context, const WeightsResult& result);

/// Makes a long job print each size when it is finished, so that a kill does not lose them all.
template <class Job>
void print_sizes_as_they_come(Context& context, Job& job) {
  constexpr double kLongJob =
      20;  // forecast seconds on one core; a shorter one soon prints them all
  if (context.format() != "text") return;
  Job silent = job;
  silent.options.notify = nullptr;
  const JobForecast planned = forecast(silent);
  if (planned.seconds * planned.cores < kLongJob) return;
  job.on_size = [&context, quantity = front::quantity_of(front::heading_of(job))](
                    const auto& size) { context.tell_of_progress(front::line_of(size, quantity)); };
}

/// Runs a job of several sizes. A signal or the time limit may stop it, which its result then says.
template <class Job>
auto run_stoppably(Context& context, Job& job) {
  const StopRequests stop(context.settings, job.options);
  if constexpr (requires { job.on_size; }) print_sizes_as_they_come(context, job);
  auto result = robin::run(job);
  if (result.stopped) context.warn("stopped; the results hold only the sizes that were finished");
  return result;
}

/// Forecasts or runs a job, and shows the answer.
template <class Job>
int solve_and_show(Context& context, Job job) {
  context.attach(job.options);
  if (const auto ranks = front::dry_run_ranks(context.settings))
    return context.show(front::answer_to(job, forecast(job, *ranks)));
  const auto result = run_stoppably(context, job);
  if constexpr (std::is_same_v<decltype(result), const WeightsResult>)
    warn_of_shortfalls(context, result);
  note_verdict(context, result.verification);
  return context.show(front::answer_to(job, result));
}

}  // namespace robin::cli
