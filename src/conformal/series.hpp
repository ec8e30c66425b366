// A quantity as a series in 1/N whose exponents are known and whose coefficients are random
// (docs/extrapolation.md). It says how likely some values are, and where they lead as N → ∞.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "model/numbers.hpp"

namespace robin {

struct Sample {
  int nodes;
  Real value;
  double noise;                // the error of `value`
  bool is_complex = false;     // `value` is then only the real part
  std::optional<int> label{};  // the same at every size, if the engine knows its levels
};

/// What theory says about the corrections, which is nothing about the limit.
struct Corrections {
  Real theta;                   ///< they go as N^−(i + jθ)
  double length = 0;            ///< and only set in well beyond so many nodes
  bool has_first_order = true;  ///< if not, the term 1/N is absent
  /// Two levels that form a Jordan cell only in the limit split as the root of a correction.
  bool may_split = false;
  /// The whole series, with a constant term, is divided by N. So it is for a boundary energy.
  bool is_over_nodes = false;
};

/// The terms are σ c (L/(N + δ))^(i + jθ), where each c is drawn from a unit normal.
struct Shape {
  double shift;                 // δ
  double radius;                // L
  double fractional_share = 1;  // a further factor of the terms with j > 0
  double noise_share = 1;       // a factor of the errors of the values
  bool is_split = false;        // θ/2 stands in place of θ
};

/// Each shape once more as a split one, if the corrections allow that.
std::vector<Shape> with_split_shapes(std::vector<Shape> shapes, Corrections corrections);

/// Each shift with each radius, which is a ratio times the `reach` plus that shift.
std::vector<Shape> shape_grid(std::initializer_list<double> shifts,
                              std::initializer_list<double> ratios, double reach);

struct Estimate {
  Real value = 0;
  double deviation = 0;
  double terms = 0;  // how many coefficients the values fix, above their noise
};

/// One shape on given sizes. Values are taken in from the largest size downwards, and each
/// contributes its surprise: how far it lies from what those before it predict.
class RandomSeries {
 public:
  static constexpr int kMostSizes = 12;

  /// What is known after some values.
  struct Belief {
    int count = 1;
    std::array<double, kMostSizes> surprises{};  // in units of their deviations at σ = 1
    double squares = 0;
    double limit = 0;
  };

  /// `sizes` descend in N. Their values are not read.
  RandomSeries(std::span<const Sample> sizes, Corrections corrections, Shape shape);

  /// The value to expect at the next size. Values and the limit are relative to the first value.
  double predict(const Belief& belief) const;
  void observe(Belief& belief, double value) const;
  /// The log of the probability density of the values.
  double log_evidence(const Belief& belief) const;
  Estimate limit(const Belief& belief) const;

 private:
  /// What the value of one more size adds.
  struct Stage {
    std::array<double, kMostSizes> shares{};  // of the earlier surprises in its prediction
    double deviation = 1;                     // of the prediction
    double gain = 0;                          // of the limit, for a unit surprise
    double terms = 0;
    double log_normaliser = 0;
    double tail = 0;   // the variance that the unknown terms leave in the limit, at σ = 1
    double noise = 0;  // and the one that the values' errors put there
  };

  double scale_squared(const Belief& belief) const;

  std::vector<Stage> stages_;
};

/// The log of a sum of exponentials.
double log_sum(std::span<const double> logs);

/// The mean and the whole spread of estimates that are weighted by e^`log_weights`.
Estimate mixture(std::span<const Estimate> estimates, std::span<const double> log_weights);

}  // namespace robin
