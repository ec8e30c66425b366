// A boundary whose levels are all among those of some spin forms. Those are real and symmetric, so
// they say rigorously what the solver wants to know beforehand.
#pragma once

#include "model/boundary.hpp"

namespace robin {

/// Of one Robin edge, on the words of its sector.
inline SpinChain spin_chain_of(const RobinEdge& edge, const WordSet& words) {
  return {edge.lambda(), edge.x1(), edge.x2(), words.nodes, words.most_ones};
}

class RealBoundary : public Boundary {
 public:
  using Boundary::Boundary;

  bool has_real_spectrum() const final { return true; }
  bool has_robin_parts() const final { return true; }

  SpectrumBounds bounds(int nodes, int failed) const final;
  bool suits_floats(int nodes) const final;
  bool may_hide_ground_state(int nodes) const final;
  Real sensitivity(int nodes, Real energy) const final;

 private:
  /// That of each Robin part which has states on so many nodes.
  std::vector<SpinChain> enclosing_forms(int nodes) const;
};

}  // namespace robin
