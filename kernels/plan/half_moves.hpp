// What a generator does to one half of a link state, as a table over that half's patterns.
#pragma once

#include <compare>
#include <span>

#include "kernels/pattern.hpp"
#include "kernels/plan/plan_builder.hpp"

namespace robin {

/// Nodes and lines are counted from 0, from the outer end of the half towards the cut.
struct HalfMove {
  enum Kind {
    kKeep,
    kReconnect,      // the bond at node `at`, unless it is a small arc or two lines
    kIfNeighbours,   // only if lines `at` and `at` + 1 are neighbours, on one of `bonds`
    kIfLine,         // only if node `at` is a line
    kCutArc,         // only if node `at` ends an arc, which is cut
    kAddOuterArc,    // two more nodes, joined by an arc
    kStripOuterArc,  // only if the two outer nodes are an arc, which is removed
  };
  Kind kind = kKeep;
  int at = 0;
  int join = -1;   // afterwards, join this line and the next
  Word bonds = 0;  // bit j: the bond on nodes j and j + 1

  HalfMove then_join(int line) const { return {kind, at, line, bonds}; }
  auto operator<=>(const HalfMove&) const = default;
};

/// The patterns of a half with a given number of lines, in the order of their rank.
class HalfPatterns {
 public:
  HalfPatterns(int nodes, int lines, int threads = 1);

  int size() const { return static_cast<int>(patterns_.size()); }
  /// With `bonds`, an image that a bond makes has the weight of that bond.
  HalfMap tabulate(HalfMove move, std::span<const double> bonds = {}) const;
  /// Adds `weight` to each pattern's entry for each small arc that it has on one of `bonds`.
  void add_loops(Word bonds, double weight, std::vector<double>& diagonal) const;

 private:
  int nodes_;
  int threads_;
  std::vector<Pattern> patterns_;
};

}  // namespace robin
