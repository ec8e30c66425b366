#include "model/real_boundary.hpp"

#include <algorithm>

#include "model/terms.hpp"

namespace robin {

std::vector<SpinChain> RealBoundary::enclosing_forms(int nodes) const {
  require_states(nodes);
  std::vector<SpinChain> forms;
  for (const RobinPart& part : robin_parts()) {
    const auto whole = boundary_of(part.whole);
    if (whole->has_states(nodes)) forms.push_back(whole->spin_form(nodes));
  }
  return forms;
}

SpectrumBounds RealBoundary::bounds(int nodes, int /*failed*/) const {
  const std::vector<SpinChain> forms = enclosing_forms(nodes);
  SpectrumBounds all = spectrum_bounds(forms[0].terms());
  for (const SpinChain& form : std::span(forms).subspan(1)) {
    const Interval range = spectrum_bounds(form.terms()).range;
    all.range = {std::min(all.range.low, range.low), std::max(all.range.high, range.high)};
    all.bands.clear();
  }
  return all;
}

// Not with a huge field, or in an oblique basis.
bool RealBoundary::suits_floats(int nodes) const {
  return spectrum_bands(enclosing_forms(nodes)[0].terms()).empty() && !may_hide_ground_state(nodes);
}

bool RealBoundary::may_hide_ground_state(int nodes) const {
  if (edges().empty()) return false;
  return !has_isolated_ground_state(enclosing_forms(nodes)[0].terms()) ||
         edge_norm(balanced(hamiltonian_terms(*this, nodes), edges()[0])) > 2 * nodes;
}

// A bound, by Hellmann and Feynman in the spin form, where each field multiplies an occupation n.
Real RealBoundary::sensitivity(int nodes, Real energy) const {
  const RobinEdge edge = boundary_of(robin_parts()[0].whole)->edges()[0];
  const Real lambda = edge.lambda();
  const Real sine = std::sin(lambda);
  const Real first = -sine / std::tan(edge.x1());
  const Real last = sine / std::tan(edge.x2());
  const auto end = [&](Real x, Real slip, Real field, Real other_field) {
    // If every state with this node occupied lies `excess` above the level, ⟨n⟩ ≤ 1/excess².
    const Real excess = field + std::min<Real>(0, other_field) - 2 * nodes - energy;
    const Real occupation = excess > 1 ? 1 / (excess * excess) : 1;
    return occupation *
           (slip * sine / std::pow(std::sin(x), 2) + lambda * std::abs(field / std::tan(lambda)));
  };
  const Real xi = std::abs(edge.xi());
  return lambda * sine * (nodes - 1) +
         end(edge.x1(), xi + (edge.seam_width() + 1) * lambda, first, last) +
         end(edge.x2(), xi + std::abs(edge.alpha()), last, first);
}

}  // namespace robin
