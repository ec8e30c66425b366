// The parts of a report, as each does its work in a process of its own.
#pragma once

#include "bench/measure.hpp"
#include "front/answer.hpp"

namespace robin::bench {

/// The sizes at which a report works. 0 stands for none.
struct ReportSizes {
  std::vector<int> nodes;  // ascending
  int stored = 0;          // the largest at which the stored matrix fits
  int eigenvector = 0;     // of the Kac sector that has a closed form
  int jobs = 0;            // of the suite of real jobs
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ReportSizes, nodes, stored, eigenvector, jobs)

/// The four largest sizes whose ground state fits, unless some are `given`. A CPU is limited by the
/// time too.
ReportSizes report_sizes(const Chain& chain, const Options& options, Backend& backend,
                         std::vector<int> given, double time_limit);

/// The sum of the components of percolation's right ground state over the largest, with a Kac
/// boundary and w = d = 0, for even N. That is OEIS A005156 over A051255.
long double sum_over_largest(int nodes);

/// Receives one finding at once, so that a crash loses none: an object with one key, which is
/// "measurement", "check", "note", "device" or "sizes".
using Tell = std::function<void(const front::Json&)>;

struct PartJob {
  const Chain& chain;
  const Options& options;
  Backend& backend;
  std::vector<int> sizes;  // one, but for the part "device"
  double time_limit;       // of the whole report
  Tell tell;
};

std::vector<std::string> part_names();
/// Throws if it fails, or if any of its checks does.
void run_part(int number, const PartJob& job);

Measurement measurement_from(const front::Json& finding);

}  // namespace robin::bench
