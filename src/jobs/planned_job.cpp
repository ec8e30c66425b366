#include "jobs/planned_job.hpp"

#include <fmt/format.h>

#include "kernels/cpu/host_limits.hpp"
#include "kernels/parallel.hpp"
#include "model/notices.hpp"

namespace robin {

PlannedJob::PlannedJob(SizedJob job, Origin origin, int ranks)
    : job_(std::move(job)),
      origin_(origin),
      selection_(select_backend(
          job_.options, [&](const Capacity& candidate) { planned_ = job_.forecast(candidate); },
          ranks)) {}

const Capacity& PlannedJob::capacity() const {
  return selection_.capacity_for(job_.boundary, job_.largest_size());
}

Platform PlannedJob::platform() const { return platform_of(capacity()); }

JobForecast PlannedJob::forecast() const {
  JobForecast result = job_forecast(planned_, job_.options, capacity());
  result.nodes = job_.largest_size();
  if (result.ranks > 1) result.load = job_.solver.load(result.nodes, capacity());
  return result;
}

SpectrumResult PlannedJob::run_one(const std::function<void(Eigenvalues&, Backend&)>& finish) {
  SolvedJob solved = run();
  SolvedSize size{job_.largest_size(), {}};
  if (!solved.stopped) {
    size = std::move(solved.sequences[0][0]);
    warn_of_doubts(job_.boundary, {&size, 1}, job_.options, origin_);
    selection_.run_at(job_.boundary, size.nodes, job_.options,
                      [&](Backend& backend) { finish(size.solution, backend); });
  }
  return {.platform = platform(),
          .memory_bytes = static_cast<std::int64_t>(planned_.bytes),
          .vectors_held = planned_.vectors,
          .size = size_result(job_.boundary, size, job_.options.levels),
          .stopped = solved.stopped,
          .may_be_complex = !job_.boundary.has_real_spectrum()};
}

WeightsResult PlannedJob::run_sequences(const Sector& sector, const Analysis& analysis) {
  SolvedJob solved = run();
  WeightsResult result{.platform = platform(), .stopped = solved.stopped};
  std::vector<SolvedSize> all;
  for (const auto& sizes : solved.sequences) all.insert(all.end(), sizes.begin(), sizes.end());
  warn_of_doubts(job_.boundary, all, job_.options, origin_);
  std::vector<Sequence> analysed(solved.sequences.size());
  for_each_in_parallel(
      std::ssize(analysed), cpu::threads_or_default(job_.options.threads), [&](Index i) {
        analysed[i] = analysis(job_.sequences[i].parity, std::move(solved.sequences[i]));
      });
  for (std::size_t i = 0; i < analysed.size(); ++i) {
    const Sequence& sequence = analysed[i];
    SequenceResult& added =
        result.sequences.emplace_back(sequence_result(sector, sequence, job_.options, origin_));
    if (solved.refusals[i].empty()) continue;
    added.refusal = solved.refusals[i].text(job_.options.spelling);
    warn(job_.options, fmt::format("the sequence of {} N lacks a size: {}",
                                   name_of(sequence.parity), added.refusal));
  }
  return result;
}

Platform platform_of(const Capacity& capacity) { return {capacity.name(), capacity.hardware()}; }

JobForecast job_forecast(const Forecast& planned, const Options& options,
                         const Capacity& capacity) {
  JobForecast result{platform_of(capacity), static_cast<std::int64_t>(planned.bytes)};
  if (options.max_memory > 0 || capacity.free_memory() < kUnlimitedMemory)
    result.memory_allowed = static_cast<std::int64_t>(memory_allowed(options, capacity));
  result.vectors = planned.vectors;
  result.ranks = row_of(options.engine).uses_backend ? capacity.division().ranks : 1;
  result.cores = result.ranks > 1 ? result.ranks * std::max(1, options.threads)
                                  : cpu::threads_or_default(options.threads);
  result.seconds = planned.seconds / result.cores;
  return result;
}

void warn_of_failure(const Verification& verification, const Options& options) {
  if (verification.passed) return;
  warn(options, fmt::format("VERIFICATION FAILED: two solves differ by {:.1e}, where the stated "
                            "errors allow {:.1e}; run `robin-gpu selftest`",
                            verification.largest_difference, verification.allowed));
}

}  // namespace robin
