#include "bench/program.hpp"

int main(int argc, char** argv) {
  return robin::cli::run(robin::bench::bench_program(robin::bench::Launch::kAlone),
                         {argv + 1, argv + argc}, robin::cli::take_over_process());
}
