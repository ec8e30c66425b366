#include "cli/command_table.hpp"

#include <iterator>

#include "cli/commands/commands.hpp"
#include "front/keys.hpp"
#include "model/parameters.hpp"

namespace robin::cli {
namespace {

/// All but those of the sector.
const OptionHelp kOptions[] = {
    {"boundary", "robin|kac|fused", "of the right edge, whose Kac labels --r and --s name (robin)"},
    {"u", "ANGLE", "spectral parameter (for transfer: lambda/3, or lambda/4 near a zero)"},
    {"N", "INT", "bulk nodes"},
    {"max-n", "INT",
     "the largest N (about 24; with --engine bethe 2048, or 256 for several levels)"},
    {"parity", "even|odd|both", "of N (both)"},
    {"levels", "INT", "how many levels, counted with multiplicity (1)"},
    {"verify", "", "repeat the job with an independent engine; exit 3 if they differ"},
    {"backend", "auto|cuda|cpu", "where to compute (auto: a usable GPU, else the CPU)"},
    {"device", "INT", "which GPU (0)"},
    {"threads", "INT", "CPU threads (all)"},
    {"max-memory", "SIZE", "for each process, such as 8G (what is free)"},
    {"dry-run", "", "print the forecast of memory and time, and stop"},
    {"ranks", "INT", "with --dry-run: forecast for so many ranks of robin-gpu-mpi"},
    {"tol", "NUMBER", "the accuracy wanted (1e-12)"},
    {"precision", "auto|double", "auto: steps in floats where they serve, to the same tolerance"},
    {"seed", "INT", "the same seed gives the same digits (1)"},
    {"eigenvectors", "FILE.npz",
     "write the eigenvectors and their block; a .npy takes one side alone"},
    {"vectors", "left|right|both", "which ones --eigenvectors writes (right)"},
    {"measure", "", "the expectation of each generator, between left and right eigenvectors"},
    {"plot", "FILE", "also draw beta(N) and its limit, as .svg, .pdf or .png"},
    {"checkpoint", "FILE", "save the solve here, and go on from here"},
    {"checkpoint-every", "TIME", "between saves (10m)"},
    {"time-limit", "TIME", "stop after 90s, 15m, 2h or 1:30:00, and keep what is done"},
    {"operator", "H|F|f0|eJ|LN",
     "e3 is the generator e_3, f0 the left edge's, and L-2 a Virasoro mode (H)"},
    {"order", "INT", "the highest power of q in the characters (6; 20 for a limit)"},
    {"limit-at", "R,S", "the minimal models' characters that tend to these labels, such as 1,3/2"},
    {"limit", "INT", "how many states to list (1000)"},
    {"job", "FILE.toml", "a job file with these names as keys; flags take precedence"},
    {"shard", "I/N|auto", "do one share of the grid, in a file of its own"},
    {"table", "weights|sizes", "a row for each weight, or for each level at each size (weights)"},
    {"against", "xi|lambda", "the axis of a boundary plot (xi, if the scan varies it)"},
    {"title", "TEXT", "of the plot"},
    {"format", "FORMAT", "of the results (by the suffix of --out, or else the first)"},
    {"out", "FILE", "where the results go; - is standard output"},
    {"verbose", "", "trace the solver's decisions on standard error"},
    {"quiet", "", "no progress bar and no notes"}};

const char* placeholder_for(ValueKind kind) {
  if (kind == ValueKind::kAngle) return "ANGLE";
  if (kind == ValueKind::kModel) return "P,P'";
  return kind == ValueKind::kInteger ? "INT" : "NUMBER";
}

std::vector<OptionHelp> make_options() {
  std::vector<OptionHelp> options(std::begin(kOptions), std::end(kOptions));
  for (const SectorName& name : sector_names())
    options.push_back({name.name, placeholder_for(name.kind), name.help});
  std::string choices;
  for (const Engine engine : engines()) choices += std::string("|") + name_of(engine);
  options.push_back({"engine", choices.substr(1), "the route to the energies (link)"});
  return options;
}

std::vector<Command> make_commands() {
  using front::keys_in;
  const std::string sector = front::sector_keys();
  std::string stored = "boundary ";  // what a store can be searched by
  for (const SectorName& name : sector_names()) {
    if (name.kind != ValueKind::kFugacity) stored += std::string(name.name) + " ";
  }
  const std::string computing = front::kComputingKeys;
  const std::string solving = "levels " + computing;
  const std::string output = front::kOutputKeys;
  return {
      {"", weights_command,
       "Energies and conformal weights of the logarithmic minimal models with Robin boundary "
       "conditions.\n"
       "Without a command: the lowest energies at each size, extrapolated to conformal weights.",
       keys_in(sector + "max-n parity engine verify ranks " + solving + output),
       "  robin-gpu --lambda 0.6pi --w 3 --d 1\n"
       "  robin-gpu --model 2,5 --r 1 --s 2 --engine bethe\n"
       "  robin-gpu --model 3,5 --r 0 --s 1 --levels 7 --max-n 18\n"
       "  robin-gpu --lambda 0.4pi --left-w 1 --beta12 0.5 --max-n 18\n"
       "  robin-gpu --model 2,3 --boundary kac --r 1 --s 3\n"
       "  robin-gpu spectrum --help"},
      {"spectrum", spectrum_command, "The lowest energies at one size",
       keys_in(sector +
               "N engine verify measure eigenvectors vectors checkpoint checkpoint-every ranks " +
               solving + output),
       "  robin-gpu spectrum --lambda 0.6pi --w 3 --d 1 --N 20 --levels 10\n"
       "  robin-gpu spectrum --lambda pi/3 --w 1 --beta12 1 --N 8 --levels 6 --vectors both "
       "--eigenvectors v.npz\n"
       "  robin-gpu spectrum --lambda 0.6pi --w 3 --d 1 --N 30 --checkpoint n30.ckpt --time-limit "
       "2h"},
      {"coupling", coupling_command,
       "The logarithmic coupling of the Jordan cell at the Kac weight (1, s)",
       keys_in("lambda model s max-n plot ranks " + computing + output),
       "  robin-gpu coupling --model 2,3 --s 5\n"
       "  robin-gpu coupling --model 3,4 --s 5 --max-n 20 --plot beta.svg"},
      {"energies", energies_command,
       "The exact bulk and boundary energies, and with --u the free energies",
       keys_in(sector + "u " + output), "  robin-gpu energies --lambda 0.6pi --w 3 --u 0.24pi"},
      {"transfer", transfer_command,
       "The leading eigenvalues of D(u); over a range of N, the weights",
       keys_in(sector + "u N max-n parity ranks " + solving + output),
       "  robin-gpu transfer --lambda 0.6pi --w 3 --d 1 --N 12 --u 0.18pi --levels 4\n"
       "  robin-gpu transfer --lambda 0.6pi --w 3 --d 1 --N 2:16"},
      {"kac",
       kac_command,
       "A model's Kac table and characters, for a Robin or a Kac boundary",
       keys_in("boundary lambda model r s N order limit-at " + output),
       "  robin-gpu kac --model 2,5\n  robin-gpu kac --model 2,3 --r -2:2 --s 1:3 --format latex\n"
       "  robin-gpu kac --model 2,3 --boundary kac\n"
       "  robin-gpu kac --model 2,5 --limit-at 1,3/2",
       "",
       {"text", "json", "csv", "latex"}},
      {"states",
       states_command,
       "A sector's link states",
       keys_in("boundary lambda model w d r s left-w left-xi left-alpha beta12 N limit " + output),
       "  robin-gpu states --N 4 --w 2\n  robin-gpu states --N 6 --w 2 --d 1 --format svg --out "
       "states.svg",
       "",
       {"text", "json", "csv", "svg"}},
      {"matrix", matrix_command, "H, a generator or a Virasoro mode as a Matrix Market file",
       keys_in(sector + "N operator " + output),
       "  robin-gpu matrix --lambda 0.6pi --w 3 --d 1 --N 10 --out H.mtx"},
      {"scan",
       scan_command,
       "The main job over a grid, into a store that survives any interruption",
       front::scan_keys(),
       "  robin-gpu scan --lambda 0.1pi:0.9pi:0.1pi --w 0:3 --d 0,1 --max-n 20 --out scan.db\n"
       "  robin-gpu scan job.toml --shard auto\n"
       "A parameter takes a list a,b,c and ranges first:last:step.",
       "a job file",
       {"text", "json", "csv"},
       true},
      {"report", report_command, "The stores of scans as one table", keys_in("table " + output),
       "  robin-gpu report scan.db --format csv\n  robin-gpu report scan.db --table sizes --out "
       "energies.csv",
       "stores"},
      {"plot",
       plot_command,
       "A figure from the stores of scans, as SVG, PDF or PNG",
       keys_in(stored + "engine parity against title " + output),
       "  robin-gpu plot weights scan.db --s 1 --out weights.svg\n"
       "  robin-gpu plot convergence scan.db --lambda 0.6pi --w 3 --d 1 --out convergence.png\n"
       "Parameters choose among the stored points, and take lists and ranges.",
       "weights, boundary, convergence or tower; then stores",
       {"svg", "pdf", "png"}},
      {"selftest", selftest_command, "Checks a back end, and prints a report for a bug report",
       keys_in("backend device threads " + output), "  robin-gpu selftest --backend cuda"}};
}

}  // namespace

Program robin_gpu() { return {"robin-gpu", make_options(), make_commands()}; }

}  // namespace robin::cli
