// From what was typed to a command and its arguments in their one proper spelling.
#pragma once

#include "cli/program.hpp"

namespace robin::cli {

struct Invocation {
  const Command* command;
  std::vector<std::string> arguments;
};

/// Accepts -N for --N, any case, and `help` for --help. Throws InvalidInput, with a suggestion, for
/// a word that the command does not know.
Invocation understand(const Program& program, const std::vector<std::string>& typed);

const OptionHelp& option_help(const Program& program, const std::string& name);

/// "robin-gpu scan".
std::string title_of(const Program& program, const Command& command);

}  // namespace robin::cli
