// The commands. Each returns the exit status.
#pragma once

#include "cli/context.hpp"

namespace robin::cli {

int weights_command(Context& context);
int spectrum_command(Context& context);
int coupling_command(Context& context);
int transfer_command(Context& context);
int states_command(Context& context);
int matrix_command(Context& context);
int scan_command(Context& context);
int report_command(Context& context);
int plot_command(Context& context);

}  // namespace robin::cli
