// What an eigensolver finds. All that is known of a level stands in its one record.
#pragma once

#include <algorithm>
#include <numeric>

#include "kernels/word.hpp"
#include "solver/archive.hpp"

namespace robin {

/// An energy that several levels share, as far as rounding can tell.
struct Repetition {
  int multiplicity = 0;
  int eigenvectors = 0;       // fewer, if there are Jordan cells
  bool is_clear = false;      // if false, rounding cannot tell this from a near miss
  std::complex<double> mean;  // of its levels, and far more accurate than any one of them
  double error = 0;           // of the mean
  double resolution = 0;      // levels up to so far apart would look the same

  bool is_cell() const { return eigenvectors < multiplicity; }
  bool operator==(const Repetition&) const = default;
  void fields(Archive& archive) {
    archive(multiplicity, eigenvectors, is_clear, mean, error, resolution);
  }
};

struct Eigenvalue {
  std::complex<long double> value;
  double error = 0;
  bool converged = false;
  /// How far the rounding of the operator's parameters may have moved the level. Every solver
  /// shares it, so it is kept apart from `error`.
  double input_error = 0;
  /// The eigenvalue of the projected matrix that this level came from, and so which vectors are its
  /// own. `value` may since have become the mean of a cell, or lost an imaginary part of rounding.
  std::complex<double> ritz_value{};
  std::optional<Repetition> repetition{};
  /// From an engine that knows which level this is at every size. Such an engine has no checkpoint.
  /// It is a partition, followed by a negative number if the spectrum has several parts.
  std::optional<std::vector<int>> label{};

  long double real() const { return value.real(); }
  double imaginary() const { return static_cast<double>(value.imag()); }
  int grade() const {
    return std::accumulate(label->begin(), label->end(), 0,
                           [](int sum, int part) { return sum + std::max(0, part); });
  }
  bool is_mean_of_cell() const {
    return repetition && repetition->is_clear && repetition->is_cell();
  }
  /// The error for a sequence of sizes. Were a cell really a near miss, its mean would still be as
  /// smooth in N as a simple level, and lead to the same weight.
  double error_in_sequence() const {
    return is_mean_of_cell() ? std::min(error, repetition->error) : error;
  }
  bool repeats(const Eigenvalue& other) const {
    return repetition && repetition == other.repetition;
  }
  void fields(Archive& archive) { archive(value, error, converged, ritz_value, repetition); }
};

struct Eigenvalues {
  std::vector<Eigenvalue> levels;
  Index steps = 0;               // products with the operator
  Index float_steps = 0;         // those of them in single precision
  bool ill_conditioned = false;  // some error is far above its residual
  bool has_structure = false;    // a level without a `repetition` is known to be simple

  bool converged() const {
    return !levels.empty() && std::ranges::all_of(levels, &Eigenvalue::converged);
  }
  /// The first of the levels that share an energy with this one.
  int first_copy_of(int level) const {
    while (level > 0 && levels[level - 1].repeats(levels[level])) --level;
    return level;
  }
  void fields(Archive& archive) {
    archive(levels, steps, float_steps, ill_conditioned, has_structure);
  }
};

}  // namespace robin
