// What a command is given: its settings, and the ways to speak.
#pragma once

#include "cli/output/progress.hpp"
#include "cli/surroundings.hpp"
#include "io/atomic_file.hpp"
#include "io/settings.hpp"

namespace robin::cli {

class Context {
 public:
  Context(std::string program, Settings given, std::vector<std::string> given_operands,
          const Surroundings& surroundings)
      : settings(std::move(given)),
        operands(std::move(given_operands)),
        program_(std::move(program)),
        around_(surroundings) {}

  Settings settings;
  std::vector<std::string> operands;

  /// Throws InvalidInput if two options would write to one place, or --out onto an operand.
  void check_outputs_differ() const;
  /// From --format, or else from the suffix of --out, before any work is done.
  void choose_format(const std::vector<std::string>& formats, bool by_suffix);
  const std::string& format() const { return format_; }

  /// Sends the results to --out, if that is given, and not to standard output.
  void redirect();
  void print(std::string_view text);
  /// Throws if the results could not be written.
  void finish();

  void warn(const std::string& message) const;
  /// Unless --quiet.
  void note(const std::string& message) const;
  ProgressBar progress_bar() const;

  const Surroundings& around() const { return around_; }
  /// As `select_backend`, and says why if it falls back to the CPU. With --ranks, it only imagines.
  Selection select(const Options& options, const FitCheck& check) const;

 private:
  std::string program_;
  const Surroundings& around_;
  std::string format_ = "text";
  std::unique_ptr<AtomicFile> file_;
};

/// The format that a file's suffix stands for, if it stands for one.
std::optional<std::string> format_of_suffix(const std::filesystem::path& path);

}  // namespace robin::cli
