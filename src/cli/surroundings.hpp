// What a run of the program is handed, and what it hands back.
#pragma once

#include <ostream>

#include "robin/types.hpp"

namespace robin::cli {

enum ExitStatus { kDone = 0, kFailed = 1, kBadInput = 2, kUnconverged = 3, kNoResources = 4 };

/// All that the program touches besides files.
struct Surroundings {
  std::ostream& out;
  std::ostream& err;
  bool err_is_terminal = false;
  const Machine* machine = nullptr;  // as in Options
};

}  // namespace robin::cli
