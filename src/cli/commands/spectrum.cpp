#include "cli/commands/commands.hpp"
#include "cli/commands/solving.hpp"
#include "cli/vector_file.hpp"
#include "front/requests.hpp"

namespace robin::cli {
namespace {

std::filesystem::file_time_type last_save(const Checkpointing& saving) {
  std::error_code missing;
  return std::filesystem::last_write_time(saving.file, missing);
}

SpectrumResult run_until_stopped(Context& context, SpectrumJob& job,
                                 const std::optional<Checkpointing>& saving) {
  const StopRequests stop(context.settings, job.options);
  const auto before = last_save(saving.value_or(Checkpointing{}));
  SpectrumResult result = saving ? robin::run(job, *saving) : robin::run(job);
  if (!result.stopped) return result;
  if (!result.size.levels.empty()) {
    context.warn("stopped before the levels were verified");
  } else if (job.options.engine == Engine::kBethe) {
    context.warn("stopped; this engine has no checkpoint, so allow more time");
  } else if (!saving) {
    context.warn("stopped; with --checkpoint FILE the work would have been saved");
  } else if (last_save(*saving) == before) {
    context.warn("stopped before there was anything new to save");
  } else {
    context.warn("stopped, and saved in " + saving->file.string() +
                 "; the same command goes on from there");
  }
  return result;
}

}  // namespace

int spectrum_command(Context& context) {
  const Settings& settings = context.settings;
  SpectrumJob job = front::read_spectrum_job(settings);
  auto saving = front::read_checkpointing(settings);
  if (saving) saving->may_overrun = StopRequests::may_overrun;
  const auto path = settings.text("eigenvectors");
  if (job.vectors && !path)
    throw InvalidInput("vectors",
                       mention("vectors") + " chooses what " + mention("eigenvectors") + " writes",
                       "add " + mention("eigenvectors", "FILE.npz"));
  if (path) ask_for_vectors(*path, job);
  context.attach(job.options);
  const front::Heading heading = front::heading_of(job);
  if (const auto ranks = front::dry_run_ranks(settings)) {
    job.on_eigenbasis = [](auto&&...) {};  // the vectors would not be kept
    return context.show(
        front::answer_to(heading, saving ? forecast(job, *saving, *ranks) : forecast(job, *ranks)));
  }

  std::optional<VectorFile> vectors;
  if (path) vectors.emplace(*path, job);
  const SpectrumResult result = run_until_stopped(context, job, saving);
  front::Answer answer = front::answer_to(heading, result);
  if (vectors && !result.size.levels.empty()) vectors->commit(answer, context);
  note_verdict(context, result.verification);
  const int status = context.show(answer);
  if (vectors) vectors->throw_if_failed();
  return status;
}

}  // namespace robin::cli
