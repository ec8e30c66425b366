#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cstring>

#include "front/requests.hpp"
#include "front/spelling.hpp"

namespace robin::cli {
namespace {

template <class Entry>
std::vector<std::string> names_of(const std::vector<Entry>& entries) {
  std::vector<std::string> names(entries.size());
  std::ranges::transform(entries, names.begin(), &Entry::name);
  return names;
}

const front::Option& option_named(const Program& program, const std::string& name) {
  return *std::ranges::find(program.options, name, &front::Option::name);
}

/// "robin-gpu scan".
std::string title_of(const Program& program, const Command& command) {
  return *command.name == 0 ? program.name : program.name + " " + command.name;
}

/// Gives each option the two dashes and the spelling that CLI11 knows. People type -N12 and
/// --Max_N, and word processors turn dashes into longer ones. Values stay as they are.
std::vector<std::string> respelt(const Program& program, const std::vector<std::string>& typed) {
  std::vector<std::string> words;
  const front::Option* awaiting = nullptr;
  for (auto word = typed.begin(); word != typed.end(); ++word) {
    std::string_view rest = *word;
    for (const std::string_view dash : {"-", "-", "–", "—", "−"})
      rest.remove_prefix(rest.starts_with(dash) ? dash.size() : 0);
    const std::size_t end =
        rest.find_first_of("0123456789") == 1 ? 1 : std::min(rest.find('='), rest.size());
    const auto name =
        rest.size() < word->size() && std::find(typed.begin(), word, "--") == word
            ? front::spelt_name(std::string(rest.substr(0, end)), names_of(program.options))
            : std::nullopt;
    if (awaiting != nullptr && name && word->starts_with("--")) break;
    if (std::exchange(awaiting, nullptr) != nullptr || !name) {
      words.push_back(*word);
      continue;
    }
    words.push_back("--" + *name);
    const front::Option& option = option_named(program, *name);
    if (option.value.empty()) {
      words.back() += rest.substr(end);
    } else if (end < rest.size()) {
      words.emplace_back(rest.substr(end + (rest[end] == '=' ? 1 : 0)));
    } else {
      awaiting = &option;
    }
  }
  if (awaiting != nullptr)
    throw InvalidInput(fmt::format("--{} needs a value: {}", awaiting->name, awaiting->value));
  return words;
}

void declare(CLI::App& app, const Program& program, const std::vector<std::string>& names) {
  app.add_flag("--version")->description("print the version")->ignore_case();
  for (const std::string& name : names) {
    if (app.get_option_no_throw("--" + name) != nullptr) continue;
    const front::Option& option = option_named(program, name);
    if (option.value.empty()) {
      app.add_flag("--" + name)->description(option.help);
    } else {
      app.add_option("--" + name, CLI::callback_t{}, option.help)
          ->type_name(option.value)
          ->take_all();
    }
  }
}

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
std::string help_of(const Program& program, const Command& command) {
  CLI::App app(command.summary, title_of(program, command));
  app.get_formatter()->column_width(32);
  declare(app, program, command.options);
  if (command.takes("format"))
    app.get_option("--format")->type_name(CLI::detail::join(command.formats, "|"));
  std::vector<std::string> operands;
  if (*command.operands != 0)
    app.add_option("ARGUMENTS", operands, command.operands)->type_name("");
  std::string help = app.help();
  help.erase(help.find_last_not_of('\n') + 1);
  return help + "\n\n" + footer_of(program, command) + "\n";
}

std::string suggestion(const std::string& typed, const std::vector<std::string>& known,
                       const char* dashes) {
  const auto nearest = front::nearest_name(typed, known);
  return nearest ? fmt::format("did you mean {}{}? ", dashes, *nearest) : "";
}

[[noreturn]] void refuse_option(const Program& program, const Command& command,
                                const std::string& name) {
  std::vector<std::string> owners;
  for (const Command& other : program.commands) {
    if (std::ranges::count(other.options, name) > 0)
      owners.emplace_back(*other.name == 0 ? "the main job" : other.name);
  }
  const std::string title = title_of(program, command);
  throw InvalidInput(
      fmt::format("--{} is not an option of {}{}; {}see {} --help", name, title,
                  owners.empty() ? "" : fmt::format(", but of {}", fmt::join(owners, ", ")),
                  suggestion(name, command.options, "--"), title));
}

[[noreturn]] void refuse_operands(const Program& program, const Command& command,
                                  const std::vector<std::string>& operands, bool came_first) {
  const std::string title = title_of(program, command);
  if (*command.name == 0 && came_first) {
    throw InvalidInput(fmt::format("'{}' is not a command; {}{} --help lists them", operands[0],
                                   suggestion(operands[0], names_of(program.commands), ""), title));
  }
  throw InvalidInput(fmt::format(
      "'{}' belongs to no option; a list has commas and no spaces, as in --d 0,1; see {} --help",
      fmt::join(operands, " "), title));
}

/// Takes one of these names off the front of the operands; empty if none is there.
std::string take(std::vector<std::string>& operands, const std::vector<std::string>& names) {
  const auto name = operands.empty() ? std::nullopt : front::spelt_name(operands[0], names);
  if (name) operands.erase(operands.begin());
  return name.value_or("");
}

Settings settings_from(const CLI::App& app, const Program& program, const Command& command) {
  for (const std::string& word : app.remaining()) {
    const std::size_t first = word.find_first_not_of('-');
    if (first != std::string::npos)
      refuse_option(program, command, word.substr(first, word.find('=') - first));
  }
  Settings settings;
  for (const std::string& name : names_of(program.options)) {
    const std::vector<std::string>& given = app.get_option("--" + name)->results();
    if (given.empty()) continue;
    if (!command.takes(name)) refuse_option(program, command, name);
    const bool is_switch = option_named(program, name).value.empty();
    if (given.size() > 1 && !is_switch && name != "model")
      throw InvalidInput(name, mention(name) + " is given twice", "remove one");
    settings.set(name, is_switch ? given.back() : CLI::detail::join(given, ";"), "--" + name);
  }
  return settings;
}

void add_job_file(const std::vector<std::string>& operands, Settings& settings) {
  if (operands.size() + (settings.has("job") ? 1 : 0) > 1) {
    throw InvalidInput("a scan takes one job file",
                       "a list of values has commas and no spaces, as in " + mention("d", "0,1"));
  }
  if (const auto job = operands.empty() ? settings.text("job") : operands[0])
    front::read_job_file(*job, settings);
}

}  // namespace

Invocation understand(const Program& program, const std::vector<std::string>& typed) {
  CLI::App app;
  app.allow_extras()->set_help_flag();
  app.add_flag("-h,--help")->ignore_case();
  declare(app, program, names_of(program.options));
  std::vector<std::string> operands;
  app.add_option("ARGUMENTS", operands);
  std::vector<std::string> words = respelt(program, typed);
  std::ranges::reverse(words);
  try {
    app.parse(words);
  } catch (const CLI::ParseError& error) {
    throw InvalidInput(error.what(), "see " + program.name + " --help");
  }

  std::string request = take(operands, {"help", "version"});
  const Command& command = *std::ranges::find(
      program.commands, take(operands, names_of(program.commands)), &Command::name);
  if (*command.operands == 0 && request.empty()) request = take(operands, {"help"});
  if (request == "help" || app.count("--help") > 0) return {&command, help_of(program, command)};
  if (!request.empty() || app.count("--version") > 0)
    return {&command, program.name + " " + version() + "\n"};

  const bool stray = *command.operands == 0 && !operands.empty();
  if (stray && operands[0] == typed[0]) refuse_operands(program, command, operands, true);
  Settings settings = settings_from(app, program, command);
  if (stray) refuse_operands(program, command, operands, false);
  if (command.takes("job")) add_job_file(operands, settings);
  return {&command, "", settings, operands};
}

}  // namespace robin::cli
