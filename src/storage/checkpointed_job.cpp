#include <fmt/format.h>

#include "engine/engines.hpp"
#include "jobs/spectrum.hpp"
#include "model/notices.hpp"
#include "robin/files.hpp"
#include "storage/atomic_file.hpp"
#include "storage/checkpoint_file.hpp"
#include "storage/file_lock.hpp"

namespace robin {
namespace {

CheckpointFile open_checkpoint(const SpectrumJob& job, const Chain& chain,
                               const Checkpointing& saving) {
  if (!row_of(job.options.engine).uses_backend) {
    throw InvalidInput(
        "checkpoint",
        fmt::format("the {} engine takes seconds and saves nothing", name_of(job.options.engine)),
        "leave out " + mention("checkpoint"));
  }
  return {saving, chain, job.nodes, job.options, side_solved(job), pairs_vectors(job)};
}

}  // namespace

SpectrumResult run(const SpectrumJob& job, const Checkpointing& saving) {
  const Chain chain(job.sector, job.nodes, job.couplings);
  std::optional<FileLock> lock;
  if (!is_stream(saving.file) && lock.emplace(saving.file).is_held_by_another()) {
    throw InvalidInput("checkpoint", "another process is solving with " + saving.file.string(),
                       "wait for it to end, or name another " + mention("checkpoint"));
  }
  CheckpointFile checkpoint = open_checkpoint(job, chain, saving);
  if (checkpoint.saved()) note(job.options, "going on from " + saving.file.string());
  return run_spectrum(job, chain, &checkpoint);
}

JobForecast forecast(const SpectrumJob& job, const Checkpointing& saving, int ranks) {
  const Chain chain(job.sector, job.nodes, job.couplings);
  CheckpointFile checkpoint = open_checkpoint(job, chain, saving);
  return forecast_spectrum(job, chain, &checkpoint, ranks);
}

}  // namespace robin
