#include "measure/expectations.hpp"

#include "model/terms.hpp"

namespace robin {
namespace {

/// A generator between the real parts of the left vectors and those of the right ones.
Matrix between_parts(const PairedVectors& pair, const OperatorSum& generator) {
  Backend& backend = pair.space.backend;
  const auto transpose = backend.load(pair.transposed_plan(generator));
  const VectorSet left = pair.left.parts();
  Matrix elements(left.count, left.count);
  for (int a = 0; a < left.count; ++a) {
    transpose->apply(left[a], pair.scratch[0]);
    const std::vector<double> row = backend.dots(pair.right.parts(), pair.scratch[0]);
    for (int b = 0; b < left.count; ++b) elements(a, b) = row[b];
  }
  return elements;
}

}  // namespace

std::vector<Expectations> expectations_of(const Chain& chain, const PairedVectors& pair) {
  const int nodes = pair.space.layout.nodes();
  const BoundaryKind& kind = chain.kind();
  std::vector<Expectations> all(pair.found.levels.size());
  double largest_norm = 2;  // that of e_j
  const auto measure = [&](const OperatorSum& generator, double weight_in_h, auto record) {
    const Matrix elements = between_parts(pair, generator);
    largest_norm = std::max(largest_norm, edge_norm(link_terms(chain, nodes, generator)));
    for (int level = 0; level < std::ssize(all); ++level) {
      Complex value = 0;
      for (const auto& [a, b, weight] : pair.mean_over_copies(level))
        value += weight * elements(a, b);
      record(all[level], value);
      all[level].energy += weight_in_h * value;
    }
  };
  const LinkTerms& h = pair.space.terms;
  for (int j = 1; j < nodes; ++j)
    measure(bond_generator(j), h.bond_weight(j - 1),
            [](Expectations& own, Complex value) { own.bonds.push_back(value); });
  if (kind.has_field)
    measure(right_generator(), h.robin_weight(),
            [](Expectations& own, Complex value) { own.right_edge = value; });
  if (kind.has_left_links)
    measure(left_generator(), h.left_weight(),
            [](Expectations& own, Complex value) { own.left_edge = value; });
  for (int level = 0; level < std::ssize(all); ++level) {
    all[level].multiplicity = static_cast<int>(pair.copies_of(level).size());
    all[level].error = pair.error_of_mean(level, largest_norm);
  }
  return all;
}

}  // namespace robin
