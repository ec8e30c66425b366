#include "scan/gnuplot.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "io/atomic_file.hpp"
#include "io/parse.hpp"
#include "io/process.hpp"
#include "robin/errors.hpp"

namespace robin {
namespace {

constexpr std::array kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
                              "#56b4e9", "#6a3d9a", "#555555", "#8c510a", "#b2182b"};

std::string label_literal(const std::string& label) {
  std::string text = "\"";
  for (const unsigned char byte : label) {
    // gnuplot takes four digits after a leading zero, and otherwise three.
    text += fmt::format(fmt::runtime(byte < 0100 ? "\\{:04o}" : "\\{:03o}"),
                        byte < ' ' ? unsigned{' '} : byte);
  }
  return text + '"';
}

std::string terminal(const std::string& extension, int columns, int rows) {
  const int width = columns == 1 ? 900 : 620 * columns;
  const int height = columns == 1 ? 600 : 440 * rows;
  if (extension == ".svg")
    return fmt::format("svg size {},{} font 'sans,14' background 'white'", width, height);
  if (extension == ".png") return fmt::format("pngcairo size {},{} font 'sans,11'", width, height);
  if (extension == ".pdf")
    return fmt::format("pdfcairo size {}in,{}in font 'sans,14'", width / 100.0, height / 100.0);
  throw InvalidInput(
      fmt::format("cannot draw a '{}' file; end the name in .svg, .pdf or .png", extension));
}

std::string panel_script(const Panel& panel) {
  constexpr std::array kStyles{"1:2 with lines lw 1.6", "1:2 with lines dt 2",
                               "1:2:3 with yerrorbars pt 7 ps 0.8",
                               "1:2 with linespoints pt 7 ps 0.6"};
  std::vector<std::string> clauses;
  std::string data;
  for (const Series& series : panel.series) {
    if (series.points.empty()) continue;
    clauses.push_back(fmt::format("'-' using {} lc rgb '{}' title {}", kStyles[series.style],
                                  kColours[series.colour % kColours.size()],
                                  label_literal(series.label)));
    for (const PlotPoint& point : series.points) {
      data +=
          std::isfinite(point.y) ? fmt::format("{} {} {}\n", point.x, point.y, point.error) : "\n";
    }
    data += "e\n";
  }
  return fmt::format(
      "set title {}\nset xlabel {}\nset ylabel {}\n{}\nplot {}\n{}", label_literal(panel.title),
      label_literal(panel.x_label), label_literal(panel.y_label),
      panel.y_range ? fmt::format("set yrange [{}:{}]", panel.y_range->first, panel.y_range->second)
                    : "set autoscale y",
      fmt::join(clauses, ", "), data);
}

}  // namespace

std::string gnuplot_script(const std::vector<Panel>& panels, const std::string& extension) {
  const int columns = panels.size() > 1 ? 2 : 1;
  const int rows = (static_cast<int>(panels.size()) + columns - 1) / columns;
  std::string script = fmt::format(
      "set encoding utf8\nset terminal {} noenhanced\nset grid lc rgb '#dddddd' lt 1\nset bars "
      "0.5\n"
      "set pointintervalbox 0\nset key {} Left reverse samplen 2\nset multiplot layout {},{}\n",
      terminal(extension, columns, rows), columns == 1 ? "outside right top" : "below", rows,
      columns);
  for (const Panel& panel : panels) script += panel_script(panel);
  return script + "unset multiplot\n";
}

void draw(const std::vector<Panel>& panels, const std::filesystem::path& path) {
  const std::string script = gnuplot_script(panels, plain_text(path.extension().string()));
  const ScratchFile input(script);
  AtomicFile output(path);
  if (Process({"gnuplot", "--default-settings", "/dev/stdin"},
              {input.descriptor(), output.descriptor()})
          .wait() != 0) {
    throw Error(
        "gnuplot failed, as it says above; it needs version 5, with the svg and cairo terminals");
  }
  output.commit();
}

}  // namespace robin
