// What a command is given: its settings, and the ways to speak.
#pragma once

#include "cli/console.hpp"
#include "cli/progress.hpp"
#include "front/answer.hpp"
#include "front/settings.hpp"
#include "storage/atomic_file.hpp"

namespace robin::cli {

using front::Settings;

/// How the command line spells a parameter: "--engine spin".
std::string as_flag(const Mention& mention);

class Context {
 public:
  Context(std::string program, Settings given, std::vector<std::string> given_operands,
          const Console& console)
      : settings(std::move(given)),
        operands(std::move(given_operands)),
        program_(std::move(program)),
        console_(console),
        bar_(console.err_is_terminal && !settings.flag("quiet") ? &console.err : nullptr) {}

  Settings settings;
  std::vector<std::string> operands;

  /// Throws InvalidInput if two options would write to one place, or --out onto an operand.
  void check_outputs_differ() const;
  /// From --format, or else from the suffix of --out, before any work is done.
  void choose_format(const std::vector<std::string>& formats, bool by_suffix);
  const std::string& format() const { return format_; }
  /// Whether that is a bare table, with no place for a remark.
  bool is_table() const { return format_ == "csv" || format_ == "latex"; }

  /// Sends the results to --out, if that is given, and not to standard output.
  void redirect();
  void print(std::string_view text);
  /// Prints it in the chosen format, with its warnings, and returns the status. It goes to standard
  /// output if --out cannot or may not take it.
  int show(const front::Answer& answer);
  /// Whether the results of a stopped run may go there. If they would replace others, it warns.
  bool may_take_part(const std::string& path);
  /// A line of text that is printed at once, so that it outlasts a kill.
  void tell_of_progress(const std::string& line);
  /// Throws if the results could not be written.
  void finish();

  void warn(const Message& message);
  /// Unless --quiet.
  void note(const std::string& message);

  /// Lets a job use this program's hardware, its messages and its progress bar.
  void attach(Options& options);

 private:
  void say(const std::string& line);

  std::string program_;
  const Console& console_;
  ProgressBar bar_;
  std::string format_ = "text";
  std::unique_ptr<AtomicFile> file_;
};

/// The format that a file's suffix stands for, if it stands for one.
std::optional<std::string> format_of_suffix(const std::filesystem::path& path);

}  // namespace robin::cli
