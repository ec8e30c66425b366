#include "tests/support/complex_spin_form.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numbers>

namespace robin::test {
namespace {

using Number = std::complex<double>;

/// With its seam taken in as a shift of the angles.
struct SeamlessEdge {
  template <class Edge>
  SeamlessEdge(double lambda, const Edge& edge)
      : xi(edge.xi.value_or(-lambda / 2) + edge.seam_width * lambda),
        alpha(edge.alpha.value_or((lambda + std::numbers::pi) / 2) - edge.seam_width * lambda),
        field(std::pow(std::sin(lambda), 2) /
              (2 * std::sin(lambda / 2) * std::sin(xi + lambda) * std::sin(xi + alpha))) {}

  double xi;
  double alpha;
  double field;  // h
};

}  // namespace

std::vector<Number> complex_spin_levels(const Sector& sector, int nodes) {
  const double lambda = sector.lambda;
  const SeamlessEdge left(lambda, *sector.left);
  const SeamlessEdge right(lambda, sector);
  const bool is_even = nodes % 2 == 0;
  const Number cosine =
      2 * sector.left->beta12 * std::pow(std::cos(lambda / 2), 2) +
      (is_even ? std::cos(left.alpha + right.alpha - lambda) : -std::cos(left.alpha - right.alpha));
  const Number y = (is_even ? -1.0 : 1.0) * std::exp(Number(0, 1) * std::acos(cosine));
  const Number q = std::polar(1.0, lambda);
  const Number a = std::polar(1.0, left.alpha - lambda);
  const Number b = std::polar(1.0, right.alpha - lambda);
  const Number kappa = 1.0 / Number(0, 2 * std::cos(lambda / 2));
  const Number bond[2][2] = {{q, -1.0}, {-1.0, 1.0 / q}};
  const Number first[2][2] = {{a, 1.0}, {-1.0, -1.0 / a}};
  const Number last[2][2] = {{-1.0 / b, y}, {-1.0 / y, b}};

  Eigen::MatrixXcd h = Eigen::MatrixXcd::Zero(1 << nodes, 1 << nodes);
  for (int state = 0; state < h.cols(); ++state) {
    // A term whose two states differ in the spins of `flipped`, and are told apart by that of
    // `node`.
    const auto add = [&](Number weight, const Number(&term)[2][2], int node, int flipped) {
      const int spin = (state >> node) & 1;
      h(state, state) -= weight * term[spin][spin];
      h(state ^ flipped, state) -= weight * term[1 - spin][spin];
    };
    for (int j = 0; j + 1 < nodes; ++j) {
      if ((((state >> j) ^ (state >> (j + 1))) & 1) != 0) add(1, bond, j, 3 << j);
    }
    add(left.field * kappa, first, 0, 1);
    add(right.field * kappa, last, nodes - 1, 1 << (nodes - 1));
  }
  const Eigen::ComplexSchur<Eigen::MatrixXcd> schur(h, false);
  std::vector<Number> levels(schur.matrixT().diagonal().begin(), schur.matrixT().diagonal().end());
  std::ranges::sort(levels, {}, [](Number level) { return level.real(); });
  return levels;
}

}  // namespace robin::test
