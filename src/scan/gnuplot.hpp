// Figures, drawn by gnuplot 5.4 or 6. It runs without a shell and between pipes, so no file name
// reaches it, and labels reach it in single quotes, so none can be a command.
#pragma once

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

/// The bytes of the figure, as "svg", "pdf" or "png".
std::string draw(const std::vector<Panel>& panels, const std::string& format);

}  // namespace robin
