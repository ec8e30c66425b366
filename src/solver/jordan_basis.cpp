// The levels of one energy have an invariant subspace, which is well conditioned even where their
// eigenvectors are not. A Schur form with those levels first gives it. On it, A less the energy is
// nilpotent, and the chains follow from the null spaces of its powers.
#include "solver/jordan_basis.hpp"

#include <Eigen/Jacobi>
#include <Eigen/QR>
#include <Eigen/SVD>

#include "solver/eigen_view.hpp"
#include "solver/jordan.hpp"

namespace robin {
namespace {

using ComplexDense = Eigen::MatrixXcd;

/// A = Q T Qᴴ, with T upper triangular.
class ComplexSchurForm {
 public:
  explicit ComplexSchurForm(const SchurForm& real)
      : t_(view(real.t).cast<Complex>()), q_(view(real.q).cast<Complex>()) {
    for (int i = 0; i + 1 < real.t.rows; ++i) {
      if (real.splits_pair(i + 1)) turn(i, real.values[i] - t_(i + 1, i + 1), t_(i + 1, i));
    }
  }

  /// An orthonormal basis of the invariant subspace of these levels.
  ComplexDense subspace_of(std::span<const Eigenvalue> levels) {
    for (Eigen::Index placed = 0; placed < std::ssize(levels); ++placed) {
      Eigen::Index nearest = 0;
      (t_.diagonal().tail(t_.rows() - placed).array() - levels[placed].ritz_value)
          .abs()
          .minCoeff(&nearest);
      for (Eigen::Index i = placed + nearest - 1; i >= placed; --i)
        turn(i, t_(i, i + 1), t_(i + 1, i + 1) - t_(i, i));
    }
    return q_.leftCols(std::ssize(levels));
  }

 private:
  /// Makes the eigenvector (x, y) of the 2×2 block at i the first of its two Schur vectors.
  void turn(Eigen::Index i, Complex x, Complex y) {
    Eigen::JacobiRotation<Complex> rotation;
    rotation.makeGivens(x, y);
    t_.applyOnTheLeft(i, i + 1, rotation.adjoint());
    t_.applyOnTheRight(i, i + 1, rotation);
    q_.applyOnTheRight(i, i + 1, rotation);
    t_(i + 1, i) = 0;
  }

  ComplexDense t_;
  ComplexDense q_;
};

/// A real orthonormal basis of a subspace that is its own conjugate.
Dense real_basis_of(const ComplexDense& basis) {
  Dense both(basis.rows(), 2 * basis.cols());
  both << basis.real(), basis.imag();
  return Eigen::ColPivHouseholderQR<Dense>(both).householderQ() *
         Dense::Identity(basis.rows(), basis.cols());
}

/// What is known of a nilpotent matrix.
struct Nullity {
  double rounding;                  // the largest singular value that counts as 0
  std::optional<int> eigenvectors;  // if they have been counted
};

/// Orthonormal bases of what the null space of each power adds to that of the one before.
template <class Square>
std::vector<Square> staircase(const Square& nilpotent, Nullity nullity) {
  std::vector<Square> steps;
  for (Square rest = Square::Identity(nilpotent.rows(), nilpotent.rows()); rest.cols() > 0;) {
    const Eigen::JacobiSVD<Square, Eigen::NoQRPreconditioner> svd(
        rest.adjoint().lazyProduct(nilpotent.lazyProduct(rest).eval()), Eigen::ComputeFullV);
    Eigen::Index null = (svd.singularValues().array() <= nullity.rounding).count();
    null =
        steps.empty() ? nullity.eigenvectors.value_or(null) : std::min(null, steps.back().cols());
    null = std::max<Eigen::Index>(null, 1);
    const Square turned = rest.lazyProduct(svd.matrixV());
    steps.push_back(turned.rightCols(null));
    rest = turned.leftCols(turned.cols() - null);
  }
  return steps;
}

/// Each chain has a unit eigenvector as its first column, and then its partners. They are
/// combinations of the rows of `a`, whose invariant subspace `basis` has one energy.
template <class Square>
std::vector<ComplexDense> jordan_chains(const Dense& a, const Square& basis, Nullity nullity) {
  Square nilpotent = basis.adjoint().lazyProduct(a.lazyProduct(basis).eval());
  nilpotent.diagonal().array() -= nilpotent.diagonal().mean();
  const std::vector<Square> steps = staircase(nilpotent, nullity);
  std::vector<Square> chains;
  for (Eigen::Index top = std::ssize(steps) - 1; top >= 0; --top) {
    // Shorter chains end in those directions of this step that the longer ones do not pass through.
    const Square& step = steps[top];
    Square passed = Square::Zero(step.cols(), step.cols());
    for (Eigen::Index i = 0; i < std::ssize(chains); ++i)
      passed.col(i) = step.adjoint().lazyProduct(chains[i].col(top)).normalized();
    const Eigen::JacobiSVD<Square, Eigen::NoQRPreconditioner> svd(passed, Eigen::ComputeFullU);
    for (Eigen::Index i = std::ssize(chains); i < step.cols(); ++i) {
      Square& chain = chains.emplace_back(step.rows(), top + 1);
      chain.col(top) = step.lazyProduct(svd.matrixU().col(i));
      for (Eigen::Index k = top; k > 0; --k) chain.col(k - 1) = nilpotent.lazyProduct(chain.col(k));
      chain /= chain.col(0).norm();
    }
  }
  std::vector<ComplexDense> in_rows(chains.size());
  for (std::size_t i = 0; i < chains.size(); ++i)
    in_rows[i] = basis.lazyProduct(chains[i]).template cast<Complex>();
  return in_rows;
}

/// Neighbouring levels that have to be taken together.
using Energy = std::span<const Eigenvalue>;

/// Levels that may be a cell, but have values of their own, get eigenvectors of their own too.
std::vector<Energy> energies_of(std::span<const Eigenvalue> levels) {
  const auto are_one = [](const Eigenvalue& a, const Eigenvalue& b) {
    const auto half_plane = [](const Eigenvalue& level) { return level.imaginary() <=> 0; };
    return a.value == b.value ||
           (a.repeats(b) && !a.repetition->is_cell() && half_plane(a) == half_plane(b));
  };
  std::vector<Energy> energies;
  for (auto first = levels.begin(), last = first; first != levels.end(); first = last) {
    for (++last; last != levels.end() && are_one(*first, *last);) ++last;
    energies.emplace_back(first, last);
  }
  return energies;
}

/// Two cells that the result takes for one energy may be its whole resolution apart, which then
/// shows as a singular value between their partners.
Nullity nullity_of(Energy energy, double disturbance) {
  const auto& same = energy[0].repetition;
  if (same && same->multiplicity == std::ssize(energy))
    return {same->resolution, same->eigenvectors};
  return {kBeyondRounding * disturbance, {}};
}

class BasisBuilder {
 public:
  explicit BasisBuilder(const InvariantSubspace& subspace)
      : projected_(view(subspace.projected)), schur_(real_schur(subspace.projected)) {
    basis_.parts.rows = subspace.projected.rows;
  }

  /// Adds columns for `count` of these levels, or for all if they have a Jordan cell.
  void add(Energy energy, std::size_t count, Nullity nullity) {
    if (add_conjugate(energy, count)) return;
    const std::vector<ComplexDense> chains = chains_of(energy, nullity);
    const bool is_complex = energy[0].imaginary() != 0;
    if (is_complex) unpaired_.emplace_back(energy, basis_.columns.size());
    std::size_t added = 0;
    for (const ComplexDense& chain : chains) {
      if (added >= count && chains.size() == energy.size()) break;
      for (Eigen::Index k = 0; k < chain.cols(); ++k) {
        BasisColumn column{Complex(energy[added++].value), k > 0, add_part(chain.col(k).real())};
        if (is_complex) column.imaginary_part = add_part(chain.col(k).imag());
        basis_.columns.push_back(column);
      }
    }
  }

  int columns() const { return static_cast<int>(basis_.columns.size()); }

  JordanBasis finish() {
    if (basis_.parts.columns <= basis_.parts.rows) return std::move(basis_);
    throw Breakdown("seed", "rounding has split a complex pair, so that it has no eigenvectors",
                    "try another " + mention("seed"));
  }

 private:
  std::vector<ComplexDense> chains_of(Energy energy, Nullity nullity) {
    const ComplexDense basis = schur_.subspace_of(energy);
    return energy[0].imaginary() != 0 ? jordan_chains(projected_, basis, nullity)
                                      : jordan_chains(projected_, real_basis_of(basis), nullity);
  }

  /// Returns false unless the conjugate energy has its columns already.
  bool add_conjugate(Energy energy, std::size_t count) {
    const auto partner = std::ranges::find_if(unpaired_, [&](const auto& earlier) {
      return earlier.first.size() == energy.size() &&
             std::ranges::count(earlier.first, std::conj(energy[0].ritz_value),
                                &Eigenvalue::ritz_value) > 0;
    });
    if (partner == unpaired_.end()) return false;
    const auto first = basis_.columns.begin() + static_cast<std::ptrdiff_t>(partner->second);
    std::vector<BasisColumn> columns(first, first + std::ssize(energy));
    unpaired_.erase(partner);
    if (std::ranges::none_of(columns, &BasisColumn::is_partner))
      columns.resize(std::min(count, columns.size()));
    for (std::size_t j = 0; j < columns.size(); ++j) {
      columns[j].value = Complex(energy[j].value);
      columns[j].sign = -1;
      basis_.columns.push_back(columns[j]);
    }
    return true;
  }

  int add_part(const Eigen::VectorXd& part) {
    basis_.parts.data.insert(basis_.parts.data.end(), part.begin(), part.end());
    return basis_.parts.columns++;
  }

  Dense projected_;
  ComplexSchurForm schur_;
  JordanBasis basis_;
  std::vector<std::pair<Energy, std::size_t>>
      unpaired_;  // complex energies, and their first columns
};

}  // namespace

JordanBasis jordan_basis(const InvariantSubspace& subspace, int levels) {
  BasisBuilder builder(subspace);
  for (const Energy energy : energies_of(subspace.levels)) {
    if (builder.columns() < levels)
      builder.add(energy, levels - builder.columns(), nullity_of(energy, subspace.disturbance));
  }
  return builder.finish();
}

Matrix parts_matching(const InvariantSubspace& subspace, std::span<const BasisColumn> columns) {
  const std::vector<Eigenvalue>& levels = subspace.levels;
  std::vector<const Eigenvalue*> matched;
  const auto is_matched = [&](const Eigenvalue& level) {
    return std::ranges::count(matched, &level) > 0;
  };
  for (const BasisColumn& column : columns) {
    matched.push_back(&*std::ranges::min_element(levels, {}, [&](const Eigenvalue& level) {
      return is_matched(level) ? HUGE_VAL : std::abs(Complex(level.value) - column.value);
    }));
  }
  BasisBuilder builder(subspace);
  for (const Energy energy : energies_of(levels)) {
    // Taking every vector for an eigenvector leaves the basis orthonormal.
    if (std::ranges::any_of(energy, is_matched))
      builder.add(energy, energy.size(), {0, energy.size()});
  }
  return builder.finish().parts;
}

// With the transpose as QR and its columns permuted, X = Q R⁻ᵀ Pᵀ. The rank is not cut at any
// threshold, since true overlaps can differ by many orders.
Matrix right_inverse(const Matrix& overlaps) {
  const Eigen::ColPivHouseholderQR<Dense> qr(view(overlaps).transpose());
  const Eigen::Index rank = qr.nonzeroPivots();
  const Dense permuted =
      qr.colsPermutation().transpose() * Dense::Identity(overlaps.rows, overlaps.rows);
  Dense solved = Dense::Zero(overlaps.columns, overlaps.rows);
  solved.topRows(rank) = qr.matrixQR()
                             .topLeftCorner(rank, rank)
                             .triangularView<Eigen::Upper>()
                             .transpose()
                             .solve(permuted.topRows(rank));
  return plain(qr.householderQ() * solved);
}

}  // namespace robin
