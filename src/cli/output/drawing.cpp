#include "cli/output/drawing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace robin::cli {
namespace {

constexpr int kNodeSpacing = 20;
constexpr int kLevelSpacing = 11;

std::string svg_paths(const Diagram& diagram, int height) {
  const auto size = static_cast<int>(diagram.partners.size());
  const auto x = [](int node) { return kNodeSpacing * node + kNodeSpacing / 2; };
  const std::vector<int> heights = diagram.heights();
  std::string links;
  for (int node = 0; node < size; ++node) {
    const int other = diagram.partners[node];
    const int rise = kLevelSpacing * heights[node];
    if (other == Diagram::kDefect) {
      links += fmt::format("M{} 0V{}", x(node), -height);
    } else if (other == Diagram::kBoundary) {
      links += fmt::format("M{} 0A{} {} 0 0 1 {} {}", x(node), kNodeSpacing * size - x(node), rise,
                           kNodeSpacing * size, -rise);
    } else if (other > node) {
      links +=
          fmt::format("M{} 0A{} {} 0 0 1 {} 0", x(node), (x(other) - x(node)) / 2, rise, x(other));
    }
  }
  return fmt::format(
      R"(<path d="M0 0H{0}V{1}" stroke="#888"/><path d="M{2} 4V{1}" stroke="#888" stroke-dasharray="3"/>)"
      R"(<path d="{3}" stroke="#0072b2" stroke-width="2"/>)",
      kNodeSpacing * size, -height, kNodeSpacing * diagram.nodes, links);
}

}  // namespace

std::vector<std::string> draw_in_text(const Diagram& diagram) {
  const auto size = static_cast<int>(diagram.partners.size());
  const std::vector<int> heights = diagram.heights();
  const int top = std::max(1, std::ranges::max(heights));
  const int edge = 2 * size;
  // [height][position], with a node at every even position.
  std::vector<std::vector<std::string>> grid(top + 1, std::vector<std::string>(edge + 1, " "));
  for (int level = 0; level <= top; ++level) {
    if (diagram.nodes < size) grid[level][2 * diagram.nodes - 1] = "┊";
    grid[level][edge] = "┃";
  }
  for (int node = 0; node < size; ++node) {
    const int other = diagram.partners[node];
    const int at = 2 * node;
    grid[0][at] = node < diagram.nodes ? "●" : "○";
    const int rise =
        other == Diagram::kDefect ? top + 1 : heights[other >= 0 ? std::min(node, other) : node];
    for (int level = 1; level < rise; ++level) grid[level][at] = "│";
    if (heights[node] == 0) continue;
    const int end = other == Diagram::kBoundary ? edge : 2 * other;
    std::fill(grid[rise].begin() + at, grid[rise].begin() + end, "─");
    grid[rise][at] = "╭";
    grid[rise][end] = end == edge ? "┨" : "╮";
  }
  std::vector<std::string> lines;
  for (int level = top; level >= 0; --level) {
    lines.push_back(std::accumulate(grid[level].begin(), grid[level].end(), std::string()));
  }
  return lines;
}

std::string draw_in_svg(const std::vector<Diagram>& diagrams) {
  int height = 2 * kLevelSpacing;
  for (const Diagram& diagram : diagrams) {
    height = std::max(height, kLevelSpacing * (1 + std::ranges::max(diagram.heights())));
  }
  const auto count = static_cast<int>(diagrams.size());
  const int cell_width = kNodeSpacing * (static_cast<int>(diagrams[0].partners.size()) + 2);
  const int cell_height = height + 40;
  const int columns = std::clamp(900 / cell_width, 1, count);
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" fill="none" font-family="sans-serif" font-size="12">)"
      "\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
      columns * cell_width, divide_up(count, columns) * cell_height);
  for (int i = 0; i < count; ++i) {
    svg += fmt::format(
        "<g transform=\"translate({} {})\">{}<text y=\"18\" fill=\"#333\">{}</text></g>\n",
        i % columns * cell_width + kNodeSpacing, i / columns * cell_height + height + 10,
        svg_paths(diagrams[i], height), i);
  }
  return svg + "</svg>\n";
}

}  // namespace robin::cli
