#include "scan/report.hpp"

#include <fmt/format.h>

#include "jobs/results.hpp"
#include "model/notices.hpp"

namespace robin {

std::vector<ScannedPoint> run(const ReportJob& job) {
  std::vector<ScannedPoint> points;
  std::size_t missing = 0;
  for (ReportedPoint& reported : read_report(job)) {
    const SequenceKey& key = reported.key;
    points.push_back({key.sector,
                      {.levels = key.levels, .engine = key.engine, .tolerance = key.tolerance},
                      reported.status});
    for (const ReportedSequence& one : std::exchange(reported.sequences, {})) {
      points.back().sequences.push_back(
          {sequence_result(key.sector, one.sequence,
                           {.levels = key.levels, .spelling = job.options.spelling},
                           Origin::kEngine),
           one.status, one.message, one.missing});
      if (one.status == status::kIncomplete) missing += one.missing.size();
    }
  }
  if (missing > 0) {
    warn(job.options,
         fmt::format(
             "{} sizes are missing; run the scan again, or add the stores of its other shards",
             missing));
  }
  return points;
}

}  // namespace robin
