#include "mpi/program_on_ranks.hpp"

int main(int argc, char** argv) {
  return robin::mpi::run_on_ranks(robin::mpi::robin_gpu_mpi(), {argv + 1, argv + argc},
                                  robin::cli::take_over_process());
}
