#include "output/drawing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace robin::front {
namespace {

constexpr int kNodeSpacing = 20;
constexpr int kLevelSpacing = 11;

int nodes_of(const LinkState& state) { return static_cast<int>(state.pattern.size()); }

/// How high the arc or boundary link from each node must rise to clear those below it; 0 for
/// defects and for the right ends of arcs.
std::vector<int> heights_of(const LinkState& state) {
  const auto size = static_cast<int>(state.partners.size());
  std::vector<int> heights(size);
  for (int node = size - 1; node >= 0; --node) {
    const int end = state.partners[node] == LinkState::kBoundary ? size : state.partners[node];
    if (end > node) heights[node] = 1 + *std::max_element(&heights[node], heights.data() + end);
  }
  for (int node = 0; node < size; ++node) {
    if (state.partners[node] == LinkState::kLeftBoundary)
      heights[node] = 1 + *std::max_element(heights.begin(), heights.begin() + node + 1);
  }
  return heights;
}

std::string svg_paths(const LinkState& state, int height, bool with_left_wall) {
  const auto size = static_cast<int>(state.partners.size());
  const auto x = [](int node) { return kNodeSpacing * node + kNodeSpacing / 2; };
  const std::vector<int> heights = heights_of(state);
  std::string links;
  for (int node = 0; node < size; ++node) {
    const int other = state.partners[node];
    const int rise = kLevelSpacing * heights[node];
    if (other == LinkState::kDefect) {
      links += fmt::format("M{} 0V{}", x(node), -height);
    } else if (other == LinkState::kBoundary) {
      links += fmt::format("M{} 0A{} {} 0 0 1 {} {}", x(node), kNodeSpacing * size - x(node), rise,
                           kNodeSpacing * size, -rise);
    } else if (other == LinkState::kLeftBoundary) {
      links += fmt::format("M{0} 0A{0} {1} 0 0 0 0 {2}", x(node), rise, -rise);
    } else if (other > node) {
      links +=
          fmt::format("M{} 0A{} {} 0 0 1 {} 0", x(node), (x(other) - x(node)) / 2, rise, x(other));
    }
  }
  return fmt::format(
      R"(<path d="M0 {4}V0H{0}V{1}" stroke="#888"/><path d="M{2} 4V{1}" stroke="#888" stroke-dasharray="3"/>)"
      R"(<path d="{3}" stroke="#0072b2" stroke-width="2"/>)",
      kNodeSpacing * size, -height, kNodeSpacing * nodes_of(state), links,
      with_left_wall ? -height : 0);
}

}  // namespace

std::vector<std::string> draw_in_text(const LinkState& state, bool with_left_wall) {
  const auto size = static_cast<int>(state.partners.size());
  const std::vector<int> heights = heights_of(state);
  const int top = std::max(1, std::ranges::max(heights));
  const int edge = 2 * size;
  // [height][position], with a node at every even position.
  std::vector<std::vector<std::string>> grid(top + 1, std::vector<std::string>(edge + 1, " "));
  std::vector<std::string> left_edge(top + 1, with_left_wall ? "┃ " : "");
  for (int level = 0; level <= top; ++level) {
    if (nodes_of(state) < size) grid[level][2 * nodes_of(state) - 1] = "┊";
    grid[level][edge] = "┃";
  }
  for (int node = 0; node < size; ++node) {
    const int other = state.partners[node];
    const int at = 2 * node;
    grid[0][at] = node < nodes_of(state) ? "●" : "○";
    const int rise =
        other == LinkState::kDefect ? top + 1 : heights[other >= 0 ? std::min(node, other) : node];
    for (int level = 1; level < rise; ++level) grid[level][at] = "│";
    if (heights[node] == 0) continue;
    if (other == LinkState::kLeftBoundary) {
      left_edge[rise] = "┠─";
      std::fill_n(grid[rise].begin(), at, "─");
      grid[rise][at] = "╮";
      continue;
    }
    const int end = other == LinkState::kBoundary ? edge : 2 * other;
    std::fill(grid[rise].begin() + at, grid[rise].begin() + end, "─");
    grid[rise][at] = "╭";
    grid[rise][end] = end == edge ? "┨" : "╮";
  }
  std::vector<std::string> lines;
  for (int level = top; level >= 0; --level) {
    lines.push_back(std::accumulate(grid[level].begin(), grid[level].end(), left_edge[level]));
  }
  return lines;
}

std::string draw_in_svg(const std::vector<LinkState>& states, bool with_left_wall) {
  int height = 2 * kLevelSpacing;
  for (const LinkState& state : states) {
    height = std::max(height, kLevelSpacing * (1 + std::ranges::max(heights_of(state))));
  }
  const auto count = static_cast<int>(states.size());
  const int cell_width = kNodeSpacing * (static_cast<int>(states[0].partners.size()) + 2);
  const int cell_height = height + 40;
  const int columns = std::clamp(900 / cell_width, 1, count);
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" fill="none" font-family="sans-serif" font-size="12">)"
      "\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
      columns * cell_width, (count + columns - 1) / columns * cell_height);
  for (int i = 0; i < count; ++i) {
    svg += fmt::format(
        "<g transform=\"translate({} {})\">{}<text y=\"18\" fill=\"#333\">{}</text></g>\n",
        i % columns * cell_width + kNodeSpacing, i / columns * cell_height + height + 10,
        svg_paths(states[i], height, with_left_wall), states[i].rank);
  }
  return svg + "</svg>\n";
}

}  // namespace robin::front
