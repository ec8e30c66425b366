// All that the authors need to know of a machine, in one file.
#pragma once

#include <filesystem>

#include "bench/measure.hpp"
#include "front/answer.hpp"

namespace robin::bench {

struct ReportJob {
  const Chain& chain;
  std::vector<std::string> arguments;  // for each part: the sector and the options, but no back end
  std::string backend;
  int device;
  std::vector<int> sizes;  // if empty, they follow from the memory
  double time_limit;
  std::filesystem::path path;
  std::function<void(const std::string&)> note;
  std::function<bool()> cancelled;
};

/// A benchmark record with checks and sweeps. Each part runs in a process of its own, so one that
/// fails, crashes or hangs is noted in `failures`, and the others still run. This process never
/// opens the GPU, which may admit only one at a time. The file is written anew after each part.
///
/// Throws if there is no such device, or if the input is bad.
front::Json write_report(const ReportJob& job);

}  // namespace robin::bench
