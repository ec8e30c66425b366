// Every option, with the jobs that take it. Its name is a flag, a key of a job file and a keyword
// of Python.
#pragma once

#include <string>
#include <vector>

namespace robin::front {

/// One bit each.
enum JobKinds : unsigned {
  kWeightsJob = 1 << 0,
  kSpectrumJob = 1 << 1,
  kCouplingJob = 1 << 2,
  kEnergiesJob = 1 << 3,
  kTransferJob = 1 << 4,
  kKacJob = 1 << 5,
  kStatesJob = 1 << 6,
  kMatrixJob = 1 << 7,
  kScanJob = 1 << 8,
  kReportJob = 1 << 9,
  kPlotJob = 1 << 10,
  kSelftestJob = 1 << 11,
};

struct Option {
  const char* name;
  std::string value;  // as the help shows it; empty for a switch
  const char* help;
  unsigned jobs = 0;
};

/// In the order of the help.
std::vector<Option> all_options();
std::vector<std::string> options_of(JobKinds job);

}  // namespace robin::front
