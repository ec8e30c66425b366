// robin-bench: measures this machine, and merges the records of several.
#pragma once

#include "cli/program.hpp"

namespace robin::bench {

/// Under MPI, the rival is a single process, and solves run within the ranks.
enum class Launch { kAlone, kOnRanks };

cli::Program bench_program(Launch launch);

}  // namespace robin::bench
