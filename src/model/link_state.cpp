#include "model/link_state.hpp"

#include "kernels/link_terms.hpp"
#include "kernels/ranking.hpp"

namespace robin {
namespace {

std::vector<int> partners_of(const Boundary& boundary, int nodes, Word word) {
  const auto [width, defects] = boundary.seam();
  std::vector<int> partners(nodes + width, LinkState::kDefect);
  const Pattern pattern = pattern_of(word, nodes);
  const int lines = count_bits(pattern.lines);
  const LineRoles roles = line_roles(lines, width, defects);
  const int left_links = boundary.words(nodes).left_links(word, pattern);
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
      partners[node] = line <= left_links ? LinkState::kLeftBoundary : LinkState::kBoundary;
    }
  }
  return partners;
}

}  // namespace

LinkState link_state(const Boundary& boundary, int nodes, Word word) {
  LinkState state{boundary.words(nodes).rank_of(kBinomials, word), word, "",
                  partners_of(boundary, nodes, word)};
  for (int node = 0; node < nodes; ++node) {
    const int other = state.partners[node];
    if (other < 0) {
      state.pattern +=
          other == LinkState::kDefect ? '|' : (other == LinkState::kBoundary ? 'b' : 'l');
    } else {
      state.pattern += other >= nodes ? 's' : (other > node ? '(' : ')');
    }
  }
  return state;
}

}  // namespace robin
