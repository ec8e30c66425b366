#include "mpi/program_on_ranks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cli/launch_check.hpp"
#include "cli/program.hpp"
#include "engine/engines.hpp"
#include "front/requests.hpp"
#include "mpi/rank_backend.hpp"
#include "system/stop_signals.hpp"

namespace robin::mpi {
namespace {

enum class GpuTransfers { kAuto, kStaged, kDirect };

cli::Program with_options_of_ranks(cli::Program program) {
  program.options.push_back(
      {"gpu-transfers", "auto|staged|direct",
       "between ranks; direct needs a CUDA-aware MPI (auto: staged, unless MPI vouches for that)"});
  for (cli::Command& command : program.commands) {
    if (command.takes("backend")) command.options.emplace_back("gpu-transfers");
  }
  return program;
}

int lead(const cli::Program& program, const std::vector<std::string>& arguments,
         const cli::Console& console, const Machine& own, Member& member,
         const cli::LaunchedTasks& launched) {
  const auto say = [&](const char* kind, const std::string& message) {
    console.err << fmt::format("{}: {}: {}\n", program.name, kind, message);
  };
  // A worker's signal counts as the leader's own, which may save a checkpoint first.
  Leader leader(member, [&, said = false](Network::Signal signal) mutable {
    if (!std::exchange(said, true)) {
      say("warning",
          fmt::format("rank {} received {}, so all ranks stop", signal.rank,
                      std::ranges::find(kStopSignals, signal.number, &StopSignal::number)->name));
    }
    std::raise(signal.number);
  });
  Network& network = member.network();
  GpuTransfers transfers = GpuTransfers::kAuto;
  const auto before_solving = [&](cli::Context& context) {
    cli::require_whole_world(launched, network.ranks(), Runtime::library());
    transfers = static_cast<GpuTransfers>(
        context.settings.choice("gpu-transfers", {"auto", "staged", "direct"}).value_or(0));
  };
  Machine over_ranks = own;
  over_ranks.make_gpu = [&](int device, int threads) {
    const bool direct = transfers == GpuTransfers::kAuto
                            ? own.gpu_count() > 0 && Runtime::is_surely_cuda_aware()
                            : transfers == GpuTransfers::kDirect;
    return make_backend(leader, {true, device, threads, direct});
  };
  over_ranks.make_cpu = [&](int threads) {
    if (const auto caveat = binding_caveat(own.environment, network.node(), threads))
      say("warning", *caveat);
    return make_backend(leader, {false, 0, threads});
  };
  const int status =
      cli::run(with_options_of_ranks(program), arguments,
               {console.out, console.err, console.err_is_terminal, &over_ranks, before_solving});
  console.out.flush();
  leader.dismiss();
  if (!network.is_broken()) return status;
  if (status != cli::kDone) Runtime::abort(status);
  // The failure came while the program was tidying up, so it has not been reported.
  Runtime::abort(cli::status_of(program, console, [&] {
    network.throw_if_broken();
    return cli::kFailed;
  }));
}

/// A CUDA-aware MPI binds itself to the GPU that is current when it starts, and picks the network
/// card nearest to that. Whatever fails here fails again later, when the leader can report it.
void choose_gpu(const cli::Program& program, const std::vector<std::string>& arguments,
                const Machine& machine) try {
  const auto place = node_share(machine.environment);
  const auto settings = cli::settings_of_solve(with_options_of_ranks(program), arguments);
  if (!place || !settings) return;
  const Options options = front::read_options(*settings);
  if (options.hardware != Hardware::kCpu && row_of(options.engine).uses_backend)
    machine.make_gpu(place->device(options.device, machine.gpu_count()), 1);
} catch (const Error&) {
}

int refuse_scan(cli::Context& /*context*/) {
  throw InvalidInput("a scan gives each rank whole solves, and needs no MPI of its own",
                     "start `robin-gpu scan --shard auto` under mpirun or srun");
}

}  // namespace

int run_on_ranks(const cli::Program& program, const std::vector<std::string>& arguments,
                 const cli::Console& console) {
  // Before MPI starts, and sets variables of its own.
  const cli::LaunchedTasks launched = cli::launched_tasks();
  const Machine own = machine_of({.machine = console.machine});
  choose_gpu(program, arguments, own);
  const Runtime runtime;
  Member member(own, {});
  if (member.network().is_leader()) return lead(program, arguments, console, own, member, launched);
  // A scheduler signals every rank, and the leader needs them all to save a checkpoint.
  for (const StopSignal signal : kStopSignals)
    handle_unless_ignored(signal.number, Network::note_signal);
  member.serve();
  return cli::kDone;
}

cli::Program robin_gpu_mpi() {
  cli::Program program = cli::robin_gpu();
  program.name = "robin-gpu-mpi";
  std::ranges::find(program.commands, std::string("scan"), &cli::Command::name)->run = refuse_scan;
  return program;
}

}  // namespace robin::mpi
