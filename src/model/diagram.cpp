#include "model/diagram.hpp"

#include <algorithm>

#include "kernels/link_terms.hpp"

namespace robin {

Diagram::Diagram(const Seam& seam, int bulk_nodes, Word word)
    : nodes(bulk_nodes), partners(bulk_nodes + seam.width, kDefect) {
  const Pattern pattern = pattern_of(word, nodes);
  const int lines = count_bits(pattern.lines);
  const LineRoles roles = line_roles(lines, seam.width, seam.defects);
  for (int node = 0, line = 0; node < nodes; ++node) {
    if (!has(pattern.lines, node)) {
      partners[node] = partner(pattern, node);
      continue;
    }
    const int to_the_right = lines - ++line;
    if (to_the_right < roles.seam_lines) {
      partners[node] = nodes + to_the_right;
      partners[nodes + to_the_right] = node;
    } else if (line > roles.defects) {
      partners[node] = kBoundary;
    }
  }
}

std::string Diagram::notation() const {
  std::string text;
  for (int node = 0; node < nodes; ++node) {
    const int other = partners[node];
    if (other < 0) {
      text += other == kDefect ? '|' : 'b';
    } else {
      text += other >= nodes ? 's' : (other > node ? '(' : ')');
    }
  }
  return text;
}

std::vector<int> Diagram::heights() const {
  const auto size = static_cast<int>(partners.size());
  std::vector<int> result(size);
  for (int node = size - 1; node >= 0; --node) {
    const int end = partners[node] == kBoundary ? size : partners[node];
    if (end > node) result[node] = 1 + *std::max_element(&result[node], result.data() + end);
  }
  return result;
}

}  // namespace robin
