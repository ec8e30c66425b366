// The eigenvectors of one side, on the back end: scaled, paired, checked against H, and read out.
#pragma once

#include "model/operator_sum.hpp"
#include "robin/spectrum.hpp"
#include "solver/jordan_basis.hpp"
#include "vectors/vector_reader.hpp"

namespace robin {

/// The link states of a solve.
struct LinkSpace {
  LinkTerms terms;
  LinkLayout layout;
  Backend& backend;

  VectorReader reader(VectorSide side) const { return {terms, layout, side, backend}; }
};

class Eigenvectors {
 public:
  /// Turns the subspace, whose vectors begin `room`, into a Jordan basis for so many levels.
  static Eigenvectors from_subspace(VectorReader reader, VectorSide side,
                                    const InvariantSubspace& subspace, VectorSet room, int levels);
  /// Turns a subspace of Hᵀ into the basis that is dual to `right`.
  static Eigenvectors dual_to(const Eigenvectors& right, VectorReader reader,
                              const InvariantSubspace& subspace, VectorSet room);

  Eigenvectors(VectorReader reader, VectorSide side, VectorSet parts,
               std::vector<BasisColumn> columns);

  VectorSet parts() const { return parts_; }
  const std::vector<BasisColumn>& columns() const { return columns_; }

  /// The largest error of a column in its relation with `op`, which is H or Hᵀ as the solver has
  /// it.
  double residual(Operator& op, Vector scratch);
  /// The largest entry of leftᵀ · right − 1, with these as the left ones.
  double pairing_error(const Eigenvectors& right) const;

  /// Gives each eigenvector unit length, which undoes any pairing.
  void normalise();

  /// Without the vectors. Its residual is the largest of the `errors`.
  Eigenbasis describe(std::initializer_list<double> errors) const;
  /// As `Eigenbasis` has them.
  void read(const PartReader& take);

 private:
  ComplexVector vector_of(const BasisColumn& column) const;
  /// The column that H less its level maps column j to, if that is not 0.
  const BasisColumn* image_of(std::size_t j) const;
  /// The eigenvector at the end of the chain of column j.
  const BasisColumn& eigenvector_of(std::size_t j) const;
  bool is_complex() const;

  VectorSide side_;
  VectorSet parts_;
  /// `is_partner` marks the 1s of the block. The chains of left vectors thus run backwards.
  std::vector<BasisColumn> columns_;
  VectorReader reader_;
};

/// Left and right eigenvectors that are dual to each other. They hold every level that was found,
/// and every further copy of those energies.
struct PairedVectors {
  const LinkTerms& basis;  // and the next, as in the `LinkModel`
  double level_spacing;
  const LinkSpace& space;
  const Eigenvectors& left;
  const Eigenvectors& right;
  const Eigenvalues& found;
  std::span<const Eigenvalue> nearby;  // those levels and the next few
  double residual;                     // as in `Eigenbasis`
  VectorSet scratch;                   // at least one vector

  /// The transpose of a sum of generators, in the basis of these vectors.
  BlockedPlan transposed_plan(const OperatorSum& sum) const;
  /// The columns that share the energy of a level.
  std::span<const BasisColumn> copies_of(int level) const;
  /// The mean over those of anything that is bilinear: Σ weight · (left part a, right part b).
  struct PartPair {
    int left;
    int right;
    Complex weight;
  };
  std::vector<PartPair> mean_over_copies(int level) const;
  /// The error of that mean, for an operator of this norm.
  double error_of_mean(int level, double norm) const;
  /// About the error of the vectors of a level, for each unit of their own length.
  double error_of(const Eigenvalue& level) const;
};

}  // namespace robin
