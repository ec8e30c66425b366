#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/commands/solving.hpp"
#include "front/requests.hpp"
#include "io/npy_file.hpp"

namespace robin::cli {
namespace {

/// Takes the job's eigenvectors as they come.
class VectorFile {
 public:
  VectorFile(std::string path, SpectrumJob& job)
      : path_(std::move(path)), side_(*job.vectors), file_(path_) {
    const std::int64_t states = count_states(job.sector, job.nodes).value_or(0);
    header_ = npy_header(states, std::min<std::int64_t>(job.options.levels, states));
    job.on_vectors = [this](std::span<const double> part) {
      file_.write(std::exchange(header_, {}));
      file_.write(bytes_of(part.data(), part.size()));
    };
  }

  void commit(front::Answer& answer, Context& context) {
    file_.commit();
    const std::string what =
        fmt::format("{} eigenvectors ({}), one to a column, in the order of `states`: {}",
                    name_of(side_), side_ == VectorSide::kLeft ? "vH = Ev" : "Hv = Ev", path_);
    answer.json["eigenvectors"] = {{"file", path_}, {"side", name_of(side_)}};
    answer.page << "\nWrote the " + what + "\n";
    if (context.format() == "csv") context.note("wrote the " + what);
  }

 private:
  std::string path_;
  VectorSide side_;
  AtomicFile file_;
  std::string header_;  // held back, so that a refusal leaves a stream empty
};

/// Signals end the program at once, unless there is something to save or a limit to keep.
SpectrumResult run_until_stopped(Context& context, SpectrumJob& job,
                                 const std::optional<Checkpointing>& saving) {
  std::optional<StopRequests> stop;
  if (saving || context.settings.has("time-limit")) stop.emplace(context.settings, job.options);
  SpectrumResult result = saving ? robin::run(job, *saving) : robin::run(job);
  if (!result.stopped) return result;
  if (!result.size.levels.empty()) {
    context.warn("stopped before the levels were verified");
  } else {
    context.warn(saving ? "stopped, and saved in " + saving->file.string() +
                              "; the same command goes on from there"
                        : "stopped; with --checkpoint FILE the work would have been saved");
  }
  return result;
}

}  // namespace

int spectrum_command(Context& context) {
  const Settings& settings = context.settings;
  SpectrumJob job = front::read_spectrum_job(settings);
  const auto saving = front::read_checkpointing(settings);
  const auto path = settings.text("eigenvectors");
  if (job.vectors && !path)
    throw InvalidInput("vectors",
                       mention("vectors") + " chooses what " + mention("eigenvectors") + " writes",
                       "add " + mention("eigenvectors", "FILE.npy"));
  if (path) job.vectors = job.vectors.value_or(VectorSide::kLeft);
  context.attach(job.options);
  const front::Heading heading = front::heading_of(job);
  if (const auto ranks = dry_run_ranks(settings)) {
    job.on_vectors = [](std::span<const double>) {};  // they would not be kept
    return context.show(
        front::answer_to(heading, saving ? forecast(job, *saving, *ranks) : forecast(job, *ranks)));
  }

  std::optional<VectorFile> vectors;
  if (path) vectors.emplace(*path, job);
  const SpectrumResult result = run_until_stopped(context, job, saving);
  front::Answer answer = front::answer_to(heading, result);
  if (vectors && !result.size.levels.empty()) vectors->commit(answer, context);
  note_verdict(context, result.verification);
  return context.show(answer);
}

}  // namespace robin::cli
