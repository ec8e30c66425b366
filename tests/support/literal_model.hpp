// The model as the paper defines it: diagrams on N + w nodes and products of generators. It is
// slow, and shares no code with the product.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "kernels/word.hpp"
#include "solver/matrix.hpp"

namespace robin::test {

class LiteralModel {
 public:
  LiteralModel(int nodes, int seam_width, int defects, double lambda, double xi, double alpha);
  /// The states of a Kac or fused boundary, which have no boundary link.
  static LiteralModel without_links(int nodes, int seam_width, int defects, double lambda,
                                    double xi);

  int dimension() const { return static_cast<int>(states_.size()); }
  /// States are numbered in ascending order of their words.
  Word word(int state) const { return word_of(states_[state]); }
  /// The bulk nodes, with s for a line into the seam.
  std::string notation(int state) const { return notation_of(states_[state]); }

  /// Column k is the image of state k.
  Matrix e(int j) const;
  Matrix robin() const;
  Matrix hamiltonian() const;
  /// −Σ e_j, and the same with the term of a Kac boundary.
  Matrix fused_hamiltonian() const;
  Matrix kac_hamiltonian() const;
  /// Koo and Saleur's L_n, for n ≠ 0.
  Matrix virasoro(int n, double bulk_energy) const;

  double s(double x) const;
  /// R s(α + kλ).
  double fugacity(int k) const;
  double gamma(double u) const;

 private:
  /// ( and ) an arc, | a defect, b a boundary link; over the bulk and the seam.
  using State = std::string;
  struct Term {
    State state;
    double weight;
  };

  void enumerate(State& prefix, int open, int defects_left, bool after_boundary_link);
  Term apply_e(int j, Term term) const;
  Term apply_f(Term term) const;
  void add(Matrix& matrix, int column, const Term& term) const;
  std::string notation_of(const State& state) const;
  Word word_of(const State& state) const;

  int nodes_;
  int width_;
  int defects_;
  double lambda_;
  double xi_;
  double alpha_;
  std::vector<State> states_;
  std::map<State, int> numbers_;
};

/// The same with a Robin boundary on each side, and no seams.
class LiteralTwoEdges {
 public:
  struct Edge {
    double xi;
    double alpha;
  };

  LiteralTwoEdges(int nodes, double lambda, Edge left, Edge right, double beta12, int defects = 0,
                  int left_parity = 0);

  int dimension() const { return static_cast<int>(states_.size()); }
  /// ( and ) an arc, l a link to the left, b to the right, | a defect; in ascending order of
  /// their words.
  const std::string& notation(int state) const { return states_[state]; }

  /// f₀, e_j, or f_N for j = N.
  Matrix generator(int j) const;
  Matrix hamiltonian() const;
  /// β₁ or β₂ of the edge of generator 0 or N.
  double fugacity(int j, int which) const;

 private:
  void enumerate(const std::string& prefix, int open);
  std::string bits_of(std::string state) const;
  double apply_e(int j, std::string& state) const;
  double apply_f(int j, std::string& state) const;

  int nodes_;
  double lambda_;
  Edge left_;
  Edge right_;
  double beta12_;
  int defects_;
  std::vector<std::string> states_;
};

Matrix operator*(const Matrix& a, const Matrix& b);
Matrix operator*(double factor, Matrix a);
Matrix operator+(Matrix a, const Matrix& b);
Matrix identity(int size);
Matrix flipped(Matrix square);
/// The largest difference between entries.
double distance(const Matrix& a, const Matrix& b);

}  // namespace robin::test
