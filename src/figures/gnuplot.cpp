#include "figures/gnuplot.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>
#include <numbers>

#include "robin/errors.hpp"
#include "system/process.hpp"

namespace robin {
namespace {

constexpr std::array kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
                              "#56b4e9", "#6a3d9a", "#555555", "#8c510a", "#b2182b"};

/// Beyond the palette, hues step by the golden angle, and so never return.
std::string colour_of(int index) {
  if (index < std::ssize(kColours)) return kColours[index];
  const double hue = index * std::numbers::pi * (3 - std::sqrt(5.0));
  const auto channel = [&](int third) {
    return std::lround(95 + 25 * (index % 3) +
                       90 * std::cos(hue - third * 2 * std::numbers::pi / 3));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(0), channel(1), channel(2));
}

/// Between single quotes nothing is special but the end of the line and the quote itself. That is
/// joined in as a string of its own, since gnuplot 5.4 misreads a run of doubled ones.
std::string label_literal(const std::string& label) {
  std::string text = "'";
  for (const char byte : label) {
    if (byte == '\'') {
      text += R"('."'".')";
    } else if (byte == 'U' && text.back() == '\\') {
      text += "\u2060U";  // an invisible joiner, or gnuplot 6 would read \U+0041 as A
    } else {
      text += static_cast<unsigned char>(byte) < ' ' ? ' ' : byte;
    }
  }
  return text + '\'';
}

std::string terminal(const std::string& format, int columns, int rows) {
  const int width = columns == 1 ? 900 : 620 * columns;
  const int height = columns == 1 ? 600 : 440 * rows;
  if (format == "png") return fmt::format("pngcairo size {},{} font 'sans,11'", width, height);
  if (format == "pdf")
    return fmt::format("pdfcairo size {}in,{}in font 'sans,14'", width / 100.0, height / 100.0);
  return fmt::format("svg size {},{} font 'sans,14' background 'white'", width, height);
}

/// Appends the panel's points to `blocks`: gnuplot 6 takes no inline data in a multiplot.
std::string panel_script(const Panel& panel, std::vector<std::string>& blocks) {
  constexpr std::array kStyles{"1:2 with lines lw 1.6", "1:2 with lines dt 2",
                               "1:2:3 with yerrorbars pt 7 ps 0.8",
                               "1:2 with linespoints pt 7 ps 0.6"};
  std::vector<std::string> clauses;
  for (const Series& series : panel.series) {
    if (series.points.empty()) continue;
    clauses.push_back(fmt::format("$data{} using {} lc rgb '{}' title {}", blocks.size(),
                                  kStyles[series.style], colour_of(series.colour),
                                  label_literal(series.label)));
    std::string block = fmt::format("$data{} << END\n", blocks.size());
    for (const PlotPoint& point : series.points) {
      block +=
          std::isfinite(point.y) ? fmt::format("{} {} {}\n", point.x, point.y, point.error) : "\n";
    }
    blocks.push_back(block + "END\n");
  }
  return fmt::format(
      "set title {}\nset xlabel {}\nset ylabel {}\n{}\nplot {}\n", label_literal(panel.title),
      label_literal(panel.x_label), label_literal(panel.y_label),
      panel.y_range ? fmt::format("set yrange [{}:{}]", panel.y_range->first, panel.y_range->second)
                    : "set autoscale y",
      fmt::join(clauses, ", \\\n"));  // gnuplot 6 breaks a long line of a multiplot
}

std::string gnuplot_script(const std::vector<Panel>& panels, const std::string& format) {
  const int columns = panels.size() > 1 ? 2 : 1;
  const int rows = (static_cast<int>(panels.size()) + columns - 1) / columns;
  std::vector<std::string> blocks;
  std::string plots;
  for (const Panel& panel : panels) plots += panel_script(panel, blocks);
  return fmt::format(
      "set encoding utf8\nset terminal {} noenhanced\n{}set grid lc rgb '#dddddd' lt 1\n"
      "set errorbars 0.5\nset pointintervalbox 0\nset key {} Left reverse samplen 2\n"
      "set multiplot layout {},{}\n{}unset multiplot\n",
      terminal(format, columns, rows), fmt::join(blocks, ""),
      columns == 1 ? "outside right top" : "below", rows, columns, plots);
}

}  // namespace

std::string draw(const std::vector<Panel>& panels, const std::string& format) {
  auto figure = filter_through({"gnuplot", "--default-settings", "/dev/stdin"},
                               gnuplot_script(panels, format));
  if (!figure || figure->empty()) {
    throw Error("gnuplot failed, as it says above",
                "it needs version 5.4 or later, and for PDF and PNG its cairo terminals");
  }
  // XML forbids this in text, and gnuplot lets it through.
  for (std::size_t at = 0; format == "svg" && (at = figure->find("]]>", at)) != std::string::npos;)
    figure->replace(at, 3, "]]&gt;");
  return *figure;
}

}  // namespace robin
