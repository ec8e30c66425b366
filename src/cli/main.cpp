#include "cli/command_table.hpp"

int main(int argc, char** argv) {
  return robin::cli::run_as_process(robin::cli::robin_gpu(), {argv + 1, argv + argc});
}
