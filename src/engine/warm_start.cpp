// The ground state of N nodes is close to that of N − 2 with an arc at the free edge. A short
// filter gives the smaller one well enough, for a few percent of the solve. Its converged vector is
// no better a start, and would make the digits of a size depend on what was solved before it.
#include "engine/warm_start.hpp"

#include <array>

#include "engine/pilot.hpp"
#include "model/terms.hpp"
#include "solver/filter.hpp"

namespace robin {
namespace {

constexpr Index kFewestWarmStates = 5000;
constexpr double kWarmGain = 2.5;
constexpr Noise kNearlyFlat{0, 1e3};

}  // namespace

bool has_warm_start(const Chain& chain, const LinkLayout& layout) {
  return !chain.kind().has_left_links && layout.left_nodes() >= 2 &&
         chain.boundary().dimension(layout.nodes() - 2) >= kFewestWarmStates;
}

void grow_ground_state(const Chain& chain, const LinkLayout& layout, VectorSide side,
                       const Problem& problem, Backend& backend, Basis room) {
  const int nodes = layout.nodes();
  const LinkTerms terms = balanced(hamiltonian_terms(chain, nodes - 2), chain);
  const LinkLayout smaller(terms, layout.left_nodes() - 2);
  const Interval levels = rescaled(exact_energies(chain), *problem.prior.guess, nodes, nodes - 2);
  const Interval damped{levels.high, std::max(problem.prior.bounds->high, levels.high) + 1};
  const Filter filter = Filter::with_gain({&damped, 1}, levels.low, kWarmGain, levels.low);

  const Basis v = backend.reuse(room.first(3), smaller.size());
  backend.fill(v[0], kNearlyFlat);
  filter.apply(*backend.load(plan_for(side, terms, smaller, backend.threads())), v[0], v[1], v[2],
               [] {});
  backend.load(outer_arc_plan(layout, smaller))->apply(v[1], room[3]);
  backend.reuse(room.first(3), room.size);
  if (side == VectorSide::kRight)
    return backend.combine(room.slice(3, 1), std::array{1.0}, 0, room[0]);
  // A left vector takes the arc in as a cap, which is what e₁ transposed makes of it.
  backend.load(link_plan(balanced(link_terms(chain, nodes, bond_generator(1)), chain), layout))
      ->apply(room[3], room[0]);
}

}  // namespace robin
