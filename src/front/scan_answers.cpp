#include <fmt/format.h>
#include <fmt/ranges.h>

#include "front/answers.hpp"

namespace robin::front {
namespace {

Answer begin_scan_answer(const ScanJob& job, const ScanPlan& plan) {
  const auto [index, count] = plan.shard;
  Answer answer("scan");
  answer.describe(name_of(job.options.engine), job.options, plan.forecast.platform);
  answer.json.update({{"points", plan.points},
                      {"left_out", plan.left_out},
                      {"solves", plan.solves},
                      {"shard", {index, count}}});
  answer.page << fmt::format("Points: {}; {}{} solves in {} sequences\n", plan.points,
                             count > 1 ? fmt::format("shard {}/{} has ", index, count) : "",
                             plan.solves, plan.sequences);
  return answer;
}

}  // namespace

Answer answer_to(const ScanJob& job, const ScanPlan& plan) {
  Answer answer = begin_scan_answer(job, plan);
  answer.add_forecast(plan.forecast);
  answer.add_value("solves", plan.solves);
  return answer;
}

Answer answer_to(const ScanJob& job, const ScanResult& result) {
  Answer answer = begin_scan_answer(job, result.plan);
  Cells counts;
  answer.add_value("solved", result.solved);
  for (const auto& [name, count] : result.sequences) {
    counts.push_back(fmt::format("{} {}", count, name));
    answer.table.fill({name}, count);
  }
  answer.json.update({{"store", result.store.string()},
                      {"put_off", result.put_off},
                      {"sequences", result.sequences},
                      {"stopped", result.stopped}});
  answer.page << fmt::format("Solved {} new sizes. Sequences: {}.\n", result.solved,
                             counts.empty() ? "none" : fmt::format("{}", fmt::join(counts, ", ")));
  std::vector<Message>& warnings = answer.warnings;
  if (result.sequences.contains(scan_status::kUnconverged))
    warnings.emplace_back(
        "some sizes did not converge; the same command tries them with another seed");
  if (result.stopped)
    warnings.emplace_back("stopped; every finished size is saved, and the same command goes on");
  if (result.put_off > 0) {
    warnings.push_back(
        fmt::format(
            "{} sizes found too little memory and were put off; all others are saved. Run the same "
            "command where more is free, or lower ",
            result.put_off) +
        mention("max-n"));
  }
  answer.is_doubtful = !warnings.empty();
  return answer;
}

}  // namespace robin::front
