// The sizes of one sector, each grown from a smaller one and solved on all threads.
#pragma once

#include <map>
#include <memory>

#include "bethe/grades.hpp"
#include "model/chain.hpp"

namespace robin {

/// The rungs of the ladder start at the smallest size of a parity, and rise by about a quarter
/// each.
inline int next_rung(int nodes) { return nodes + std::max(2, nodes / 8 * 2); }

/// A rung just below a size would only repeat it.
inline bool is_well_below(int rung, int nodes) { return rung <= 0.9 * nodes; }

/// A size always grows from the rung below it. So its levels, and their digits, do not depend on
/// which sizes were asked for before, nor on the number of threads.
class Ladder {
 public:
  Ladder(const Boundary& boundary, int levels)
      : boundary_(&boundary), levels_(levels), fewest_roots_(fewest_roots_to_grow(levels)) {}

  /// From now on, only so many of its levels, or more than before.
  void want(int levels);
  /// Finished. If there are threads to spare, some of the sizes `ahead` are solved beside it.
  const GradeSearch& climb_to(int nodes, std::span<const int> ahead, const Options& options);

 private:
  /// 0 if the size is too small to be grown.
  int rung_below(int nodes) const;
  bool is_finished(int nodes) const;
  GradeSearch& search_at(int nodes);
  void finish(int nodes, std::span<const int> ahead, const Options& options);

  const Boundary* boundary_;
  int levels_;
  int fewest_roots_;  // of a rung
  std::map<int, std::shared_ptr<GradeSearch>> searches_;
};

}  // namespace robin
