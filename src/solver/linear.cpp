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

std::vector<Complex> solve_complex(std::span<const Complex> a, std::span<const Complex> b) {
  const auto size = std::ssize(b);
  const Eigen::VectorXcd x = Eigen::MatrixXcd::Map(a.data(), size, size)
                                 .partialPivLu()
                                 .solve(Eigen::VectorXcd::Map(b.data(), size));
  return {x.begin(), x.end()};
}

}  // namespace robin
