#include "bench/program.hpp"
#include "mpi/program_on_ranks.hpp"

int main(int argc, char** argv) {
  return robin::mpi::run_on_ranks(robin::bench::bench_program(robin::bench::Launch::kOnRanks),
                                  {argv + 1, argv + argc}, robin::cli::take_over_process());
}
