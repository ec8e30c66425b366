// What goes into an eigensolver. The solvers know no physics.
#pragma once

#include <cmath>
#include <functional>
#include <optional>

#include "kernels/backend.hpp"
#include "solver/levels.hpp"

namespace robin {

struct Interval {
  double low = 0;
  double high = 0;

  double width() const { return high - low; }
};

/// A level that the start holds only faintly surfaces only as the residual falls. So however loose
/// the tolerance, the residual goes this low.
inline constexpr double kSureResidual = 1e-8;

/// The parts of a solve. A checkpoint holds these numbers.
enum class Stage : std::int16_t {
  kInDoubles = 0,
  kSearchInFloats = 1,
  kRefinement = 2,
  kRayleighRitz = 3,   // after the search in doubles
  kGuided = 4,         // a ground state by the roots of a `Guide`
  kGuidedLanczos = 5,  // the recurrence in doubles after those
  kWithinRound = 6,    // of Stage::kGuided, with the correction so far
};

inline bool is_in_doubles(Stage stage) {
  return stage == Stage::kInDoubles || stage == Stage::kRayleighRitz ||
         stage == Stage::kGuidedLanczos;
}

/// Where a solve is saved, so that another process can go on with it.
class Checkpoint {
 public:
  struct Saved {
    Stage stage;
    int room;  // how many vectors of doubles the search had
  };

  /// What the finished searches of a solve hand on to the next.
  struct FinishedWork {
    std::vector<double> numbers;  // none during the first search
    int vectors = 0;
  };

  virtual ~Checkpoint() = default;
  /// The search to go on from, if there is one.
  virtual std::optional<Saved> saved() const = 0;
  /// The number that fixes the order of a vector's elements: the saved one, or else `proposed`.
  virtual int settle_layout(int proposed) = 0;
  /// Refills the first vectors of `room` and returns the solver's numbers.
  virtual std::vector<double> restore(Backend& backend, VectorSet room) = 0;
  virtual bool is_due() const = 0;
  /// Whether this run is so young that a stop should wait for an iteration.
  virtual bool is_young() const = 0;
  /// Whether a stop should wait however long it takes, if the run would otherwise be in vain.
  virtual bool may_overrun() = 0;
  /// Only the `last` save of a run throws if it cannot be written. Any other warns, and returns
  /// false.
  virtual bool save(Saved solve, std::span<const double> numbers, Backend& backend, VectorSet live,
                    bool last) = 0;

  virtual FinishedWork finished() const = 0;
  /// Refills the vectors of the finished searches.
  virtual void restore_finished(Backend& backend, VectorSet vectors) = 0;
  /// Forgets the search that was saved. Every save from now on holds these numbers and vectors too.
  virtual void begin_search(std::vector<double> numbers, Backend& backend, VectorSet vectors) = 0;
  /// Forgets all that has not been saved, so that the solve can begin again as a new process would.
  virtual void rewind() = 0;
};

/// A problem's back end and operator again, in single precision.
struct Floats {
  Backend* backend;
  Operator* op;
};

enum class SpectrumKind { kSymmetric, kReal, kComplex };

/// Where another method puts the levels. A solve only places the roots of a polynomial by it, and
/// goes on without it if that does not converge.
struct Guide {
  std::vector<double> lowest;  // at least three, ascending
  Interval rest;
};

/// What is known of the spectrum before the solve.
struct Prior {
  SpectrumKind kind = SpectrumKind::kReal;
  /// Encloses the levels, of which the lowest are wanted. For a complex spectrum it is only an
  /// estimate for the real parts. Without it, the levels of largest modulus are wanted, and the
  /// tolerance is relative to the first.
  std::optional<Interval> bounds;
  /// If the spectrum has gaps far wider than its bands: those bands, ascending.
  std::vector<Interval> bands;
  /// Roughly the lowest level, and the first one well above those wanted. Affects only the time.
  std::optional<Interval> guess;
  /// For a ground state in floats. It too affects only the time.
  std::optional<Guide> guide{};
  /// The lowest levels as a search of the transpose has found them, if none has two eigenvectors. A
  /// Krylov sequence that finds them all again has missed no copy.
  std::vector<double> known_levels{};
  /// A variational upper bound on the lowest level. A result above it has missed that level.
  double upper_bound = HUGE_VAL;
  /// About ‖A‖, which for an operator far from normal is well above its largest level. If 0, that
  /// level stands in.
  double norm = 0;
  /// A bound on the rounding of one product with a unit vector.
  double rounding = 0;
};

struct Goal {
  int levels = 1;        // to search for
  int spare_levels = 0;  // those of them that are not reported
  /// The filter amplifies a level far from the real axis as much as a lower one. So many of the
  /// spare levels allow for that, and are dropped if the others prove real.
  int spares_if_complex = 0;
  double tolerance = 1e-12;
  /// A result that only guides another solve may miss a level, and so can stop sooner.
  bool is_rough = false;
  bool wants_structure = false;  // the Jordan structure of repeated levels
  bool wants_vectors = false;    // to be left at the start of the room
  /// Of a lone level: that it is simple, and how far off the next one lies. A search that cannot
  /// show this is incomplete.
  bool wants_gap = false;

  int reported() const { return levels - spare_levels; }
};

/// The solver's contacts with the outside. Each may be absent.
struct Observers {
  std::function<void(double)> progress;
  std::function<bool()> cancelled;
  std::function<void(const std::string&)> trace;  // receives a line for each decision
  Checkpoint* checkpoint = nullptr;
};

struct Problem {
  Backend* backend = nullptr;
  Operator* op = nullptr;
  /// If given, the solver does in them what they serve for. It takes bounds, and no bands.
  std::optional<Floats> floats;
  VectorSet room;  // the vectors of doubles that the solver may use
  Prior prior;
  Goal goal;
  Observers observers;
  std::uint64_t seed = 1;
  /// If not empty, `arnoldi` starts from this vector on the host. It comes from `safe_start`.
  std::span<const double> start;

  Index dimension() const { return room.size; }
  bool is_symmetric() const { return prior.kind == SpectrumKind::kSymmetric; }
  bool is_complex() const { return prior.kind == SpectrumKind::kComplex; }
};

}  // namespace robin
