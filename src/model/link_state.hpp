// A link state with its seam put back, as the paper draws it.
#pragma once

#include "kernels/word.hpp"
#include "model/boundary.hpp"
#include "robin/operators.hpp"

namespace robin {

/// One of the negative constants of `LinkState`, for a line that is counted from 0 and from the
/// left.
inline int kind_of_line(LineRoles roles, int left_links, int line) {
  if (line < left_links) return LinkState::kLeftBoundary;
  if (line < left_links + roles.defects) return LinkState::kDefect;
  return line < roles.defects + roles.boundary_links ? LinkState::kBoundary : LinkState::kSeam;
}

/// For each bulk node, the other end of its arc or its kind of line.
void find_partners(const WordSet& words, Seam seam, Word word, std::int8_t* partners);
/// As in `LinkState::pattern`.
inline char sign_of(int node, int partner) {
  return partner < 0 ? "|bls"[-1 - partner] : (partner > node ? '(' : ')');
}

LinkState link_state(const Boundary& boundary, int nodes, Word word);

}  // namespace robin
