// A link state with its seam put back, as the paper draws it.
#pragma once

#include <string>
#include <vector>

#include "kernels/word.hpp"
#include "model/chain.hpp"

namespace robin {

struct Diagram {
  Diagram(const Seam& seam, int bulk_nodes, Word word);

  static constexpr int kDefect = -1;
  static constexpr int kBoundary = -2;

  int nodes;
  /// For each of the N + w nodes, the node at the other end of its arc, or one of the above.
  std::vector<int> partners;

  /// The bulk nodes: ( and ) an arc, | a defect, b a boundary link, s a line into the seam.
  std::string notation() const;
  /// How high the arc or boundary link from each node must rise to clear those below it; 0 for
  /// defects and for the right ends of arcs.
  std::vector<int> heights() const;
};

}  // namespace robin
