#include "cli/program.hpp"

int main(int argc, char** argv) {
  return robin::cli::run(robin::cli::robin_gpu(), {argv + 1, argv + argc},
                         robin::cli::take_over_process());
}
