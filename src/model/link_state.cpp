#include "model/link_state.hpp"

#include "kernels/link_terms.hpp"
#include "kernels/ranking.hpp"

namespace robin {

void find_partners(const WordSet& words, Seam seam, Word word, std::int8_t* partners) {
  const Pattern pattern = pattern_of(word, words.nodes);
  const LineRoles roles = line_roles(count_bits(pattern.lines), seam.width, seam.defects);
  const int left_links = words.left_links(word, pattern);
  std::array<std::int8_t, kMaxNodes> open{};
  for (int node = 0, line = 0, depth = 0; node < words.nodes; ++node) {
    if (has(pattern.lines, node)) {
      partners[node] = static_cast<std::int8_t>(kind_of_line(roles, left_links, line++));
    } else if (has(pattern.opens, node)) {
      open[depth++] = static_cast<std::int8_t>(node);
    } else {
      partners[node] = open[--depth];
      partners[open[depth]] = static_cast<std::int8_t>(node);
    }
  }
}

LinkState link_state(const Boundary& boundary, int nodes, Word word) {
  const WordSet words = boundary.words(nodes);
  std::vector<std::int8_t> bulk(nodes);
  find_partners(words, boundary.seam(), word, bulk.data());
  LinkState state{words.rank_of(kBinomials, word), word, "", {bulk.begin(), bulk.end()}};
  for (int node = 0; node < nodes; ++node) state.pattern += sign_of(node, bulk[node]);
  state.partners.resize(nodes + boundary.seam().width, LinkState::kDefect);
  for (int node = nodes - 1, in_seam = nodes; node >= 0; --node) {
    if (bulk[node] != LinkState::kSeam) continue;
    state.partners[node] = in_seam;
    state.partners[in_seam++] = node;
  }
  return state;
}

}  // namespace robin
