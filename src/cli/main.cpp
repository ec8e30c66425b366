#include <unistd.h>

#include <csignal>
#include <iostream>

#include "cli/command_table.hpp"

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // a file-size quota is then an error like a full disk
  return robin::cli::run(robin::cli::robin_gpu(), {argv + 1, argv + argc},
                         {std::cout, std::cerr, isatty(STDERR_FILENO) == 1});
}
