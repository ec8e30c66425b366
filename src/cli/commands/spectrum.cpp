#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/level_output.hpp"
#include "cli/stop_requests.hpp"
#include "io/checkpoint_file.hpp"
#include "io/npy_file.hpp"
#include "scan/grid.hpp"

namespace robin::cli {
namespace {

constexpr double kCheckpointSeconds = 600;

/// No levels if the solve was stopped.
Eigenvalues solve_until_stopped(const Context& context, const Chain& chain, int nodes,
                                Options options, Backend& backend, const Extras& extras) {
  const auto path = context.settings.text("checkpoint");
  std::optional<StopRequests> stop;
  if (path || context.settings.has("time-limit")) {
    stop.emplace(context.settings);
    options.cancelled = [&] { return stop->pending(); };
  }
  if (path && extras.checkpoint->saved()) context.note("going on from " + *path);
  try {
    ProgressBar bar = context.progress_bar();
    options.progress = [&](double fraction) { bar.update(fraction); };
    return solve(chain, nodes, options, backend, extras);
  } catch (const Cancelled&) {
    context.warn(path ? "stopped, and saved in " + *path + "; the same command goes on from there"
                      : "stopped; with --checkpoint FILE the work would have been saved");
    return {};
  }
}

}  // namespace

int spectrum_command(Context& context) {
  const Settings& settings = context.settings;
  const GridPoint point = single_point(settings);
  const Chain chain(point.sector);
  const int nodes = read_size(settings, point);
  const Options options = read_options(settings);
  if (settings.flag("verify")) require_verifiable(chain.seam(), nodes, options.engine);

  Extras extras;
  std::optional<CheckpointFile> checkpoint;
  if (const auto path = settings.text("checkpoint")) {
    if (options.engine == Engine::kBethe)
      throw InvalidInput(
          "the Bethe engine takes seconds and saves nothing; leave out --checkpoint");
    extras.checkpoint = &checkpoint.emplace(
        *path, chain, nodes, options,
        settings.get("checkpoint-every", parse_duration).value_or(kCheckpointSeconds));
  }
  const auto vector_path = settings.text("eigenvectors");
  std::optional<AtomicFile> vectors;
  if (vector_path) {
    extras.on_eigenvector = [&](std::span<const double> part) {
      vectors->write(bytes_of(part.data(), part.size()));
    };
  }
  Forecast planned;
  const Selection selection = context.select(options, [&](const Capacity& candidate) {
    planned = forecast(chain, nodes, options, candidate, extras);
  });

  const Capacity& capacity = selection.capacity_for(chain.seam(), nodes);

  Result result("spectrum");
  result.describe(chain);
  result.describe(name_of(options.engine), options, capacity);
  add_size(result, chain.seam(), nodes);
  result.json.update(
      {{"memory_bytes", static_cast<std::int64_t>(planned.bytes)}, {"vectors", planned.vectors}});
  if (settings.flag("dry-run")) {
    result.add_forecast(planned, options, capacity);
    result.add_traffic(capacity, nodes,
                       [&] { return hamiltonian_load(chain, nodes, options.engine, capacity); });
    return result.emit(context);
  }
  if (vector_path) {
    const Index dimension = *chain.seam().dimension(nodes);
    vectors.emplace(*vector_path)
        .write(npy_header(dimension, std::min<Index>(options.levels, dimension)));
  }

  Backend& backend = selection.for_size(chain.seam(), nodes);
  const Eigenvalues found = solve_until_stopped(context, chain, nodes, options, backend, extras);
  add_spectrum(result, found, Quantity::kEnergy);
  if (found.levels.empty()) {
    result.status = kUnconverged;
    return result.emit(context);
  }
  result.judge(found, nodes, context);
  if (vectors) {
    vectors->commit();
    const std::string what = fmt::format(
        "left eigenvectors (vH = Ev), one to a column, in the order of `states`: {}", *vector_path);
    result.json["eigenvectors"] = {{"file", *vector_path}, {"side", "left"}};
    result.text += "\nWrote the " + what + "\n";
    if (context.format() == "csv") context.note("wrote the " + what);
  }
  if (settings.flag("verify")) {
    Verification verification;
    verify(chain, nodes, found, options, backend, verification);
    result.add_verification(verification, context);
  }
  return result.emit(context);
}

}  // namespace robin::cli
