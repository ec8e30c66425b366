#include "cli/context.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace robin::cli {
namespace {

std::string in_format(const front::Answer& answer, const std::string& format) {
  if (format == "json")
    return answer.json.dump(2, ' ', false, front::Json::error_handler_t::replace) + '\n';
  if (format == "csv") return answer.csv();
  return format == "latex" ? answer.latex() : answer.page.text(as_flag);
}

}  // namespace

std::string as_flag(const Mention& mention) {
  return "--" + mention.parameter + (mention.value.empty() ? "" : " " + mention.value);
}

std::optional<std::string> format_of_suffix(const std::filesystem::path& path) {
  const std::string suffix = plain_text(path.extension().string());
  if (suffix == ".tex") return "latex";
  for (const char* format : {"json", "csv", "svg", "pdf", "png", "npy", "npz"}) {
    if (suffix == std::string(".") + format) return format;
  }
  return std::nullopt;
}

void Context::check_outputs_differ() const {
  std::vector<std::pair<std::string, std::string>> outputs{
      {settings.has("out") ? "--out" : "the results", settings.text("out").value_or("-")}};
  for (const std::string& input : operands) {
    if (is_stream(outputs[0].second) || !is_same_output(input, outputs[0].second)) continue;
    throw InvalidInput("out",
                       fmt::format("{} is read by this command, and was left as it is", input),
                       "name another file for " + mention("out"));
  }
  for (const std::string name : {"eigenvectors", "checkpoint", "plot"}) {
    const auto path = settings.text(name);
    if (!path) continue;
    for (const auto& [other, other_path] : outputs) {
      if (!is_same_output(*path, other_path)) continue;
      throw InvalidInput(fmt::format("{} and --{} would both go to {}", other, name, *path),
                         "give each a file of its own");
    }
    outputs.emplace_back("--" + name, *path);
  }
}

void Context::choose_format(const std::vector<std::string>& formats, bool by_suffix) {
  const auto chosen = settings.choice("format", formats);
  format_ = formats[chosen.value_or(0)];
  const std::string path = settings.text("out").value_or("-");
  if (chosen || !by_suffix || is_stream(path)) return;
  // Text may have any name but another format's. A figure has to have its own.
  const auto named = format_of_suffix(path);
  if (!named && format_ == "text") return;
  if (!named || std::ranges::count(formats, *named) == 0) {
    throw InvalidInput(
        "out",
        mention("out") + fmt::format(" {}: this command writes {}", path, fmt::join(formats, ", ")),
        "end the name in one of those, or give " + mention("format"));
  }
  format_ = *named;
}

void Context::redirect() {
  const std::string path = settings.text("out").value_or("-");
  if (path != "-") file_ = std::make_unique<AtomicFile>(path);
}

void Context::print(std::string_view text) {
  bar_.clear();
  if (file_) return file_->write(text);
  console_.out << text;
}

int Context::show(const front::Answer& answer) {
  for (const Message& warning : answer.warnings) warn(warning);
  const std::string text = in_format(answer, format_);
  if (file_ && answer.json.value("stopped", false) && !may_take_part(*settings.text("out")))
    file_.reset();
  const bool is_redirected = file_ != nullptr;
  try {
    print(text);
    if (is_redirected) finish();
  } catch (const WriteFailure&) {
    console_.out << text;  // so that the work is not lost
    throw;
  }
  return answer.is_doubtful ? kUnconverged : kDone;
}

bool Context::may_take_part(const std::string& path) {
  std::error_code missing;
  if (is_stream(path) || std::filesystem::file_size(path, missing) == 0 || missing) return true;
  warn(path + " may hold more than this stopped run has, and was left as it is");
  return false;
}

void Context::tell_of_progress(const std::string& line) {
  if (file_) return note(line);
  bar_.clear();
  console_.out << line << std::endl;
}

void Context::finish() {
  if (const auto file = std::move(file_)) file->commit();
  if (!console_.out.flush()) throw Error("cannot write to standard output", "is the disk full?");
}

void Context::say(const std::string& line) {
  bar_.clear();
  console_.err << program_ << ": " << line << '\n';
}

void Context::warn(const Message& message) { say("warning: " + message.text(as_flag)); }

void Context::note(const std::string& message) {
  bar_.clear();
  if (!settings.flag("quiet")) say(message);
}

void Context::attach(Options& options) {
  options.machine = console_.machine;
  options.spelling = as_flag;
  if (settings.flag("verbose")) options.trace = [this](const std::string& line) { say(line); };
  options.progress = [this](double fraction) { bar_.update(fraction); };
  options.notify = [this](Severity severity, const std::string& message) {
    severity == Severity::kNote ? note(message) : warn(message);
  };
}

}  // namespace robin::cli
