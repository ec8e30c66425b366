// What a figure shows, for a program that draws with tools of its own. It is in robin::files.
#pragma once

#include "robin/files.hpp"

namespace robin {

/// One point of a series.
struct PlotPoint {
  double x;
  double y;          ///< NaN breaks a curve
  double error = 0;  ///< of y
};

/// A curve, or a set of points.
struct Series {
  /// Only kPoints have error bars.
  enum Style { kCurve, kDashed, kPoints, kJoinedPoints };

  Style style;
  int colour;         ///< series that belong together have the same number
  std::string label;  ///< empty if the legend leaves it out
  std::vector<PlotPoint> points{};
};

/// One pair of axes.
struct Panel {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series{};
  std::optional<std::pair<double, double>> y_range{};  ///< if empty, that of all the points
};

/// What `run(job)` draws. It needs no gnuplot, and ignores the job's `format`.
std::vector<Panel> panels_of(const PlotJob& job);
/// What `draw(job, result)` draws.
std::vector<Panel> panels_of(const CouplingJob& job, const CouplingResult& result);

}  // namespace robin
