// robin-gpu-mpi on emulated GPUs. With EMULATED_LOG, each rank adds a line to that file for every
// GPU that it opens.
#include <mpi.h>

#include <fstream>

#include "mpi/program_on_ranks.hpp"
#include "tests/emulator/emulated_machine.hpp"

int main(int argc, char** argv) {
  using namespace robin;
  Machine machine = emulated_gpu::machine_from_environment();
  machine.make_gpu = [](int device, int threads) {
    if (const char* log = std::getenv("EMULATED_LOG")) {
      int has_started = 0;
      MPI_Initialized(&has_started);
      std::ofstream(log, std::ios::app) << device << (has_started != 0 ? " after\n" : " before\n");
    }
    return emulated_gpu::make_backend(device, threads);
  };
  cli::Console console = cli::take_over_process();
  console.machine = &machine;
  return mpi::run_on_ranks(mpi::robin_gpu_mpi(), {argv + 1, argv + argc}, console);
}
