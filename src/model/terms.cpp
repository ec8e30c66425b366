#include "model/terms.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace robin {
namespace {

double shifted_fugacity(const Chain& edge, int shift) {
  return static_cast<double>(edge.fugacity(edge.alpha() + shift * edge.lambda()));
}

LinkTerms zero_operator(const Chain& chain, int nodes) {
  require_words(chain.seam(), nodes);
  // With two edges, a seam is no more than a shift of α.
  const int width = chain.has_two_edges() ? 0 : chain.seam().width;
  const auto fugacity = [&](int shift) {
    return shifted_fugacity(chain, shift + width - chain.seam().width);
  };
  LinkTerms terms;
  terms.nodes = nodes;
  terms.seam_width = width;
  terms.defects = chain.seam().defects;
  terms.magnetization = chain.seam().magnetization(nodes);
  terms.beta = static_cast<double>(chain.beta());
  terms.beta1 = fugacity(0);
  terms.beta2 = fugacity(-1);
  terms.robin_loop = fugacity(-width - 1);
  for (int k = 0; k <= std::min(width, nodes); ++k) {
    terms.phi[k] = (k % 2 == 0 ? 1 : -1) * (k < width ? fugacity(k - width) : 1);
  }
  if (!chain.has_two_edges()) return terms;
  const Chain left = chain.left_edge();
  terms.left = {shifted_fugacity(left, -left.seam().width),
                shifted_fugacity(left, -left.seam().width - 1), chain.sector().left->beta12};
  return terms;
}

}  // namespace

void require_words(const Seam& seam, int nodes) {
  seam.require_states(nodes);
  if (nodes <= kMaxNodes) return;
  throw InvalidInput(
      "N",
      fmt::format("N = {} is more than the {} nodes that a link state holds", nodes, kMaxNodes),
      "take a smaller N" + (seam.has_two_edges ? ""
                                               : ", or " + mention("engine", "bethe") +
                                                     " for the ground-state energy"));
}

LinkTerms hamiltonian_terms(const Chain& chain, int nodes) {
  LinkTerms terms = zero_operator(chain, nodes);
  terms.bonds = low_bits(nodes - 1);
  terms.bond_weight = -1;
  terms.robin_weight = static_cast<double>(-1 / chain.gamma(0));
  if (chain.has_two_edges())
    terms.left.weight = static_cast<double>(-1 / chain.left_edge().gamma(0));
  return terms;
}

LinkTerms bond_terms(const Chain& chain, int nodes, int j) {
  LinkTerms terms = zero_operator(chain, nodes);
  if (j < 1 || j >= nodes) {
    throw InvalidInput("operator", fmt::format("there is no e_{} on {} nodes", j, nodes),
                       "j runs from 1 to N - 1");
  }
  terms.bonds = bit(j - 1);
  terms.bond_weight = 1;
  return terms;
}

LinkTerms robin_terms(const Chain& chain, int nodes) {
  LinkTerms terms = zero_operator(chain, nodes);
  terms.robin_weight = 1;
  return terms;
}

LinkTerms left_robin_terms(const Chain& chain, int nodes) {
  if (!chain.has_two_edges())
    throw InvalidInput("operator", "there is no f0 with one Robin edge",
                       "add a second, as with " + mention("beta12", "1"));
  LinkTerms terms = zero_operator(chain, nodes);
  terms.left.weight = 1;
  return terms;
}

LinkTerms balanced(LinkTerms terms, const Chain& chain) {
  terms.balance = static_cast<double>(std::cos(chain.lambda() / 2));
  return terms;
}

SpinTerms spin_terms(const Chain& chain, int nodes) {
  require_one_edge(chain.sector(), "the spin form", "no symmetric form is known for two");
  chain.seam().require_states(nodes);
  const Real sine = std::sin(chain.lambda());
  return {nodes, chain.seam().words(nodes).ones(), static_cast<double>(-std::cos(chain.lambda())),
          static_cast<double>(-sine / std::tan(chain.x1())),
          static_cast<double>(sine / std::tan(chain.x2()))};
}

}  // namespace robin
