// Figures, drawn by gnuplot. It runs without a shell and writes to its standard output, so no file
// name reaches it, and labels reach it as octal escapes, so none can be a command.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace robin {

struct PlotPoint {
  double x;
  double y;  // NaN breaks a curve
  double error = 0;
};

struct Series {
  enum Style { kCurve, kDashed, kPoints, kJoinedPoints };
  Style style;
  int colour;
  std::string label;
  std::vector<PlotPoint> points{};
};

struct Panel {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series{};
  std::optional<std::pair<double, double>> y_range{};
};

std::string gnuplot_script(const std::vector<Panel>& panels, const std::string& extension);

/// The extension chooses SVG, PDF or PNG.
void draw(const std::vector<Panel>& panels, const std::filesystem::path& path);

}  // namespace robin
