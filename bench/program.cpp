#include "bench/program.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "bench/estimates.hpp"
#include "bench/record.hpp"
#include "bench/report.hpp"
#include "cli/command_table.hpp"
#include "engine/hardware.hpp"
#include "front/requests.hpp"

#include "kernels/cpu/host.hpp"

namespace robin::bench {
namespace {

const std::vector<std::string> kShared{"boundary", "lambda",  "w",         "d",
                                       "beta12",   "levels",  "precision", "backend",
                                       "device",   "threads", "max-memory"};

/// The same kind of hardware as the ranks have, with every core that this process may use. Null if
/// the solve does not fit there.
std::unique_ptr<Backend> one_process(const Subject& subject) try {
  Options options = subject.options;
  options.hardware = subject.backend.name() == "cpu" ? Hardware::kCpu : Hardware::kCuda;
  options.threads = 0;
  const auto check = [&](const Capacity& capacity) {
    forecast(subject.chain, subject.nodes, options, capacity);
  };
  return select_backend(options, check).backend;
} catch (const OutOfMemory&) {
  return nullptr;
}

Chain chain_to_measure(front::Settings& settings) {
  if (!settings.has("lambda") && !settings.has("w") && !settings.has("d") &&
      !settings.has("beta12")) {
    settings.set("w", "3");
    settings.set("d", "1");
  }
  if (!settings.has("lambda")) settings.set("lambda", "0.6pi");
  return Chain(sector_named(front::read_grid(settings)).sector);
}

std::unique_ptr<Backend> backend_for(cli::Context& context, const Chain& chain,
                                     const std::vector<int>& sizes, const Options& options) {
  Options attached = options;
  context.attach(attached);
  return select_backend(attached,
                        [&](const Capacity& candidate) {
                          for (const int nodes : sizes) forecast(chain, nodes, options, candidate);
                        })
      .backend;
}

/// What a solve in a process of its own has to be told.
std::vector<std::string> arguments_of_solves(const front::Settings& settings) {
  std::vector<std::string> arguments{"--quiet"};
  for (const std::string& name : kShared) {
    if (const auto value = settings.text(name))
      arguments.insert(arguments.end(), {"--" + name, *value});
  }
  return arguments;
}

template <Launch kLaunch>
int bench_command(cli::Context& context) {
  enum Only { kKernels, kSolves, kCutsAndShapes };
  front::Settings& settings = context.settings;
  const Chain chain = chain_to_measure(settings);
  const Options options = front::read_options(settings);
  const std::vector<int> sizes =
      settings.get("N", parse_integers).value_or(std::vector{16, 20, 24});
  const auto only = settings.choice("only", {"kernels", "solves", "sweep"});
  const bool rivals = !settings.flag("no-rivals");
  const auto backend = backend_for(context, chain, sizes, options);
  if (const auto method = settings.choice("method", solve_methods())) {
    const auto values = solve_by(solve_methods()[*method], {chain, sizes[0], options, *backend});
    context.print(fmt::format("{}\n{}\n", cpu::peak_memory(), fmt::join(values, "\n")));
    return cli::kDone;
  }

  std::optional<AtomicFile> file;
  const auto path = settings.text("out");
  if (path) file.emplace(*path);
  std::vector<Measurement> all;
  for (const int nodes : sizes) {
    context.note(fmt::format("measuring N = {}", nodes));
    const Subject subject{chain, nodes, options, *backend};
    const auto keep = [&](const std::vector<Measurement>& more) {
      all.insert(all.end(), more.begin(), more.end());
    };
    if (only == kCutsAndShapes) {
      keep(measure_sweep(subject));
    } else if (kLaunch == Launch::kAlone) {
      if (only != kSolves) keep(measure_kernels(subject, rivals));
      if (only != kKernels) keep(measure_solves(subject, arguments_of_solves(settings), rivals));
    } else {
      const auto rival = rivals ? one_process(subject) : nullptr;
      if (only != kSolves) keep(measure_kernels_on_ranks(subject, rival.get()));
      if (only != kKernels) keep(measure_solves_on_ranks(subject, rival.get()));
    }
  }
  const front::Json record = make_record(chain, *backend, all);
  if (!path || !is_same_output(*path, "-")) {
    context.print(context.format() == "json" ? record.dump(2) + "\n"
                                             : record_table(record, context.format() == "csv"));
  }
  if (file) {
    file->write(cli::format_of_suffix(*path) == "csv" ? record_table(record, true)
                                                      : record.dump(2) + "\n");
    file->commit();
  }
  return cli::kDone;
}

int report_command(cli::Context& context) {
  front::Settings& settings = context.settings;
  if (!settings.has("backend")) settings.set("backend", "cuda");
  const Chain chain = chain_to_measure(settings);
  const Options options = front::read_options(settings);
  const std::vector<int> sizes =
      settings.get("N", parse_integers).value_or(std::vector{20, 24, 28});
  // A size that does not fit is a failure to report, and no reason to report nothing.
  const auto backend = backend_for(context, chain, {std::ranges::min(sizes)}, options);
  ReportJob job{{},
                arguments_of_solves(settings),
                settings.text("out").value_or("robin-report.json"),
                [&](const std::string& line) { context.note(line); }};
  if (is_stream(job.path))
    throw InvalidInput("out", "a report is written anew after each of its parts",
                       "name a file for it, and not a stream");
  for (const int nodes : sizes) job.subjects.push_back({chain, nodes, options, *backend});
  const front::Json record = write_report(job);
  context.print(record_table(record, false));
  for (const front::Json& failure : record["failures"]) context.warn(failure.get<std::string>());
  context.print(fmt::format("\nPlease send us {}.\n", job.path.string()));
  return record["failures"].empty() ? cli::kDone : cli::kUnconverged;
}

int estimate_command(cli::Context& context) {
  const Chain chain = chain_to_measure(context.settings);
  const int nodes = context.settings.get("N", parse_integer).value_or(32);

  const front::Table table = estimated_limits(chain, nodes);
  context.print(context.format() == "csv"
                    ? table.csv()
                    : fmt::format("Estimates, not measurements: limits on the link step at N = {}, "
                                  "in 1e9 states a second\n\n{}",
                                  nodes, table.text()));
  return cli::kDone;
}

int merge_command(cli::Context& context) {
  if (context.operands.empty())
    throw InvalidInput("no record is named; add the --out of one benchmark or more");
  if (context.format() == "json")
    throw InvalidInput("the records are the JSON; merge them as text or csv");
  context.print(merged_text(context.operands, context.format() == "csv"));
  return cli::kDone;
}

}  // namespace

cli::Program bench_program(Launch launch) {
  const bool on_ranks = launch == Launch::kOnRanks;
  cli::Program program{
      on_ranks ? "robin-bench-mpi" : "robin-bench", cli::robin_gpu().options, {}, false};
  program.options.insert(
      program.options.begin(),
      {{"N", "LIST", "the sizes, such as 20:28:4 (16,20,24)"},
       {"only", "kernels|solves|sweep", "measure one kind (kernels and solves)"},
       {"no-rivals", "",
        on_ranks ? "leave out the single process"
                 : "leave out the plain kernel, the stored matrix and the peers"},
       {"method", "NAME", "run one solve; print its peak memory and its levels"}});
  std::vector<std::string> options = kShared;
  options.insert(options.end(), {"N", "only", "no-rivals", "method", "format", "out", "quiet"});
  program.commands = {
      {"",
       on_ranks ? bench_command<Launch::kOnRanks> : bench_command<Launch::kAlone>,
       "Times the kernels and whole solves beside their rivals, by default at lambda = 0.6pi, w = "
       "3, d = 1.",
       options,
       "  robin-bench --out a100.json\n  robin-bench --N 24:30:2 --only kernels",
       "",
       {"text", "json", "csv"},
       true},
      {"merge",
       merge_command,
       "Records from several machines as one table",
       {"format", "out"},
       "  robin-bench merge a100.json h100.json",
       "records"}};
  if (on_ranks) return program;
  options = kShared;
  options.insert(options.end(), {"N", "out", "quiet"});
  program.commands.push_back(
      {"report",
       report_command,
       "A GPU's self-test, benchmark and sweep, in one file to send us (N = 20,24,28)",
       options,
       "  robin-bench report --out a100.json",
       "",
       {"text"},
       true});
  program.commands.push_back(
      {"estimate",
       estimate_command,
       "Limits on the step of five GPUs, from a model of their caches (N = 32)",
       {"boundary", "lambda", "w", "d", "beta12", "N", "format", "out"},
       "  robin-bench estimate --N 28",
       "",
       {"text", "csv"}});
  return program;
}

}  // namespace robin::bench
