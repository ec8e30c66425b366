#include "engine/spin_vectors.hpp"

#include "kernels/ranking.hpp"
#include "solver/dense.hpp"
#include "vectors/eigenvectors.hpp"

namespace robin {
namespace {

/// Turns the subspace at the start of the room into the eigenvectors of the reported levels.
VectorSet diagonalise(const Problem& problem, const Solution& solution) {
  const auto count = static_cast<int>(solution.found.levels.size());
  const Matrix& projected = solution.subspace.projected;
  const std::vector<EigenPair> pairs = eigenpairs(projected, Order::kAscending, true);
  std::vector<double> rotation;
  for (const EigenPair& pair : std::span(pairs).first(count))
    rotation.insert(rotation.end(), pair.vector.begin(), pair.vector.end());
  problem.backend->rotate(problem.room.first(projected.rows), rotation, count);
  return problem.room.first(count);
}

}  // namespace

void SpinVectors::for_each_row(const std::function<void(Span)>& visit) const {
  const int cut = layout_.left_nodes();
  for (Index rank = 0; rank < kBinomials.choose(terms_.nodes, terms_.ones);) {
    const Word first = unrank_word(kBinomials, rank, terms_.nodes, terms_.ones);
    const Index length = kBinomials.choose(cut, count_bits(first & low_bits(cut)));
    visit({layout_.index_of(first), length});
    rank += length;
  }
}

std::vector<double> SpinVectors::as_the_solver_has(std::span<const double> x) const {
  std::vector<double> blocked(x.size());
  for_each_row([&](Span row) {
    std::ranges::copy(x.first(row.size), blocked.begin() + row.first);
    x = x.subspan(row.size);
  });
  return blocked;
}

void SpinVectors::read(Backend& backend, Vector x,
                       const std::function<void(std::span<double>)>& take) const {
  std::vector<Span> rows;
  std::vector<double> values;
  Span batch;  // among the words
  for_each_row([&](Span row) {
    rows.push_back(row);
    batch.size += row.size;
    if (batch.size < kReadBatch && batch.end() < x.size) return;
    values.resize(batch.size);
    backend.gather(x, rows, values);
    take(values);
    rows.clear();
    batch = {batch.end(), 0};
  });
}

void SpinVectors::hand_out(const Problem& problem, const Solution& solution,
                           const VectorRequest& request) const {
  Backend& backend = *problem.backend;
  const VectorSet vectors = diagonalise(problem, solution);
  const Vector rest = backend.reuse(problem.room.slice(vectors.count, 1), vectors.size)[0];
  std::vector<BasisColumn> columns;
  std::vector<double> errors;
  for (int j = 0; j < vectors.count; ++j) {
    const auto energy = static_cast<double>(solution.found.levels[j].real());
    problem.op->step({1, -energy, 0}, vectors[j], rest, rest);
    errors.push_back(std::sqrt(backend.dots(vectors.first(0), rest)[0]));
    LeadingComponent leader;
    read(backend, vectors[j], [&](std::span<double> part) { leader.observe(part); });
    columns.push_back({.value = energy, .real_part = j, .factor = leader.sign()});
  }
  request.on_description(describe_basis(columns, errors));
  for (const VectorSide side : {VectorSide::kRight, VectorSide::kLeft}) {
    if (request.only != VectorSide::kBoth && request.only.value_or(VectorSide::kLeft) != side)
      continue;
    for (const BasisColumn& column : columns) {
      read(backend, vectors[column.real_part], [&](std::span<double> part) {
        for (double& x : part) x *= column.factor.real();
        request.on_part(side, part);
      });
    }
  }
}

}  // namespace robin
