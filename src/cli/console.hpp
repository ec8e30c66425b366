// What a run of the program is handed, and what it hands back.
#pragma once

#include <functional>
#include <ostream>

#include "robin/types.hpp"

namespace robin::cli {

enum ExitStatus { kDone = 0, kFailed = 1, kBadInput = 2, kUnconverged = 3, kNoResources = 4 };

class Context;

/// All that the program touches besides files.
struct Console {
  std::ostream& out;
  std::ostream& err;
  bool err_is_terminal = false;
  const Machine* machine = nullptr;  // as in Options
  /// Runs before each command that takes a back end.
  std::function<void(Context&)> before_solving{};
};

}  // namespace robin::cli
