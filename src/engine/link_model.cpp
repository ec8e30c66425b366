#include "engine/link_model.hpp"

#include <future>

#include "engine/guide.hpp"
#include "engine/pilot.hpp"
#include "model/terms.hpp"

namespace robin {

SpectrumBounds LinkModel::bounds(int failed) const {
  if (hints.bounds) return hints.bounds(failed);
  const double norm = norm_bound(weighted(basis, hamiltonian));
  return {{-norm, norm}};
}

LinkModel link_model(const Chain& chain, int nodes) {
  const Boundary& boundary = chain.boundary();
  const OperatorSum hamiltonian = hamiltonian_sum(boundary, nodes);
  SpectrumHints hints{
      .is_real = boundary.has_real_spectrum(),
      .bounds = [&boundary, nodes](int failed) { return boundary.bounds(nodes, failed); },
      .suits_floats = boundary.suits_floats(nodes),
      .has_crowded_ground_state = boundary.has_crowded_ground_state(nodes),
      .level_spacing = static_cast<double>(kPi * chain.velocity() / nodes),
      // Solved at the first call, and then shared by the plan and the searches of both sides.
      .guide =
          [guide = std::async(std::launch::deferred, guide_for, std::cref(chain), nodes).share()] {
            return guide.get();
          },
      .top = [&chain, nodes](Interval bounds) { return top_of_spectrum(chain, nodes, bounds); },
      .pilot =
          [&chain, nodes](const SolveContext& context) {
            return guess_levels({context, chain, nodes});
          }};
  if (boundary.has_own_couplings()) {
    hints.pilot = nullptr;
    hints.vectors_for_floats = kFewestVectors;  // so that it reaches the sizes that a guide does
  }
  if (boundary.may_hide_ground_state(nodes)) {
    hints.variational_bound = [&chain, nodes](const SolveContext& context) {
      return variational_bound({context, chain, nodes});
    };
  }
  return {balanced(boundary.generators(nodes), chain), hamiltonian, hints};
}

}  // namespace robin
