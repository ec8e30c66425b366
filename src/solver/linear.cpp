#include "solver/linear.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/LU>

#include "solver/eigen_view.hpp"

namespace robin {

std::vector<double> solve_symmetric(const Matrix& a, const std::vector<double>& b) {
  const auto matrix = view(a);
  const Eigen::VectorXd scale = matrix.diagonal().cwiseAbs().cwiseSqrt().cwiseInverse();
  const Dense scaled = scale.asDiagonal() * matrix * scale.asDiagonal();
  Eigen::ConjugateGradient<Dense, Eigen::Lower | Eigen::Upper, Eigen::IdentityPreconditioner>
      solver(scaled);
  solver.setTolerance(1e-9).setMaxIterations(200);
  const Eigen::VectorXd right = scale.cwiseProduct(Eigen::VectorXd::Map(b.data(), a.rows));
  const Eigen::VectorXd x = scale.cwiseProduct(solver.solve(right));
  return {x.begin(), x.end()};
}

ComplexLu::ComplexLu(std::vector<Complex> a, int size) : factors_(std::move(a)) {
  if (size == 0) return;
  auto matrix = Eigen::MatrixXcd::Map(factors_.data(), size, size);
  const Eigen::PartialPivLU<Eigen::Ref<Eigen::MatrixXcd>> in_place(matrix);
  const auto& places = in_place.permutationP().indices();
  places_.assign(places.begin(), places.end());
}

std::vector<Complex> ComplexLu::solve(std::span<const Complex> b) const {
  const auto size = std::ssize(b);
  const auto factors = Eigen::MatrixXcd::Map(factors_.data(), size, size);
  Eigen::VectorXcd x(size);
  for (int i = 0; i < size; ++i) x[places_[i]] = b[i];
  factors.triangularView<Eigen::UnitLower>().solveInPlace(x);
  factors.triangularView<Eigen::Upper>().solveInPlace(x);
  return {x.begin(), x.end()};
}

std::vector<Complex> ComplexLu::solve_transposed(std::span<const Complex> b) const {
  const auto size = std::ssize(b);
  const auto factors = Eigen::MatrixXcd::Map(factors_.data(), size, size);
  Eigen::VectorXcd y = Eigen::VectorXcd::Map(b.data(), size);
  factors.transpose().triangularView<Eigen::Lower>().solveInPlace(y);
  factors.transpose().triangularView<Eigen::UnitUpper>().solveInPlace(y);
  std::vector<Complex> x(size);
  for (int i = 0; i < size; ++i) x[i] = y[places_[i]];
  return x;
}

}  // namespace robin
