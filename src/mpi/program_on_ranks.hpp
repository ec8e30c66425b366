// A program of the command line as one of several ranks.
#pragma once

#include "cli/program.hpp"

namespace robin::mpi {

/// Rank 0 runs the program and returns its status, while the others serve it and return 0.
/// `console` have this rank's own hardware.
int run_on_ranks(const cli::Program& program, const std::vector<std::string>& arguments,
                 const cli::Console& console);

/// The commands of robin-gpu, but for `scan`.
cli::Program robin_gpu_mpi();

}  // namespace robin::mpi
