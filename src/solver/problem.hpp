// What goes into an eigensolver and what comes out. The solvers know no physics.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "kernels/backend.hpp"

namespace robin {

struct Interval {
  double low = 0;
  double high = 0;

  double width() const { return high - low; }
};

/// A level that the start holds only faintly surfaces only as the residual falls. So however loose
/// the tolerance, the residual goes this low.
inline constexpr double kSureResidual = 1e-8;

/// Where a solve is saved, so that another process can go on with it.
class Checkpoint {
 public:
  virtual ~Checkpoint() = default;
  /// How many vectors the saved solve worked with, if there is one.
  virtual std::optional<int> saved_room() const = 0;
  /// The number that fixes the order of a vector's elements: the saved one, or else `proposed`.
  virtual int settle_layout(int proposed) = 0;
  /// Refills the first vectors of `room` and returns the solver's numbers; none if not saved.
  virtual std::vector<double> restore(Backend& backend, Basis room) = 0;
  virtual bool is_due() const = 0;
  virtual void save(std::span<const double> numbers, Backend& backend, Basis room, int live) = 0;
};

struct Problem {
  Backend* backend = nullptr;
  Operator* op = nullptr;
  Index dimension = 0;
  int levels = 1;
  bool symmetric = false;
  /// Encloses a real spectrum, whose lowest levels are wanted. Without it, those of largest
  /// modulus are, and the tolerance is relative to the first.
  std::optional<Interval> bounds;
  /// If the spectrum has gaps far wider than its bands: those bands, ascending.
  std::vector<Interval> bands;
  /// Roughly the lowest level, and the first one well above those wanted. Affects only the time.
  std::optional<Interval> guess;
  /// A value that the lowest level is known not to exceed. A result above it has missed that level.
  double ceiling = HUGE_VAL;
  double tolerance = 1e-12;
  /// A result that only guides another solve may miss a level, and so can stop sooner.
  bool rough = false;
  /// About ‖A‖, which for an operator far from normal is well above its largest level. If 0, that
  /// level stands in.
  double norm = 0;
  /// A bound on the rounding of one product with a unit vector.
  double rounding = 0;
  std::uint64_t seed = 1;
  int vectors = 0;  // how many may be allocated

  std::function<void(double)> progress;
  std::function<bool()> cancelled;
  Checkpoint* checkpoint = nullptr;
  /// Receives each unit eigenvector, with its level.
  std::function<void(int, Vector)> on_vector;
};

struct Eigenvalue {
  long double value = 0;
  double error = 0;
  bool converged = false;
  /// How far the rounding of the operator's parameters may have moved the level. Every solver
  /// shares it, so it is kept apart from `error`.
  double input_error = 0;
};

struct Eigenvalues {
  std::vector<Eigenvalue> levels;
  Index steps = 0;               // products with the operator
  bool ill_conditioned = false;  // some error is far above its residual

  bool converged() const {
    return !levels.empty() && std::ranges::all_of(levels, &Eigenvalue::converged);
  }
};

}  // namespace robin
