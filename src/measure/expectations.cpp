#include "measure/expectations.hpp"

#include "model/terms.hpp"

namespace robin {
namespace {

/// The columns that share one energy.
struct Copies {
  int first;
  int count;
};

Copies copies_of(const PairedVectors& pair, int level) {
  const int first = pair.found.first_copy_of(level);
  const auto& repetition = pair.found.levels[level].repetition;
  const auto columns = static_cast<int>(pair.right.columns().size());
  return {first, std::min(repetition ? repetition->multiplicity : 1, columns - first)};
}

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

/// The trace over the copies does not depend on their basis, even within a Jordan cell. The factors
/// of a column cancel between its two sides, and (a′ − ib′)/2 is dual to a + ib.
Complex mean_over(Copies copies, const PairedVectors& pair, const Matrix& elements) {
  Complex trace = 0;
  for (const BasisColumn& column :
       std::span(pair.right.columns()).subspan(copies.first, copies.count)) {
    const int a = column.real_part;
    const int b = column.imaginary_part.value_or(a);
    trace +=
        Complex(elements(a, a) + elements(b, b), column.sign * (elements(a, b) - elements(b, a))) /
        2.0;
  }
  return trace / static_cast<double>(copies.count);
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
      const Complex value = mean_over(copies_of(pair, level), pair, elements);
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
    const Eigenvalue& own = pair.found.levels[level];
    all[level].multiplicity = copies_of(pair, level).count;
    // Both vectors have an error. A mean that lacks a copy depends on the basis, and means nothing.
    const bool is_whole =
        !own.repetition || own.repetition->multiplicity == all[level].multiplicity;
    all[level].error = is_whole ? 2 * largest_norm * pair.error_of(own) : largest_norm;
  }
  return all;
}

}  // namespace robin
