// What goes into an eigensolver and what comes out. The solvers know no physics.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "kernels/backend.hpp"
#include "robin/results.hpp"

namespace robin {

struct Interval {
  double low = 0;
  double high = 0;

  double width() const { return high - low; }
};

/// A level that the start holds only faintly surfaces only as the residual falls. So however loose
/// the tolerance, the residual goes this low.
inline constexpr double kSureResidual = 1e-8;

/// The parts of a solve, of which each runs at most once. A checkpoint holds these numbers.
enum class Stage : std::int16_t { kInDoubles = 0, kSearchInFloats = 1, kRefinement = 2 };

/// Where a solve is saved, so that another process can go on with it.
class Checkpoint {
 public:
  struct Saved {
    Stage stage;
    int room;  // how many vectors of doubles the solve had
  };

  virtual ~Checkpoint() = default;
  /// The solve to go on from, if there is one.
  virtual std::optional<Saved> saved() const = 0;
  /// The number that fixes the order of a vector's elements: the saved one, or else `proposed`.
  virtual int settle_layout(int proposed) = 0;
  /// Refills the first vectors of `room` and returns the solver's numbers.
  virtual std::vector<double> restore(Backend& backend, Basis room) = 0;
  virtual bool is_due() const = 0;
  virtual void save(Saved solve, std::span<const double> numbers, Backend& backend, Basis live) = 0;
};

/// A problem's back end and operator again, in single precision.
struct Floats {
  Backend* backend;
  Operator* op;
};

struct Problem {
  Backend* backend = nullptr;
  Operator* op = nullptr;
  /// If given, the solver does in them what they serve for. It takes `bounds`, and no `bands`.
  std::optional<Floats> floats;
  Index dimension = 0;
  int levels = 1;
  bool symmetric = false;
  /// If above 0, levels may be complex, and `bounds` are only an estimate for their real parts. The
  /// search is then for those that the filter amplifies most, of which so many are reported.
  int reported_of_complex = 0;
  bool is_last_search = false;  // so that even an incomplete one hands out its vectors
  /// Whether to look into the Jordan structure of repeated levels.
  bool wants_structure = false;
  /// Encloses a real spectrum, whose lowest levels are wanted. Without it, those of largest
  /// modulus are, and the tolerance is relative to the first.
  std::optional<Interval> bounds;
  /// If the spectrum has gaps far wider than its bands: those bands, ascending.
  std::vector<Interval> bands;
  /// Roughly the lowest level, and the first one well above those wanted. Affects only the time.
  std::optional<Interval> guess;
  /// The lowest level from a variational solve, plus its error. A result above it has missed that
  /// level.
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

  /// Leaves a guess of the ground state in the first of these vectors of floats.
  std::function<void(Basis)> warm_start;
  std::function<void(double)> progress;
  std::function<bool()> cancelled;
  Checkpoint* checkpoint = nullptr;
  /// Receives each unit eigenvector, with its level.
  std::function<void(int, Vector)> on_vector;

  bool is_complex() const { return reported_of_complex > 0; }
  int reported() const { return is_complex() ? reported_of_complex : levels; }
};

struct Eigenvalue {
  long double value = 0;
  double error = 0;
  bool converged = false;
  /// How far the rounding of the operator's parameters may have moved the level. Every solver
  /// shares it, so it is kept apart from `error`.
  double input_error = 0;
  double imaginary = 0;
};

struct Eigenvalues {
  std::vector<Eigenvalue> levels;
  Index steps = 0;               // products with the operator
  Index float_steps = 0;         // those of them in single precision
  bool ill_conditioned = false;  // some error is far above its residual
  /// If the problem wants their structure.
  std::optional<std::vector<RepeatedLevel>> repeated{};
  /// A complex problem may have levels among these that the search has not reached. It then hands
  /// out no vectors, and has to be solved for more.
  bool is_incomplete = false;

  bool converged() const {
    return !levels.empty() && std::ranges::all_of(levels, &Eigenvalue::converged);
  }
};

}  // namespace robin
