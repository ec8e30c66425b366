#include "cli/context.hpp"

namespace robin::cli {

void Context::choose_format(const std::string& extra) {
  std::vector<std::string> formats{"text", "json", "csv"};
  if (!extra.empty()) formats.push_back(extra);
  format_ = formats[settings.choice("format", formats).value_or(0)];
}

void Context::redirect() {
  if (const auto path = settings.text("out")) file_ = std::make_unique<AtomicFile>(*path);
}

void Context::print(std::string_view text) {
  if (file_) return file_->write(text);
  around_.out << text;
}

void Context::finish() {
  if (file_) file_->commit();
  if (!around_.out.flush()) throw Error("cannot write to standard output; is the disk full?");
}

void Context::warn(const std::string& message) const {
  around_.err << program_ << ": warning: " << message << '\n';
}

void Context::note(const std::string& message) const {
  if (!settings.flag("quiet")) around_.err << program_ << ": " << message << '\n';
}

ProgressBar Context::progress_bar() const {
  return ProgressBar(around_.err_is_terminal && !settings.flag("quiet") ? &around_.err : nullptr);
}

std::unique_ptr<Backend> Context::backend(const Options& options,
                                          const std::function<void(Backend&)>& check) const {
  Selection selection = select_backend(options, check, around_.make_gpu);
  if (!selection.fallback.empty()) note("using the CPU: " + selection.fallback);
  return std::move(selection.backend);
}

}  // namespace robin::cli
