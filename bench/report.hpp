// All that the authors need to know of a machine, in one file.
#pragma once

#include <filesystem>

#include "bench/measure.hpp"
#include "front/answer.hpp"

namespace robin::bench {

struct ReportJob {
  std::vector<Subject> subjects;       // at least one, all on one back end
  std::vector<std::string> arguments;  // as for `measure_solves`
  std::filesystem::path path;
  std::function<void(const std::string&)> note;
};

/// A benchmark record with the self-test and the sweeps. A part that fails is noted in `failures`,
/// and the others still run. The file is written anew after each part, so a crash loses only one.
front::Json write_report(const ReportJob& job);

}  // namespace robin::bench
