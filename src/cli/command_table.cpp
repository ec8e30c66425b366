#include "cli/program.hpp"

#include "cli/commands/commands.hpp"
#include "front/answers.hpp"
#include "front/requests.hpp"

namespace robin::cli {
namespace {

template <front::Answer (*kAnswer)(const Settings&)>
int show(Context& context) {
  return context.show(kAnswer(context.settings));
}

int selftest_command(Context& context) {
  SelftestJob job{front::read_options(context.settings)};
  context.attach(job.options);
  return context.show(front::answer_to(robin::run(job)));
}

std::vector<Command> make_commands() {
  using enum front::JobKinds;
  using front::options_of;
  return {
      {"", weights_command,
       "Energies and conformal weights of the logarithmic minimal models with Robin boundary "
       "conditions.\n"
       "Without a command: the lowest energies at each size, extrapolated to conformal weights.",
       options_of(kWeightsJob),
       "  robin-gpu --lambda 0.6pi --w 3 --d 1\n"
       "  robin-gpu --model 2,5 --r 1 --s 2 --engine bethe\n"
       "  robin-gpu --model 3,5 --r 0 --s 1 --levels 7 --max-n 18\n"
       "  robin-gpu --lambda 0.4pi --left-w 1 --beta12 0.5 --max-n 18\n"
       "  robin-gpu --model 2,3 --boundary kac --r 1 --s 3\n"
       "  robin-gpu spectrum --help"},
      {"spectrum", spectrum_command, "The lowest energies at one size", options_of(kSpectrumJob),
       "  robin-gpu spectrum --lambda 0.6pi --w 3 --d 1 --N 20 --levels 10\n"
       "  robin-gpu spectrum --lambda pi/3 --w 1 --beta12 1 --N 8 --levels 6 --vectors both "
       "--eigenvectors v.npz\n"
       "  robin-gpu spectrum --lambda 0.6pi --w 3 --d 1 --N 30 --checkpoint n30.ckpt --time-limit "
       "2h"},
      {"coupling", coupling_command,
       "The logarithmic coupling of the Jordan cell at the Kac weight (1, s)",
       options_of(kCouplingJob),
       "  robin-gpu coupling --model 2,3 --s 5\n"
       "  robin-gpu coupling --model 3,4 --s 5 --max-n 20 --plot beta.svg"},
      {"energies", show<front::energies_answer>,
       "The exact bulk and boundary energies, and with --u the free energies",
       options_of(kEnergiesJob), "  robin-gpu energies --lambda 0.6pi --w 3 --u 0.24pi"},
      {"transfer", transfer_command,
       "The leading eigenvalues of D(u); over a range of N, the weights", options_of(kTransferJob),
       "  robin-gpu transfer --lambda 0.6pi --w 3 --d 1 --N 12 --u 0.18pi --levels 4\n"
       "  robin-gpu transfer --lambda 0.6pi --w 3 --d 1 --N 2:16"},
      {"kac", show<front::kac_answer>,
       "A model's Kac table and characters, for a Robin or a Kac boundary", options_of(kKacJob),
       "  robin-gpu kac --model 2,5\n  robin-gpu kac --model 2,3 --r -2:2 --s 1:3 --format latex\n"
       "  robin-gpu kac --model 2,3 --boundary kac\n"
       "  robin-gpu kac --model 2,5 --limit-at 1,3/2"},
      {"states",
       states_command,
       "A sector's link states",
       options_of(kStatesJob),
       "  robin-gpu states --N 4 --w 2\n  robin-gpu states --N 6 --w 2 --d 1 --format svg --out "
       "states.svg",
       "",
       {"text", "json", "csv", "svg"}},
      {"matrix",
       matrix_command,
       "H, a generator or a Virasoro mode as a Matrix Market file",
       options_of(kMatrixJob),
       "  robin-gpu matrix --lambda 0.6pi --w 3 --d 1 --N 10 --out H.mtx",
       "",
       {"text", "json", "csv"}},
      {"scan",
       scan_command,
       "The main job over a grid, into a store that survives any interruption",
       options_of(kScanJob),
       "  robin-gpu scan --lambda 0.1pi:0.9pi:0.1pi --w 0:3 --d 0,1 --max-n 20 --out scan.db\n"
       "  robin-gpu scan job.toml --shard auto\n"
       "A parameter takes a list a,b,c and ranges first:last:step.",
       "a job file",
       {"text", "json", "csv"},
       true},
      {"report", report_command, "The stores of scans as one table", options_of(kReportJob),
       "  robin-gpu report scan.db --format csv\n  robin-gpu report scan.db --table sizes --out "
       "energies.csv",
       "stores"},
      {"plot",
       plot_command,
       "A figure from the stores of scans, as SVG, PDF or PNG",
       options_of(kPlotJob),
       "  robin-gpu plot weights scan.db --s 1 --out weights.svg\n"
       "  robin-gpu plot convergence scan.db --lambda 0.6pi --w 3 --d 1 --out convergence.png\n"
       "Parameters choose among the stored points, and take lists and ranges.",
       "weights, boundary, convergence or tower; then stores",
       {"svg", "pdf", "png"}},
      {"selftest", selftest_command, "Checks a back end, and prints a report for a bug report",
       options_of(kSelftestJob), "  robin-gpu selftest --backend cuda"}};
}

}  // namespace

Program robin_gpu() { return {"robin-gpu", front::all_options(), make_commands()}; }

}  // namespace robin::cli
