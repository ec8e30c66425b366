#include "vectors/eigenvectors.hpp"

#include <cfloat>
#include <numeric>

#include "kernels/plan/link_plan.hpp"
#include "model/terms.hpp"
#include "solver/dense.hpp"

namespace robin {
namespace {

/// The residual up to which the relations of an eigenbasis count as holding.
constexpr double kAccurate = 1e-6;

/// Unlike std::max, this keeps a NaN.
double worse(double error, double other) {
  return std::isnan(other) ? other : std::max(error, other);
}

/// A chain of Hᵀ, read backwards, obeys the relation of left vectors with the same block.
void reverse_chains(std::vector<BasisColumn>& columns) {
  for (auto first = columns.begin(); first != columns.end();) {
    const auto last =
        std::find_if_not(first + 1, columns.end(), std::mem_fn(&BasisColumn::is_partner));
    std::reverse(first, last);
    std::swap(first->is_partner, last[-1].is_partner);
    first = last;
  }
}

/// The modulus of the factor that each part has in its columns.
std::vector<double> scales_of(const Eigenvectors& vectors) {
  std::vector<double> scales(vectors.parts().count);
  for (const BasisColumn& column : vectors.columns())
    scales[column.real_part] = scales[column.imaginary_part.value_or(column.real_part)] =
        std::abs(column.factor);
  return scales;
}

}  // namespace

Eigenvectors::Eigenvectors(VectorReader reader, VectorSide side, VectorSet parts,
                           std::vector<BasisColumn> columns)
    : side_(side), parts_(parts), columns_(std::move(columns)), reader_(std::move(reader)) {}

Eigenvectors Eigenvectors::from_subspace(VectorReader reader, VectorSide side,
                                         const InvariantSubspace& subspace, VectorSet room,
                                         int levels) {
  auto [parts, columns] = jordan_basis(subspace, levels);
  reader.backend().rotate(room.first(parts.rows), parts.data, parts.columns);
  if (side == VectorSide::kLeft) reverse_chains(columns);
  Eigenvectors vectors(std::move(reader), side, room.first(parts.columns), std::move(columns));
  vectors.normalise();
  return vectors;
}

// Whatever lies in the left invariant subspace of the same levels, and is dual to the right
// vectors, obeys the same block. So it needs no chains of its own, and repeated levels pair
// themselves. The balancing cancels between the two sides.
Eigenvectors Eigenvectors::dual_to(const Eigenvectors& right, VectorReader reader,
                                   const InvariantSubspace& subspace, VectorSet room) {
  Backend& backend = reader.backend();
  const int count = right.parts_.count;
  const VectorSet span = room.first(subspace.projected.rows);
  if (room.count <= count) {
    throw OutOfMemory("max-memory",
                      "a large Jordan cell has left no room for its left eigenvectors",
                      "allow more with " + mention("max-memory"));
  }
  Matrix overlaps(count, span.count);
  for (int j = 0; j < span.count; ++j)
    std::copy_n(backend.dots(right.parts_, span[j]).begin(), count, &overlaps(0, j));
  const Matrix matching = parts_matching(subspace, right.columns_);
  Matrix dual = product(matching, right_inverse(product(overlaps, matching)));
  // A subspace that is too small gives vectors all the same, whose pairing error then tells.
  for (int j = span.count; j < count; ++j) backend.fill(room[j], {});
  dual = dual.with_rows(std::max(span.count, count));
  backend.rotate(room.first(dual.rows), dual.data, count);

  // If a′ and b′ are dual to a and b, then (a′ − ib′)/2 is dual to a + ib.
  std::vector<BasisColumn> columns = right.columns_;
  for (BasisColumn& column : columns) {
    column.sign = -column.sign;
    column.factor = (column.imaginary_part ? 0.5 : 1) / column.factor;
  }
  return {std::move(reader), VectorSide::kLeft, room.first(count), std::move(columns)};
}

ComplexVector Eigenvectors::vector_of(const BasisColumn& column) const {
  ComplexVector x{parts_[column.real_part], {}, column.sign, column.factor};
  if (column.imaginary_part) x.imaginary = parts_[*column.imaginary_part];
  return x;
}

const BasisColumn* Eigenvectors::image_of(std::size_t j) const {
  if (side_ != VectorSide::kLeft) return columns_[j].is_partner ? &columns_[j - 1] : nullptr;
  return j + 1 < columns_.size() && columns_[j + 1].is_partner ? &columns_[j + 1] : nullptr;
}

const BasisColumn& Eigenvectors::eigenvector_of(std::size_t j) const {
  while (const BasisColumn* image = image_of(j)) j = image - columns_.data();
  return columns_[j];
}

bool Eigenvectors::is_complex() const {
  return std::ranges::any_of(columns_,
                             [](auto& column) { return column.imaginary_part.has_value(); });
}

// The real part of an eigenvector is the longer principal axis of its plane, with the leading
// component positive. Its partners take the same factor.
void Eigenvectors::normalise() {
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (image_of(j) != nullptr) continue;
    BasisColumn& column = columns_[j];
    Moments moments = reader_.measure(vector_of(column));
    if (column.imaginary_part) {
      const auto twice = static_cast<double>(
          std::atan2(2 * moments.mixed, moments.real_square - moments.imaginary_square));
      column.factor *= std::polar(1.0, -twice / 2);
      moments = reader_.measure(vector_of(column));
    }
    column.factor *= reader_.leading_sign(vector_of(column), moments) / moments.length();
  }
  for (std::size_t j = 0; j < columns_.size(); ++j) columns_[j].factor = eigenvector_of(j).factor;
}

double Eigenvectors::residual(Operator& op, Vector scratch) {
  const auto add = [&](double weight, int part) {
    reader_.backend().combine(parts_.slice(part, 1), {&weight, 1}, 1, scratch);
  };
  double worst = 0;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const BasisColumn& column = columns_[j];
    const BasisColumn* image = image_of(j);
    // One part of (A − value) x − image, where `other` is the other part of x.
    const auto error_of = [&](int part, std::optional<int> other, double turn, int part_of_image) {
      op.step({1, -column.value.real(), 0}, parts_[part], scratch, scratch);
      if (other) add(turn * column.sign * column.value.imag(), *other);
      if (image != nullptr) add(-1, part_of_image);
      return reader_.measure({.real = scratch, .factor = std::abs(column.factor)}).length();
    };
    const BasisColumn& target = image != nullptr ? *image : column;
    double error = error_of(column.real_part, column.imaginary_part, 1, target.real_part);
    if (column.imaginary_part)
      error = std::hypot(
          error, error_of(*column.imaginary_part, column.real_part, -1, *target.imaginary_part));
    worst = worse(worst, error);
  }
  return worst;
}

double Eigenvectors::pairing_error(const Eigenvectors& right) const {
  const std::vector<double> own = scales_of(*this);
  const std::vector<double> other = scales_of(right);
  double worst = 0;
  for (int j = 0; j < parts_.count; ++j) {
    const std::vector<double> overlaps = reader_.backend().dots(right.parts_, parts_[j]);
    // An entry between complex columns is made of four such overlaps.
    for (int i = 0; i < parts_.count; ++i)
      worst = worse(worst, (is_complex() ? 4 : 1) * own[j] * other[i] *
                               std::abs(overlaps[i] - (i == j ? 1 : 0)));
  }
  return worst;
}

Eigenbasis Eigenvectors::describe(std::initializer_list<double> errors) const {
  const double residual = std::accumulate(errors.begin(), errors.end(), 0.0, worse);
  const std::size_t size = columns_.size();
  Eigenbasis basis{static_cast<int>(size), is_complex(), std::vector<Complex>(size * size),
                   residual, residual <= kAccurate};
  for (std::size_t j = 0; j < size; ++j) {
    basis.block[j * size + j] = columns_[j].value;
    if (columns_[j].is_partner) basis.block[j * size + j - 1] = 1;
  }
  return basis;
}

void Eigenvectors::read(const PartReader& take) {
  for (const BasisColumn& column : columns_) reader_.read(vector_of(column), is_complex(), take);
}

BlockedPlan PairedVectors::transposed_plan(const OperatorSum& sum) const {
  return link_plan(weighted(basis, sum), space.layout, space.backend.threads());
}

std::span<const BasisColumn> PairedVectors::copies_of(int level) const {
  const auto rest = std::span(right.columns()).subspan(found.first_copy_of(level));
  const auto& repetition = found.levels[level].repetition;
  return rest.first(std::min<std::size_t>(repetition ? repetition->multiplicity : 1, rest.size()));
}

// The trace over the copies does not depend on their basis, even within a Jordan cell. The factors
// of a column cancel between its two sides, and (a′ − ib′)/2 is dual to a + ib.
std::vector<PairedVectors::PartPair> PairedVectors::mean_over_copies(int level) const {
  const double share = 1 / static_cast<double>(copies_of(level).size());
  std::vector<PartPair> pairs;
  for (const BasisColumn& column : copies_of(level)) {
    const int a = column.real_part;
    const int b = column.imaginary_part.value_or(a);
    const Complex turned(0, column.sign * share / 2);
    pairs.push_back({a, a, a == b ? share : share / 2});
    if (a != b) pairs.insert(pairs.end(), {{b, b, share / 2}, {a, b, turned}, {b, a, -turned}});
  }
  return pairs;
}

// Both vectors have an error. A mean that lacks a copy depends on the basis, and means nothing.
double PairedVectors::error_of_mean(int level, double norm) const {
  const Eigenvalue& own = found.levels[level];
  const bool is_whole =
      !own.repetition || own.repetition->multiplicity == std::ssize(copies_of(level));
  return is_whole ? 2 * norm * error_of(own) : norm;
}

// To first order, a residual r moves an invariant subspace by r over the gap to the other levels.
// In a Jordan cell, the error of the eigenvector drives that of its partner in the same way. The
// entry that links them is about the gap within a tower.
double PairedVectors::error_of(const Eigenvalue& level) const {
  double gap = level_spacing;
  const double own_reach = level.repetition ? level.repetition->resolution : 0;
  const auto distance = [&](const Eigenvalue& other) {
    return static_cast<double>(std::abs(other.value - level.value));
  };
  const Eigenvalue& itself = *std::ranges::min_element(nearby, {}, distance);
  for (const Eigenvalue& other : nearby) {
    if (&other != &itself && distance(other) > own_reach) gap = std::min(gap, distance(other));
  }
  const bool is_cell = level.repetition && level.repetition->is_cell();
  return (residual + DBL_EPSILON * space.layout.nodes()) / gap *
         (is_cell ? level_spacing / gap : 1);
}

}  // namespace robin
