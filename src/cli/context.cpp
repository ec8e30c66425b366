#include "cli/context.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace robin::cli {
namespace {

Selection imagine_ranks(const Context& context, const Options& options, const FitCheck& check) {
  constexpr int kMostRanks = 1 << 16;
  const int ranks = *context.settings.count("ranks");
  if (ranks > kMostRanks)
    throw InvalidInput(fmt::format("--ranks: {} is out of range: at most {}", ranks, kMostRanks));
  if (!context.settings.flag("dry-run")) {
    throw InvalidInput(fmt::format(
        "--ranks is only for a forecast; add --dry-run, or leave it out and start the job with "
        "`mpirun -np {} robin-gpu-mpi`",
        ranks));
  }
  if (options.engine == Engine::kBethe)
    throw InvalidInput("the Bethe engine has no vectors to divide; leave out --ranks");
  Selection selection;
  selection.imagined = imagined_ranks(
      ranks, options.hardware == Hardware::kCuda ||
                 (options.hardware == Hardware::kAuto && context.around().gpu_count() > 0));
  check(*selection.imagined);
  return selection;
}

}  // namespace

std::optional<std::string> format_of_suffix(const std::filesystem::path& path) {
  const std::string suffix = plain_text(path.extension().string());
  if (suffix == ".tex") return "latex";
  for (const char* format : {"json", "csv", "svg", "pdf", "png", "npy"}) {
    if (suffix == std::string(".") + format) return format;
  }
  return std::nullopt;
}

void Context::check_outputs_differ() const {
  std::vector<std::pair<std::string, std::string>> outputs{
      {settings.has("out") ? "--out" : "the results", settings.text("out").value_or("-")}};
  for (const std::string& input : operands) {
    if (is_stream(outputs[0].second) || !is_same_output(input, outputs[0].second)) continue;
    throw InvalidInput(fmt::format(
        "{} is read by this command, and was left as it is; name another file for --out", input));
  }
  for (const std::string name : {"eigenvectors", "checkpoint"}) {
    const auto path = settings.text(name);
    if (!path) continue;
    for (const auto& [other, other_path] : outputs) {
      if (!is_same_output(*path, other_path)) continue;
      throw InvalidInput(fmt::format("{} and --{} would both go to {}; give each a file of its own",
                                     other, name, *path));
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
    throw InvalidInput(fmt::format(
        "--out {}: this command writes {}; end the name in one of those, or give --format", path,
        fmt::join(formats, ", ")));
  }
  format_ = *named;
}

void Context::redirect() {
  const std::string path = settings.text("out").value_or("-");
  if (path != "-") file_ = std::make_unique<AtomicFile>(path);
}

void Context::print(std::string_view text) {
  if (file_) return file_->write(text);
  around_.out << text;
}

void Context::finish() {
  if (const auto file = std::move(file_)) file->commit();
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

Selection Context::select(const Options& options, const FitCheck& check) const {
  if (settings.has("ranks")) return imagine_ranks(*this, options, check);
  Selection selection = select_backend(options, check, around_.make_gpu, around_.make_cpu);
  if (!selection.fallback.empty()) note("using the CPU: " + selection.fallback);
  return selection;
}

}  // namespace robin::cli
