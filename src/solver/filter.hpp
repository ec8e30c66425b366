// A polynomial of the operator that stays within ±1 on the unwanted levels and grows exponentially
// below them. It costs fused steps only.
#pragma once

#include "solver/problem.hpp"

namespace robin {

/// On one interval it is Chebyshev's. Where the spectrum falls into distant bands, that would need
/// a degree of the square root of their distance, so it has its roots at the bands' Leja points.
struct Filter {
  Interval damped;  // from the cut to the end of its band
  int degree = 0;   // 0 stands for the operator itself

  std::vector<double> roots{};  // none for Chebyshev's; else in the order that keeps terms small
  double anchor = 0;            // a point below the cut
  double anchor_value = 1;      // the polynomial there

  /// Damps `bands`, which ascend, and amplifies `lowest` by about e^`gain`. However wrong `lowest`
  /// is, no level above `floor` overflows.
  static Filter with_gain(std::span<const Interval> bands, double lowest, double gain,
                          double floor);

  /// For the trace: "of degree 12 on [−8.1, 6.3]".
  std::string text() const;

  /// The level whose image is `value`, for a value of at least 1.
  double level_of(double value) const;

  /// The image of a level below the cut. Chebyshev's only.
  double value_at(double level) const;

  /// y ← p(A) x. Calls `poll` before each step.
  void apply(Operator& op, Vector x, Vector y, Vector scratch,
             const std::function<void()>& poll) const;

  /// The same for vectors of doubles, with the steps in floats. Chebyshev's only.
  void apply_in_floats(const Problem& problem, Vector x, Vector y, VectorSet scratch,
                       const std::function<void()>& poll) const;

  /// With r = Ax − θx, p(A) x = p(θ) x + q(A) r. So a small correction of x needs no more than the
  /// precision of floats. This is r ← q(A) r, for Chebyshev's and a θ = `level` below the cut.
  void apply_quotient(Operator& op, double level, Vector r, Vector scratch, Backend& backend,
                      const std::function<void()>& poll) const;
};

/// Appends the `fineness` + 1 extrema of Chebyshev's polynomial on a band. They crowd at its ends,
/// as the roots of any polynomial must that is small on it.
void add_chebyshev_points(Interval band, int fineness, std::vector<double>& points);

/// The degree at which Chebyshev's polynomial on `damped` amplifies `lowest` by about e^`gain`.
int chebyshev_degree(Interval damped, double lowest, double gain);

/// Damps all but the lowest `share` of an interval, and amplifies `level` by about e^`gain`. Noise
/// has nearly all its weight in the middle of a spectrum, where this removes it in a few steps.
Filter smoother(double level, Interval damped, double share = 0.05, double gain = 9);

}  // namespace robin
