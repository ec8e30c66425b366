#include "solver/conditioning.hpp"

#include <cfloat>

#include "solver/eigen_view.hpp"

namespace robin {

// The left eigenvector solves y (T − value) = 0 from its own block onwards.
double whole_over_inner(const SchurForm& schur, int i, int count) {
  const auto t = view(schur.t);
  const Complex value = schur.values[i];
  const int first = schur.splits_pair(i) ? i - 1 : i;
  const double least_pivot = DBL_EPSILON * (1 + std::abs(value));
  Eigen::MatrixX2d y = Eigen::MatrixX2d::Zero(t.rows(), 2);  // the real and imaginary parts
  const auto set = [&](int k, Complex entry) { y.row(k) << entry.real(), entry.imag(); };
  set(first, 1);
  int k = first + 1;
  if (schur.splits_pair(k)) {
    set(k, (value - t(first, first)) / t(k, first));
    ++k;
  }
  while (k < t.rows()) {
    const auto sum = [&](int column) {
      const auto part = [&](int which) {
        return t.col(column).segment(first, k - first).dot(y.col(which).segment(first, k - first));
      };
      return Complex(part(0), value.imag() != 0 ? part(1) : 0);
    };
    const auto over = [&](Complex pivot) {
      return 1.0 / (std::abs(pivot) < least_pivot ? least_pivot : pivot);
    };
    const Complex a = value - t(k, k);
    if (schur.splits_pair(k + 1)) {
      const Complex d = value - t(k + 1, k + 1);
      const Complex inverse = over(a * d - t(k, k + 1) * t(k + 1, k));
      set(k + 1, (sum(k + 1) * a + sum(k) * t(k, k + 1)) * inverse);
      set(k, (sum(k) * d + sum(k + 1) * t(k + 1, k)) * inverse);
      k += 2;
    } else {
      set(k, sum(k) * over(a));
      ++k;
    }
  }
  const double ratio = y.norm() / y.topRows(count).norm();
  return std::isfinite(ratio) ? ratio : 1 / DBL_EPSILON;
}

void ConditionWatch::measure(const RitzValues& ritz, int group, int reported) {
  for (int j = 0; j < std::min(group, reported); ++j)
    outer_condition = std::max(outer_condition, whole_over_inner(ritz.schur, j, group));
}

void ConditionWatch::follow(double value, double residual) {
  // Relative residuals. Above this range the value is not yet near its level, and below it the
  // value moves by rounding.
  constexpr Interval kTelling{1e-10, 1e-5};
  if (last_residual > kTelling.low * value && last_residual < kTelling.high * value)
    outer_condition =
        std::max(outer_condition, condition_shown_by(value - last_value, last_residual));
  last_value = value;
  last_residual = residual;
}

}  // namespace robin
