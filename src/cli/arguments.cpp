#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

#include "front/spelling.hpp"

namespace robin::cli {
namespace {

struct TypedOption {
  std::string name;  // properly spelt, if the program has it
  bool known = false;
  std::optional<std::string> value;
};

struct TypedWords {
  std::vector<TypedOption> options;
  std::vector<std::string> operands;
};

template <class Entry>
std::vector<std::string> names_of(const std::vector<Entry>& entries) {
  std::vector<std::string> names(entries.size());
  std::ranges::transform(entries, names.begin(), &Entry::name);
  return names;
}

/// --name, -name, --name=value or -N12. Word processors turn the dashes into longer ones.
std::optional<TypedOption> as_option(std::string_view word, const Program& program) {
  const std::size_t length = word.size();
  for (const std::string_view dash : {"-", "-", "–", "—", "−"}) {
    if (word.starts_with(dash)) word.remove_prefix(dash.size());
  }
  if (word.size() == length || word.empty() ||
      std::isalpha(static_cast<unsigned char>(word[0])) == 0)
    return std::nullopt;
  const std::size_t equals = word.find('=');
  TypedOption option{std::string(word.substr(0, equals)), false, std::nullopt};
  if (equals != std::string_view::npos) {
    option.value = word.substr(equals + 1);
  } else if (word.size() > 1 && std::isdigit(static_cast<unsigned char>(word[1])) != 0) {
    option = {std::string(1, word[0]), false, std::string(word.substr(1))};
  }
  const auto spelt = front::spelt_name(option.name, names_of(program.options));
  return TypedOption{spelt.value_or(option.name), spelt.has_value(), option.value};
}

TypedWords split_words(const Program& program, const std::vector<std::string>& typed) {
  TypedWords words;
  for (auto word = typed.begin(); word != typed.end(); ++word) {
    if (*word == "--") {
      words.operands.insert(words.operands.end(), word + 1, typed.end());
      break;
    }
    std::optional<TypedOption> option = as_option(*word == "-h" ? "--help" : *word, program);
    if (!option) {
      words.operands.push_back(*word);
      continue;
    }
    const std::string wanted = option->known ? option_help(program, option->name).value : "";
    if (!wanted.empty() && !option->value) {
      ++word;
      if (word == typed.end() ||
          (word->starts_with("--") && as_option(*word, program).value_or(TypedOption{}).known))
        throw InvalidInput(fmt::format("--{} needs a value: {}", option->name, wanted));
      option->value = *word;
    }
    words.options.push_back(*option);
  }
  return words;
}

std::string suggestion(const std::string& typed, const std::vector<std::string>& known,
                       const char* dashes) {
  const auto nearest = front::nearest_name(typed, known);
  return nearest ? fmt::format("did you mean {}{}? ", dashes, *nearest) : "";
}

/// Takes the name of a command, and `help`, off the front of the operands.
const Command& take_command(const Program& program, TypedWords& words) {
  std::vector<std::string>& operands = words.operands;
  const auto take = [&](const std::vector<std::string>& names) {
    auto name = operands.empty() ? std::nullopt : front::spelt_name(operands[0], names);
    if (name) operands.erase(operands.begin());
    return name;
  };
  if (const auto request = take({"help", "version"}))
    words.options.push_back({*request, false, std::nullopt});
  const std::string name = take(names_of(program.commands)).value_or("");
  const Command& command = *std::ranges::find(program.commands, name, &Command::name);
  if (*command.operands == 0 && take({"help"}))
    words.options.push_back({"help", false, std::nullopt});
  return command;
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

}  // namespace

const OptionHelp& option_help(const Program& program, const std::string& name) {
  return *std::ranges::find(program.options, name, &OptionHelp::name);
}

std::string title_of(const Program& program, const Command& command) {
  return *command.name == 0 ? program.name : program.name + " " + command.name;
}

Invocation understand(const Program& program, const std::vector<std::string>& typed) {
  TypedWords words = split_words(program, typed);
  const Command& command = take_command(program, words);
  for (const TypedOption& option : words.options) {
    if (const auto request = front::spelt_name(option.name, {"help", "version"}))
      return {&command, {*request == "version" ? "--version" : "--help"}};
  }
  const bool stray = *command.operands == 0 && !words.operands.empty();
  if (stray && words.operands[0] == typed[0])
    refuse_operands(program, command, words.operands, true);
  Invocation invocation{&command, {}};
  for (const TypedOption& option : words.options) {
    if (std::ranges::count(command.options, option.name) == 0)
      refuse_option(program, command, option.name);
    invocation.arguments.push_back("--" + option.name);
    if (option.value && option.value->empty()) {
      invocation.arguments.emplace_back();
    } else if (option.value) {
      invocation.arguments.back() += "=" + *option.value;
    }
  }
  if (stray) refuse_operands(program, command, words.operands, false);
  if (!words.operands.empty()) invocation.arguments.emplace_back("--");
  invocation.arguments.insert(invocation.arguments.end(), words.operands.begin(),
                              words.operands.end());
  return invocation;
}

}  // namespace robin::cli
