#include "model/terms.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/dense.hpp"

namespace robin {
namespace {

void require_generator(Generator generator, const BoundaryKind& kind) {
  if (generator.kind == Generator::kRightEdge)
    require(kind, &BoundaryKind::has_field, "operator", "F", "take H or a generator such as e1");
  if (generator.kind == Generator::kLeftEdge) {
    require(kind, &BoundaryKind::has_left_links, "operator", "f0",
            "add a left edge, as with " + mention("beta12", "1"));
  }
}

/// Its place in `LinkTerms::weights`.
int position_of(Generator generator, int nodes) {
  if (generator.kind != Generator::kBond) return generator.kind == Generator::kLeftEdge ? 0 : nodes;
  if (generator.bond >= 1 && generator.bond < nodes) return generator.bond;
  throw InvalidInput("operator", fmt::format("there is no e_{} on {} nodes", generator.bond, nodes),
                     "j runs from 1 to N - 1");
}

}  // namespace

void require_words(const Boundary& boundary, int nodes, const Message& other_way) {
  boundary.require_states(nodes);
  if (nodes <= kMaxNodes) return;
  throw InvalidInput(
      "N",
      fmt::format("N = {} is more than the {} nodes that a link state holds", nodes, kMaxNodes),
      "take a smaller N" + other_way);
}

LinkTerms weighted(LinkTerms basis, const OperatorSum& sum) {
  for (const auto& [weight, generator] : sum.terms)
    basis.weights[position_of(generator, basis.nodes)] += weight;
  return basis;
}

LinkTerms link_terms(const Boundary& boundary, int nodes, const OperatorSum& sum) {
  require_words(boundary, nodes);
  for (const auto& term : sum.terms) require_generator(term.generator, boundary.kind());
  return weighted(boundary.generators(nodes), sum);
}

OperatorSum all_bonds(int nodes) {
  OperatorSum sum;
  for (int j = 1; j < nodes; ++j) sum = std::move(sum) + bond_generator(j);
  return sum;
}

OperatorSum hamiltonian_sum(const Boundary& boundary, int nodes) {
  require_words(boundary, nodes);
  OperatorSum sum = boundary.edge_terms();
  for (int j = 1; j < nodes; ++j) sum = std::move(sum) + -boundary.bond(j) * bond_generator(j);
  return sum;
}

LinkTerms hamiltonian_terms(const Boundary& boundary, int nodes) {
  return link_terms(boundary, nodes, hamiltonian_sum(boundary, nodes));
}

LinkTerms balanced(LinkTerms terms, const Bulk& bulk) {
  terms.balance = static_cast<double>(std::cos(bulk.lambda() / 2));
  return terms;
}

double edge_norm(const LinkTerms& terms) {
  double norm = 0;
  for (int lines = terms.fewest_lines(); lines <= terms.most_lines(); lines += 2) {
    double cuts = 0;
    if (lines < terms.nodes)
      terms.for_each_robin_join(lines, [&](int /*i*/, double weight) { cuts += std::abs(weight); });
    norm = std::max({norm, cuts, lines > 0 ? std::abs(terms.robin_on_line(lines, 0).weight) : 0});
  }
  return norm +
         std::max(std::abs(terms.left_on_arc(0).weight), std::abs(terms.left_on_line(1).weight));
}

std::vector<Complex> all_levels(const LinkTerms& terms) {
  const auto size = static_cast<int>(terms.size(kBinomials));
  Matrix matrix(size, size);
  for (int j = 0; j < size; ++j) {
    for_each_image(terms, terms.word_at(kBinomials, j), [&](Word image, double weight) {
      matrix(static_cast<int>(terms.rank_of(kBinomials, image)), j) += weight;
    });
  }
  return eigenvalues(matrix, Order::kAscending, false);
}

// Apart from the cuts that `edge_norm` counts, a generator maps a state to one other, with the
// weight 1 or that of a loop.
double norm_bound(const LinkTerms& terms) {
  const auto [left1, left2, beta12] = terms.left;
  double loop = 1;
  for (const double weight : {terms.beta, terms.beta1, terms.beta2, left1, left2, beta12})
    loop = std::max(loop, std::abs(weight));
  double norm = edge_norm(terms);
  for (const double weight : terms.weights) norm += loop * std::abs(weight);
  return norm;
}

}  // namespace robin
