#include "bench/program.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/prctl.h>

#include "bench/estimates.hpp"
#include "bench/jobs.hpp"
#include "bench/peers.hpp"
#include "bench/record.hpp"
#include "bench/report.hpp"
#include "bench/report_parts.hpp"
#include "cli/program.hpp"
#include "cli/stop_requests.hpp"
#include "engine/hardware.hpp"
#include "front/requests.hpp"
#include "kernels/cpu/host_limits.hpp"

namespace robin::bench {
namespace {

const std::vector<std::string> kShared{"boundary", "lambda",     "w",       "d",
                                       "beta12",   "left-links", "levels",  "precision",
                                       "backend",  "device",     "threads", "max-memory"};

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
      !settings.has("beta12") && !settings.has("left-links")) {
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

/// What a process of our own has to be told, besides its back end.
std::vector<std::string> arguments_of_children(const front::Settings& settings) {
  std::vector<std::string> arguments{"--quiet"};
  if (const auto bonds = settings.text("bonds")) arguments.push_back("--bonds=" + *bonds);
  for (const std::string& name : kShared) {
    if (const auto value = settings.text(name); value && name != "backend")
      arguments.insert(arguments.end(), {"--" + name, *value});
  }
  return arguments;
}

/// Opens the file of --out at once, so that a bad path costs no measurement.
class RecordOutput {
 public:
  explicit RecordOutput(cli::Context& context)
      : context_(context), path_(context.settings.text("out")) {
    if (path_) file_.emplace(*path_);
  }

  void write(const front::Json& record) {
    const auto as = [&](const std::string& format) {
      return format == "json" ? record.dump(2) + "\n" : record_table(record, format == "csv");
    };
    if (!path_ || !is_same_output(*path_, "-")) context_.print(as(context_.format()));
    if (!path_ || !file_) return;
    file_->write(as(cli::format_of_suffix(*path_) == "csv" ? "csv" : "json"));
    file_->commit();
  }

 private:
  cli::Context& context_;
  std::optional<std::string> path_;
  std::optional<AtomicFile> file_;
};

template <Launch kLaunch>
int bench_command(cli::Context& context) {
  enum Only { kKernels, kSolves, kCutsAndShapes, kSetup };
  front::Settings& settings = context.settings;
  const Chain chain = chain_to_measure(settings);
  const Options options = front::read_options(settings);
  const std::vector<int> sizes =
      settings.get("N", parse_integers).value_or(std::vector{16, 20, 24});
  const auto only = settings.choice("only", {"kernels", "solves", "sweep", "setup"});
  const bool rivals = !settings.flag("no-rivals");
  const auto backend = backend_for(context, chain, sizes, options);
  const auto chain_at = [&](int nodes) {
    return Chain(chain.sector(), nodes, front::read_couplings(settings, nodes));
  };
  if (const auto method = settings.choice("method", solve_methods())) {
    const auto values =
        solve_by(solve_methods()[*method], {chain_at(sizes[0]), sizes[0], options, *backend});
    context.print(fmt::format("{}\n{}\n", cpu::peak_memory(), fmt::join(values, "\n")));
    return cli::kDone;
  }

  RecordOutput output(context);
  std::vector<Measurement> all;
  const Keep keep = [&](const Measurement& measurement) { all.push_back(measurement); };
  if (kLaunch == Launch::kAlone && rivals && backend->name() != "cpu" &&
      (!only || only == kKernels))
    context.note(cusparse_note());
  for (const int nodes : sizes) {
    context.note(fmt::format("measuring N = {}", nodes));
    const Chain own = chain_at(nodes);
    const Subject subject{own, nodes, options, *backend};
    if (only == kCutsAndShapes) {
      measure_sweep(subject, true, keep);
    } else if (only == kSetup) {
      measure_setup(subject, keep);
    } else if (kLaunch == Launch::kAlone) {
      if (only != kSolves) measure_kernels(subject, {true, rivals, rivals}, keep);
      if (only != kKernels) measure_solves(subject, arguments_of_children(settings), rivals, keep);
    } else {
      const auto rival = rivals ? one_process(subject) : nullptr;
      if (only != kSolves) measure_kernels_on_ranks(subject, rival.get(), keep);
      if (only != kKernels) measure_solves_on_ranks(subject, rival.get(), keep);
    }
  }
  front::Json record = make_record(chain, describe_device(*backend), all);
  if (const auto bonds = settings.text("bonds")) record["bonds"] = *bonds;
  output.write(record);
  return cli::kDone;
}

int jobs_command(cli::Context& context) {
  constexpr int kUsualNodes = 22;  // at which the peers take some minutes in all
  const Chain chain = chain_to_measure(context.settings);
  const Options options = front::read_options(context.settings);
  const int nodes = context.settings.get("N", parse_integer).value_or(kUsualNodes);
  const bool rivals = !context.settings.flag("no-rivals");
  const auto backend = backend_for(context, chain, {nodes}, options);
  RecordOutput output(context);
  if (rivals) context.note(peers_note());
  std::vector<Measurement> all;
  measure_jobs(nodes, options, *backend, rivals, [&](const Measurement& measurement) {
    context.note("timed " + all.emplace_back(measurement).name);
  });
  output.write(make_record(chain, describe_device(*backend), all));
  return cli::kDone;
}

void print_report(cli::Context& context, const front::Json& record) {
  context.print(record_table(record, false));
  front::TextTable parts{{"part", "seconds", "result"}, "lrl"};
  for (const front::Json& part : record["parts"])
    parts.rows.push_back(
        {part["name"], fmt::format("{:.1f}", part["seconds"].get<double>()), part["result"]});
  context.print("\n" + parts.text() + "\n");
  for (const front::Json& note : record["notes"])
    context.print("Note: " + note.get<std::string>() + ".\n");
  for (const front::Json& failure : record["failures"]) context.warn(failure.get<std::string>());
}

int report_command(cli::Context& context) {
  constexpr double kDefaultSeconds = 8 * 60;  // where a command may take ten minutes
  constexpr double kFewestSeconds = 5;
  front::Settings& settings = context.settings;
  if (!settings.has("backend")) settings.set("backend", "cuda");
  const Chain chain = chain_to_measure(settings);
  Options options = front::read_options(settings);
  const std::vector<int> sizes = settings.get("N", parse_integers).value_or(std::vector<int>{});
  const double time_limit = settings.get("time-limit", parse_duration).value_or(kDefaultSeconds);
  if (time_limit < kFewestSeconds)
    throw InvalidInput("time-limit", fmt::format("a report needs {} s at least", kFewestSeconds),
                       "raise " + mention("time-limit"));
  if (const auto part = settings.choice("part", part_names())) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);  // if the report is killed, no part may stay on the GPU
    // A size that does not fit is a failure of its own part alone.
    const auto backend = backend_for(context, chain, {}, options);
    run_part(*part,
             {chain, options, *backend, sizes, time_limit, [&](const front::Json& finding) {
                context.print(finding.dump(-1, ' ', false, front::Json::error_handler_t::replace) +
                              "\n");
                context.finish();
              }});
    return cli::kDone;
  }

  const std::string path = settings.text("out").value_or("robin-report.json");
  if (is_stream(path))
    throw InvalidInput("out", "a report is written anew after each of its parts",
                       "name a file for it, and not a stream");
  const cli::StopRequests signals({}, options);
  const front::Json record = write_report(
      {chain, arguments_of_children(settings), *settings.text("backend"), options.device, sizes,
       time_limit, path, [&](const std::string& line) { context.note(line); }, options.cancelled});
  print_report(context, record);
  context.print(fmt::format("\nPlease send us {}.\n", path));
  return record["failures"].empty() ? cli::kDone : cli::kUnconverged;
}

int estimate_command(cli::Context& context) {
  const Chain chain = chain_to_measure(context.settings);
  const int nodes = context.settings.get("N", parse_integer).value_or(32);

  const front::TextTable table = estimated_limits(chain, nodes);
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
      {{"N", "LIST",
        "the sizes, such as 20:28:4 (16,20,24; for a report, the four largest that fit)"},
       {"only", "kernels|solves|sweep|setup", "measure one kind (kernels and solves)"},
       {"no-rivals", "",
        on_ranks ? "leave out the single process"
                 : "leave out the plain kernel, the stored matrix and the peers"},
       {"method", "NAME", "run one solve; print its peak memory and its levels"},
       {"time-limit", "TIME", "end within 90s, 15m or 2h (8m)"},
       {"part", "NAME", "run one part of a report; print its findings as lines of JSON"}});
  std::vector<std::string> options = kShared;
  options.emplace_back("bonds");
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
       "records",
       {"text", "json", "csv"}}};
  if (on_ranks) return program;
  program.commands.push_back({"jobs",
                              jobs_command,
                              "A suite of real jobs, each checked, beside a stored matrix (N = 22)",
                              {"N", "no-rivals", "precision", "backend", "device", "threads",
                               "max-memory", "format", "out", "quiet"},
                              "  robin-bench jobs --N 28 --no-rivals",
                              "",
                              {"text", "json", "csv"},
                              true});
  options = kShared;
  options.insert(options.end(), {"N", "time-limit", "part", "out", "quiet"});
  program.commands.push_back({"report",
                              report_command,
                              "A GPU's checks, benchmark and sweep, in one file to send us",
                              options,
                              "  robin-bench report --out a100.json",
                              "",
                              {"text"},
                              true});
  program.commands.push_back(
      {"estimate",
       estimate_command,
       "Limits on the step of five GPUs, from a model of their caches (N = 32)",
       {"boundary", "lambda", "w", "d", "beta12", "left-links", "N", "format", "out"},
       "  robin-bench estimate --N 28",
       "",
       {"text", "csv"}});
  return program;
}

}  // namespace robin::bench
