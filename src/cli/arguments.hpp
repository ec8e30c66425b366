// From what was typed to a command and its settings; and the help.
#pragma once

#include "cli/program.hpp"

namespace robin::cli {

struct Invocation {
  const Command* command;
  std::string reply{};  // the help or the version, if that is all that was asked for
  Settings settings{};
  std::vector<std::string> operands{};
};

/// Accepts -N for --N, any case, and `help` for --help. Throws InvalidInput, with a suggestion, for
/// a word that the command does not know.
Invocation understand(const Program& program, const std::vector<std::string>& typed);

}  // namespace robin::cli
