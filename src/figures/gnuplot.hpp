// Figures, drawn by gnuplot 5.4 or 6. It runs without a shell and between pipes, so no file name
// reaches it, and labels reach it in single quotes, so none can be a command.
#pragma once

#include "robin/figures.hpp"

namespace robin {

/// The bytes of the figure, as "svg", "pdf" or "png".
std::string draw(const std::vector<Panel>& panels, const std::string& format);

}  // namespace robin
