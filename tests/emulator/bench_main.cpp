// robin-bench on an emulated GPU. With EMULATED_PART, only that part of a report has the fault.
#include "bench/program.hpp"
#include "tests/emulator/emulated_machine.hpp"

int main(int argc, char** argv) {
  using namespace robin;
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const auto has = [&](const char* word) { return std::ranges::count(arguments, word) > 0; };
  const Machine machine = emulated_gpu::machine_from_environment();
  if (const char* part = std::getenv("EMULATED_PART"); part != nullptr && !has(part))
    emulator::device().faults = {};
  // As in exclusive mode, where the GPU has to stay free for the parts.
  if (has("report") && !has("--part")) emulator::device().count = 0;
  cli::Console console = cli::take_over_process();
  console.machine = &machine;
  return cli::run(bench::bench_program(bench::Launch::kAlone), arguments, console);
}
