// The suite of real jobs: those for which the Bethe engine alone will not do.
#pragma once

#include "bench/measure.hpp"

namespace robin::bench {

/// Below this, some job has too few states.
inline constexpr int kFewestNodesOfJobs = 8;

/// Each job within this process, and then the peers on a stored matrix, without its assembly.
/// `nodes` is even, and is that of the jobs with one edge. The others have about as many states.
void measure_jobs(int nodes, const Options& options, Backend& backend, bool rivals,
                  const Keep& keep);

}  // namespace robin::bench
