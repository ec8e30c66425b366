#include "front/options.hpp"

#include <algorithm>
#include <map>

#include "model/parameters.hpp"

namespace robin::front {
namespace {

constexpr unsigned kAnyJob = ~0U;
constexpr unsigned kOfLevels = kWeightsJob | kSpectrumJob | kTransferJob | kScanJob;
constexpr unsigned kSolving = kOfLevels | kCouplingJob;
constexpr unsigned kOfASector = kOfLevels | kEnergiesJob | kMatrixJob;

const char* placeholder_for(ValueKind kind) {
  if (kind == ValueKind::kAngle) return "ANGLE";
  if (kind == ValueKind::kModel) return "P,P'";
  if (kind == ValueKind::kLabel) return "LABEL";
  if (kind == ValueKind::kParity) return "even|odd";
  return kind == ValueKind::kInteger ? "INT" : "NUMBER";
}

Option option_for(const SectorName& name) {
  const std::map<std::string, unsigned> further{{"lambda", kCouplingJob | kKacJob},
                                                {"model", kCouplingJob | kKacJob},
                                                {"r", kKacJob},
                                                {"s", kCouplingJob | kKacJob}};
  const std::string_view own = name.name;
  unsigned jobs = kOfASector | (further.contains(name.name) ? further.at(name.name) : 0);
  // A store has no fugacities to choose by, and no state depends on the right edge's angles.
  if (name.kind != ValueKind::kFugacity)
    jobs |= kPlotJob | (own == "xi" || own == "alpha" ? 0U : kStatesJob);
  return {name.name, placeholder_for(name.kind), name.help, jobs};
}

std::string engine_choices() {
  std::string choices;
  for (const Engine engine : engines()) choices += std::string("|") + name_of(engine);
  return choices.substr(1);
}

}  // namespace

std::vector<Option> all_options() {
  std::vector<Option> options{
      {"boundary", "robin|kac|fused",
       "of the right edge, whose Kac labels --r and --s name (robin)",
       kOfASector | kKacJob | kStatesJob | kPlotJob},
      {"u", "ANGLE", "spectral parameter (for transfer: lambda/3, or lambda/4 near a zero)",
       kEnergiesJob | kTransferJob},
      {"N", "INT", "bulk nodes", kSpectrumJob | kTransferJob | kKacJob | kStatesJob | kMatrixJob},
      {"bonds", "LIST|@FILE", "the N - 1 couplings J of the bonds; 1,0.5,... repeats (all 1)",
       kSpectrumJob | kMatrixJob},
      {"edge-coupling", "NUMBER", "the h of -hF, in place of the one from xi",
       kSpectrumJob | kMatrixJob},
      {"left-edge-coupling", "NUMBER", "the same for a left edge", kSpectrumJob | kMatrixJob},
      {"max-n", "INT",
       "the largest N (about 24; with --engine bethe 2048, or 256 for several levels)",
       kSolving & ~kSpectrumJob},
      {"parity", "even|odd|both", "of N (both)", kWeightsJob | kTransferJob | kScanJob | kPlotJob},
      {"engine", engine_choices(), "the route to the energies (link)",
       kWeightsJob | kSpectrumJob | kMatrixJob | kScanJob | kPlotJob},
      {"levels", "INT", "how many levels, counted with multiplicity (1)", kOfLevels},
      {"verify", "", "repeat the job with an independent engine; exit 3 if they differ",
       kWeightsJob | kSpectrumJob},
      {"measure", "", "the expectation of each generator, between left and right eigenvectors",
       kSpectrumJob},
      {"connectivity", "",
       "the share of each arc, and of each link to an edge, a defect or the seam", kSpectrumJob},
      {"eigenvectors", "FILE.npz",
       "write the eigenvectors and their block; a .npy takes one side alone", kSpectrumJob},
      {"vectors", "left|right|both", "which ones --eigenvectors writes (right)", kSpectrumJob},
      {"checkpoint", "FILE", "save the solve here, and go on from here", kSpectrumJob},
      {"checkpoint-every", "TIME", "between saves (10m)", kSpectrumJob},
      {"plot", "FILE", "also draw beta(N) and its limit, as .svg, .pdf or .png", kCouplingJob},
      {"operator", "H|F|f0|eJ|LN",
       "e3 is the generator e_3, f0 the left edge's, and L-2 a Virasoro mode (H)", kMatrixJob},
      {"order", "INT", "the highest power of q in the characters (6; 20 for a limit)", kKacJob},
      {"limit-at", "R,S", "the minimal models' characters that tend to these labels, such as 1,3/2",
       kKacJob},
      {"limit", "INT", "how many states to list (1000)", kStatesJob},
      {"job", "FILE.toml", "a job file with these names as keys; flags take precedence", kScanJob},
      {"shard", "I/N|auto", "do one share of the grid, in a file of its own", kScanJob},
      {"table", "weights|sizes", "a row for each weight, or for each level at each size (weights)",
       kReportJob},
      {"against", "xi|lambda", "the axis of a boundary plot (xi, if the scan varies it)", kPlotJob},
      {"ylim", "LOW:HIGH", "the range of the vertical axis", kPlotJob},
      {"title", "TEXT", "of the plot", kPlotJob},
      {"tol", "NUMBER", "the accuracy wanted (1e-12)", kSolving},
      {"precision", "auto|double", "auto: steps in floats where they serve, to the same tolerance",
       kSolving},
      {"seed", "INT", "the same seed gives the same digits (1)", kSolving},
      {"backend", "auto|cuda|cpu", "where to compute (auto: a usable GPU, else the CPU)",
       kSolving | kSelftestJob},
      {"device", "INT", "which GPU (0)", kSolving | kSelftestJob},
      {"threads", "INT", "CPU threads (all)", kSolving | kSelftestJob},
      {"max-memory", "SIZE", "for each process, such as 8G (what is free)", kSolving},
      {"time-limit", "TIME", "stop after 90s, 15m, 2h or 1:30:00, and keep what is done", kSolving},
      {"dry-run", "", "print the forecast of memory and time, and stop", kSolving},
      {"ranks", "INT", "with --dry-run: forecast for so many ranks of robin-gpu-mpi",
       kSolving & ~kScanJob},
      {"verbose", "", "trace the solver's decisions on standard error", kSolving},
      {"format", "FORMAT", "of the results (by the suffix of --out, or else the first)", kAnyJob},
      {"out", "FILE", "where the results go; - is standard output", kAnyJob},
      {"quiet", "", "no progress bar and no notes", kAnyJob}};
  std::ranges::transform(sector_names(), std::inserter(options, options.begin() + 1), option_for);
  return options;
}

std::vector<std::string> options_of(JobKinds job) {
  std::vector<std::string> names;
  for (const Option& option : all_options()) {
    if ((option.jobs & job) != 0) names.emplace_back(option.name);
  }
  return names;
}

}  // namespace robin::front
