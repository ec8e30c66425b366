#include "cli/program.hpp"

#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <csignal>
#include <cstring>
#include <iostream>

#include "cli/arguments.hpp"
#include "cli/launch_check.hpp"
#include "front/job_file.hpp"

namespace robin::cli {
namespace {

std::string footer_of(const Program& program, const Command& command) {
  std::string footer;
  if (*command.name == 0) {
    footer = "Commands:\n";
    for (const Command& other : std::span(program.commands).subspan(1)) {
      footer += "  " + std::string(other.name).append(12 - std::strlen(other.name), ' ') +
                other.summary + "\n";
    }
    footer += "\n";
  }
  return footer + "Examples:\n" + command.examples +
         "\n\nExit status: 0 done, 2 bad input, 3 unconverged or a failed check, 4 no memory or no "
         "device.";
}

/// The footer is not left to CLI11, whose later versions would wrap its table and its examples.
std::string help_of(const CLI::App& app, const Program& program, const Command& command) {
  std::string help = app.help();
  help.erase(help.find_last_not_of('\n') + 1);
  return help + "\n\n" + footer_of(program, command) + "\n";
}

void declare_options(CLI::App& app, const Program& program, const Command& command,
                     std::vector<std::string>& operands) {
  app.get_formatter()->column_width(32);
  app.set_version_flag("--version", program.name + " " + version(), "print the version");
  for (const std::string& name : command.options) {
    const OptionHelp& option = option_help(program, name);
    const std::string value =
        name == "format" ? CLI::detail::join(command.formats, "|") : option.value;
    if (value.empty()) {
      app.add_flag("--" + name)->description(option.help);
      continue;
    }
    app.add_option("--" + name, CLI::callback_t{}, option.help)->type_name(value)->take_all();
  }
  if (*command.operands != 0)
    app.add_option("ARGUMENTS", operands, command.operands)->type_name("");
}

Settings settings_from(const CLI::App& app, const Program& program, const Command& command,
                       const std::vector<std::string>& operands) {
  Settings settings;
  for (const std::string& name : command.options) {
    const std::vector<std::string>& given = app.get_option("--" + name)->results();
    const bool is_switch = option_help(program, name).value.empty();
    if (given.size() > 1 && !is_switch && name != "model")
      throw InvalidInput(name, mention(name) + " is given twice", "remove one");
    if (!given.empty())
      settings.set(name, is_switch ? given.back() : CLI::detail::join(given, ";"), "--" + name);
  }
  std::vector<std::string> keys = command.options;
  if (std::erase(keys, "job") == 0) return settings;
  if (operands.size() + (settings.has("job") ? 1 : 0) > 1) {
    throw InvalidInput("a scan takes one job file",
                       "a list of values has commas and no spaces, as in " + mention("d", "0,1"));
  }
  if (const auto job = operands.empty() ? settings.text("job") : operands[0])
    front::read_job_file(*job, keys, settings);
  return settings;
}

int dispatch(const Program& program, const std::vector<std::string>& typed,
             const Surroundings& around) {
  auto [command, arguments] = understand(program, typed);
  const std::string title = title_of(program, *command);
  CLI::App app(command->summary, title);
  std::vector<std::string> operands;
  declare_options(app, program, *command, operands);
  if (arguments.empty() && *command->name == 0 && program.needs_arguments) {
    around.err << help_of(app, program, *command);
    return kBadInput;
  }
  try {
    std::ranges::reverse(arguments);
    app.parse(arguments);
  } catch (const CLI::CallForHelp&) {
    around.out << help_of(app, program, *command);
    return kDone;
  } catch (const CLI::Success& request) {
    return app.exit(request, around.out, around.err);
  } catch (const CLI::ParseError& error) {
    throw InvalidInput(error.what(), "see " + title + " --help");
  }
  Context context(program.name, settings_from(app, program, *command, operands), operands, around);
  context.check_outputs_differ();
  context.choose_format(command->formats, !command->owns_out);
  if (around.before_solving && command->takes("backend")) around.before_solving(context);
  if (!command->owns_out) context.redirect();
  const int status = command->run(context);
  context.finish();
  return status;
}

}  // namespace

int run(const Program& program, const std::vector<std::string>& arguments,
        const Surroundings& surroundings) {
  return status_of(program, surroundings,
                   [&] { return dispatch(program, arguments, surroundings); });
}

std::optional<Settings> settings_of_solve(const Program& program,
                                          const std::vector<std::string>& typed) try {
  auto [command, arguments] = understand(program, typed);
  if (!command->takes("backend")) return std::nullopt;
  CLI::App app;
  std::vector<std::string> operands;
  declare_options(app, program, *command, operands);
  std::ranges::reverse(arguments);
  app.parse(arguments);
  return settings_from(app, program, *command, operands);
} catch (const CLI::ParseError&) {
  return std::nullopt;
}

int status_of(const Program& program, const Surroundings& surroundings,
              const std::function<int()>& work) {
  const auto fail = [&](ExitStatus status, const Message& message) {
    surroundings.err << program.name << ": error: " << message.text(as_flag) << '\n';
    return status;
  };
  try {
    return work();
  } catch (const InvalidInput& error) {
    return fail(kBadInput, error.message());
  } catch (const OutOfMemory& error) {
    return fail(kNoResources, error.message());
  } catch (const DeviceUnavailable& error) {
    return fail(kNoResources, error.message());
  } catch (const std::bad_alloc&) {
    return fail(kNoResources, front::out_of_memory().message());
  } catch (const Error& error) {
    return fail(kFailed, error.message());
  } catch (const std::exception& error) {
    return fail(kFailed, error.what());
  }
}

Surroundings take_over_process() {
  std::signal(SIGXFSZ, SIG_IGN);  // a file-size quota is then an error like a full disk
  remove_drafts_on_signals();
  return {std::cout, std::cerr, isatty(STDERR_FILENO) == 1, nullptr, warn_of_repeated_work};
}

}  // namespace robin::cli
