// robin-gpu-mpi on emulated GPUs, for tests that break one. Each rank reads its own environment:
// EMULATED_GPUS is how many it sees, and EMULATED_LAUNCHES how many kernels succeed.
#include "engine/machine.hpp"
#include "mpi/program_on_ranks.hpp"
#include "tests/emulator/emulated_gpu.hpp"

int main(int argc, char** argv) {
  using namespace robin;
  if (const char* gpus = std::getenv("EMULATED_GPUS")) emulator::device().count = std::atoi(gpus);
  if (const char* launches = std::getenv("EMULATED_LAUNCHES"))
    emulator::device().good_launches = std::atoi(launches);
  cli::Surroundings surroundings = cli::take_over_process();
  Machine machine = own_machine();
  machine.make_gpu = emulated_gpu::make_backend;
  machine.gpu_count = emulated_gpu::device_count;
  surroundings.machine = &machine;
  return mpi::run_on_ranks(mpi::robin_gpu_mpi(), {argv + 1, argv + argc}, surroundings);
}
