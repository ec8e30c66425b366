// A command line, described as data and run as a function.
#pragma once

#include <algorithm>

#include "cli/context.hpp"
#include "front/options.hpp"

namespace robin::cli {

struct Command {
  const char* name;  // empty for the main job
  int (*run)(Context&);
  const char* summary;
  std::vector<std::string> options;
  const char* examples;
  const char* operands = "";
  std::vector<std::string> formats{"text", "json", "csv", "latex"};  // the default first
  bool owns_out = false;  // --out is not where the printed results go

  bool takes(const std::string& option) const { return std::ranges::count(options, option) > 0; }
};

struct Program {
  std::string name;
  std::vector<front::Option> options;  // of two with one name, the first counts
  std::vector<Command> commands;       // the nameless one first
  bool needs_arguments = true;
};

/// The commands of robin-gpu, with their help.
Program robin_gpu();

/// Returns the exit status. `arguments` are those after the program's name.
int run(const Program& program, const std::vector<std::string>& arguments, const Console& console);

/// The settings of a command that takes a back end, ahead of its run. Empty for any other command,
/// and for a request for help. Throws InvalidInput.
std::optional<Settings> settings_of_solve(const Program& program,
                                          const std::vector<std::string>& typed);

/// What `work` returns; or, if it throws, the status for that, after one message.
int status_of(const Program& program, const Console& console, const std::function<int()>& work);

/// Sets up the signals for a process of our own, and returns its real streams and hardware.
Console take_over_process();

}  // namespace robin::cli
