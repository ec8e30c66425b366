// The commands of robin-gpu, with their help.
#pragma once

#include "cli/program.hpp"

namespace robin::cli {

Program robin_gpu();

}  // namespace robin::cli
