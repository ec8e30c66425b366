#include "front/requests.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "model/parameters.hpp"
#include "parsing/bonds.hpp"

namespace robin::front {
namespace {

std::vector<double> parse_values(std::string_view text, ValueKind kind) {
  if (kind == ValueKind::kAngle) return parse_angles(text);
  if (kind == ValueKind::kModel) return parse_models(text);
  if (kind == ValueKind::kLoopWeight) return parse_numbers(text);
  if (kind == ValueKind::kFugacity) return {parse_number(text)};
  if (kind == ValueKind::kLabel) return parse_labels(text);
  if (kind == ValueKind::kParity) return parse_parities(text);
  const std::vector<int> integers = parse_integers(text);
  return {integers.begin(), integers.end()};
}

SizeRange read_sizes(const Settings& settings, const NamedSector& named) {
  settings.exclude("N", "max-n");
  return {named.parities, settings.count("max-n").value_or(0),
          settings.get("N", parse_integers).value_or(std::vector<int>{})};
}

double read_spectral_parameter(const Settings& settings, const Sector& sector) {
  return settings.get("u", parse_angle).value_or(default_spectral_parameter(sector.lambda));
}

/// The one among `all` whose `name_of` is typed.
template <class Choices>
auto parse_named(std::string_view text, const Choices& all) {
  std::vector<std::string> names(all.size());
  std::ranges::transform(all, names.begin(), [](auto one) { return name_of(one); });
  return all[parse_choice(text, names)];
}

Engine parse_engine(std::string_view text) { return parse_named(text, engines()); }
RightBoundary parse_boundary(std::string_view text) { return parse_named(text, kRightBoundaries); }

/// The number in "e3", "e_3" or "l-2", if the name is of that form and has this letter.
std::optional<int> index_after(char letter, std::string_view name) {
  if (!name.starts_with(letter)) return std::nullopt;
  name.remove_prefix(name.substr(1).starts_with('_') ? 2 : 1);
  if (name.empty() || name.find_first_not_of("+-0123456789") != std::string_view::npos)
    return std::nullopt;
  return parse_integer(name);
}

/// Empty for "auto".
std::optional<Shard> parse_shard_or_auto(std::string_view text) {
  return plain_text(text) == "auto" ? std::nullopt : std::optional(parse_shard(text));
}

}  // namespace

Options read_options(const Settings& settings) {
  Options options;
  options.levels = settings.count("levels").value_or(options.levels);
  options.engine = settings.get("engine", parse_engine).value_or(options.engine);
  options.hardware = std::array{
      Hardware::kAuto, Hardware::kCpu, Hardware::kCuda,
      Hardware::kCuda}[settings.choice("backend", {"auto", "cpu", "cuda", "gpu"}).value_or(0)];
  options.device = settings.get("device", parse_integer).value_or(options.device);
  options.threads = settings.count("threads").value_or(options.threads);
  options.max_memory = settings.get("max-memory", parse_bytes).value_or(options.max_memory);
  options.tolerance = settings.get("tol", parse_number).value_or(options.tolerance);
  options.seed = settings.get("seed", parse_seed).value_or(options.seed);
  if (settings.choice("precision", {"auto", "double"}) == 1) options.precision = Precision::kDouble;
  return options;
}

SectorGrid read_grid(const Settings& settings) {
  settings.check_synonyms();
  SectorGrid grid;
  grid.boundary = settings.get("boundary", parse_boundary);
  for (const SectorName& name : sector_names()) {
    const auto parse = [&](std::string_view text) { return parse_values(text, name.kind); };
    if (const auto values = settings.get(name.name, parse))
      grid.values[name.kind == ValueKind::kModel ? name.stands_for : name.name] = *values;
  }
  if (const int choice = settings.choice("parity", {"even", "odd", "both"}).value_or(2); choice < 2)
    grid.parities = {choice == 0 ? Parity::kEven : Parity::kOdd};
  return grid;
}

double read_lambda(const Settings& settings) {
  const std::vector<double> lambdas = read_grid(settings).values["lambda"];
  return lambdas.size() == 1 ? lambdas[0] : 0;
}

OwnCouplings read_couplings(const Settings& settings, int nodes) {
  const auto parse = [&](std::string_view text) { return parse_bonds(text, nodes - 1); };
  return {settings.get("bonds", parse).value_or(std::vector<double>{}),
          settings.get("edge-coupling", parse_number),
          settings.get("left-edge-coupling", parse_number)};
}

SizedSector read_sized_sector(const Settings& settings) {
  const NamedSector named = read_sector(settings);
  const auto nodes = settings.count("N");
  if (!nodes)
    throw InvalidInput("N", mention("N") + " is missing",
                       "add the number of bulk nodes, for example " + mention("N", "12"));
  if (std::ranges::count(named.parities, parity_of(*nodes)) == 0) {
    throw InvalidInput("N",
                       fmt::format("{} an {} N",
                                   named.r ? "these labels need"
                                           : "on this boundary N + w + d is even, which needs",
                                   name_of(named.parities[0])),
                       fmt::format("take N = {}", *nodes + 1));
  }
  return {named.sector, *nodes};
}

WeightsJob read_weights_job(const Settings& settings) {
  const NamedSector named = read_sector(settings);
  return {named.sector, read_sizes(settings, named), read_options(settings),
          settings.flag("verify")};
}

SpectrumJob read_spectrum_job(const Settings& settings) {
  const auto [sector, nodes] = read_sized_sector(settings);
  SpectrumJob job{sector, nodes, read_options(settings), settings.flag("verify")};
  job.measure = settings.flag("measure");
  job.connectivity = settings.flag("connectivity");
  job.couplings = read_couplings(settings, nodes);
  if (const auto side = settings.choice("vectors", {"left", "right", "both"}))
    job.vectors = std::array{VectorSide::kLeft, VectorSide::kRight, VectorSide::kBoth}[*side];
  return job;
}

std::optional<Checkpointing> read_checkpointing(const Settings& settings) {
  const auto file = settings.text("checkpoint");
  if (!file) return std::nullopt;
  Checkpointing saving{*file};
  saving.every_seconds =
      settings.get("checkpoint-every", parse_duration).value_or(saving.every_seconds);
  return saving;
}

TransferJob read_transfer_job(const Settings& settings) {
  const auto [sector, nodes] = read_sized_sector(settings);
  return {sector, nodes, read_spectral_parameter(settings, sector), read_options(settings)};
}

TransferWeightsJob read_transfer_weights_job(const Settings& settings) {
  const NamedSector named = read_sector(settings);
  if (!settings.has("max-n")) settings.require("N", parse_integers, "12, or a range such as 2:16");
  return {named.sector, read_sizes(settings, named),
          read_spectral_parameter(settings, named.sector), read_options(settings)};
}

CouplingJob read_coupling_job(const Settings& settings) {
  return {read_lambda(settings), settings.require("s", parse_integer, "5"),
          settings.count("max-n").value_or(0), read_options(settings)};
}

MatrixJob read_matrix_job(const Settings& settings) {
  const auto [sector, nodes] = read_sized_sector(settings);
  MatrixJob job{.sector = sector, .nodes = nodes, .options = read_options(settings)};
  const std::string name = plain_text(settings.text("operator").value_or("H"));
  if (name == "f") {
    job.kind = MatrixJob::kRobin;
  } else if (name == "f0" || name == "f_0") {
    job.kind = MatrixJob::kLeftRobin;
  } else if (name == "d") {
    job.kind = MatrixJob::kTransfer;
  } else if (const auto bond = index_after('e', name)) {
    job.kind = MatrixJob::kBond;
    job.bond = *bond;
  } else if (const auto mode = index_after('l', name)) {
    job.kind = MatrixJob::kVirasoro;
    job.mode = *mode;
  } else if (name != "h") {
    throw InvalidInput("operator",
                       mention("operator") + fmt::format(": there is no operator '{}'", name),
                       "give H, F, f0, a generator such as e3, or a Virasoro mode such as L-2");
  }
  if (job.options.engine == Engine::kSpin && job.kind == MatrixJob::kHamiltonian) {
    job.kind = MatrixJob::kSpinForm;
  } else if (job.options.engine != Engine::kLink) {
    throw InvalidInput(
        "engine", fmt::format("the {} engine has no such operator", name_of(job.options.engine)),
        "leave out " + mention("engine") + ", or take H with " + mention("engine", "spin"));
  }
  job.couplings = read_couplings(settings, nodes);
  job.u = settings.get("u", parse_angle);
  if (job.u && job.kind != MatrixJob::kTransfer)
    throw InvalidInput("u", "only the operator D has a spectral parameter",
                       "leave out " + mention("u"));
  return job;
}

ScanJob read_scan_job(const Settings& settings) {
  return {read_grid(settings),
          settings.flag("dry-run") ? settings.text("out").value_or("")
                                   : settings.require_text("out", "scan.db"),
          settings.count("max-n").value_or(0),
          read_options(settings),
          settings.get("shard", parse_shard_or_auto).value_or(Shard{}),
          !settings.has("device")};
}

PlotJob read_plot_job(const Settings& settings, std::vector<std::filesystem::path> stores) {
  constexpr std::array kKinds{PlotJob::kWeights, PlotJob::kBoundary, PlotJob::kConvergence,
                              PlotJob::kTower};
  const auto kind = settings.choice("kind", {"weights", "boundary", "convergence", "tower"});
  // One at a time: if a later member of a nested list throws, GCC 12 destroys `source` twice.
  PlotJob job;
  job.source.stores = std::move(stores);
  job.kind = kKinds[kind.value_or(0)];
  job.only = read_grid(settings);
  job.engine = settings.get("engine", parse_engine);
  job.title = settings.text("title");
  job.y_range = settings.get("ylim", parse_interval);
  if (const auto axis = settings.choice("against", {"lambda", "xi"})) job.against_xi = axis == 1;
  return job;
}

std::optional<int> dry_run_ranks(const Settings& settings) {
  const auto ranks = settings.count("ranks");
  if (settings.flag("dry-run")) return ranks.value_or(0);
  if (!ranks) return std::nullopt;
  throw InvalidInput(
      "ranks", mention("ranks") + " is only for a forecast",
      "add " + mention("dry-run") +
          fmt::format(", or leave it out and start the job with `mpirun -np {} robin-gpu-mpi`",
                      *ranks));
}

}  // namespace robin::front
