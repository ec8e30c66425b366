#include "solver/arnoldi.hpp"

#include <numeric>

#include "solver/chebyshev.hpp"
#include "solver/krylov.hpp"
#include "solver/rayleigh_ritz.hpp"

namespace robin {
namespace {

/// Ritz values this close, relative to their size, converge together or not at all.
constexpr double kCluster = 1e-5;
/// The chance that a random vector hides a repeated level from the search for it.
constexpr double kMissChance = 1e-6;
constexpr int kMaxRetunes = 30;
/// A search is given up after this many iterations, plus as many for each level.
constexpr int kMaxIterations = 400;

struct ArnoldiState {
  explicit ArnoldiState(int capacity) : krylov(capacity) {}

  Krylov krylov;
  ChebyshevFilter filter;
  Index steps = 0;
  int iterations = 0;  // since the Krylov sequence began
  int retunes = 0;
  int draws = 0;  // random vectors so far
  int attempts = 0;
  double outer_condition = 1;
  bool gave_up = false;

  void fields(Archive& archive) {
    krylov.fields(archive);
    archive(filter.damped.low, filter.damped.high, filter.degree, steps, iterations, retunes, draws,
            attempts, outer_condition, gave_up);
  }
};

class Arnoldi {
 public:
  explicit Arnoldi(const Problem& problem)
      : problem_(problem),
        backend_(*problem.backend),
        storage_(backend_.allocate(problem.dimension, problem.vectors)),
        room_(storage_.vectors),
        state_(problem.vectors - 2),
        krylov_(state_.krylov),
        supervisor_(problem, state_, room_),
        order_(problem.bounds ? Order::kDescending : Order::kFallingModulus) {}

  Eigenvalues run() {
    if (!supervisor_.resume()) start();
    for (;;) {
      while (!iterate()) supervisor_.finished_iteration();
      RayleighRitz levels(problem_, room_, krylov_.locked, state_.outer_condition);
      state_.steps += levels.result().steps;
      if (levels.shortfall() > 8 && !state_.gave_up && ++state_.attempts < 3) {
        // Rounding, amplified by the filter, is the usual cause: polish with a gentler one.
        state_.filter.degree -= state_.filter.degree / 2;
        start_from_sum(krylov_.locked);
        continue;
      }
      levels.emit_vectors();
      Eigenvalues result = levels.result();
      result.steps = state_.steps;
      for (Eigenvalue& level : result.levels) level.converged &= !state_.gave_up;
      return result;
    }
  }

 private:
  void start() {
    if (const auto& bounds = problem_.bounds) {
      const double width = bounds->high - bounds->low;
      const Interval wanted =
          problem_.guess.value_or(Interval{bounds->low, bounds->low + width / 4});
      // Arnoldi itself removes the few levels that a high cut leaves undamped. A small basis
      // cannot, so its cut comes down to the second level and its filter's degree goes up.
      const double stretch =
          problem_.levels > 1 ? 1.2 : std::min(1.4, 0.25 + 0.15 * krylov_.capacity());
      tune(wanted.low, wanted.low + stretch * (wanted.high - wanted.low));
    }
    // Ground states tend to have one sign, so a positive mean gives them a head start.
    backend_.fill(room_[0], next_noise(problem_.levels == 1 ? 2 : 0));
    begin();
  }

  void tune(double lowest, double cut) {
    const Interval bounds = *problem_.bounds;
    const double width = bounds.high - bounds.low;
    // The gain balances steps against orthogonalisation. With several levels, the rounding of the
    // most amplified one also limits the accuracy of the least.
    const double gain = problem_.levels > 1 ? 5 : 3.3 + 2.0 / krylov_.capacity();
    cut = std::clamp(cut, bounds.low + 1e-7 * width, bounds.high - 1e-3 * width);
    state_.filter = ChebyshevFilter::with_gain({cut, bounds.high}, lowest, gain);
    // However wrong `lowest` is, nothing may overflow.
    const int safe = ChebyshevFilter::with_gain({cut, bounds.high}, bounds.low, 100).degree;
    state_.filter.degree = std::min(state_.filter.degree, safe);
  }

  Noise next_noise(double mean) { return {scramble(problem_.seed) + state_.draws++, mean}; }

  void begin() {
    krylov_.begin(backend_, room_);
    state_.iterations = 0;
  }

  void start_from_sum(int count) {
    backend_.rotate(room_.first(count), std::vector<double>(count, 1), 1);
    krylov_.locked = 0;
    krylov_.phantom_value = 0;
    begin();
  }

  /// One Arnoldi step and what follows from it. Returns whether the wanted levels are locked.
  bool iterate() {
    const int live = krylov_.size + 1;
    state_.filter.apply(*problem_.op, room_[live - 1], room_[live], room_[room_.count - 1],
                        [&] { supervisor_.poll(live); });
    krylov_.extend(backend_, room_, next_noise(0));
    state_.steps += std::max(1, state_.filter.degree);
    ++state_.iterations;

    const bool searching = krylov_.locked == 0;
    const int active = krylov_.size - krylov_.locked;
    const int wanted = searching ? problem_.levels : 1;
    const bool full = krylov_.size == krylov_.capacity();
    const bool worth_a_look = problem_.dimension > Index{active} * active * active;
    if (!full && (active <= wanted || !worth_a_look)) return false;

    const SchurForm schur = ordered_schur(krylov_.active_part(), order_, problem_.symmetric);
    if (!searching && excludes_repeats(schur)) return true;
    const int group = whole_clusters(schur, wanted);
    if (state_.iterations > kMaxIterations * (1 + problem_.levels)) state_.gave_up = true;
    const bool converged = has_converged(schur, group);
    if (searching && !state_.gave_up && retune(schur, full && !converged)) return false;
    if (converged || state_.gave_up) return lock(schur, group);
    if (full) restart(schur, wanted);
    return false;
  }

  double strength(const SchurForm& schur, int i) const { return priority(order_, schur.values[i]); }

  /// At least `count`, but without parting a cluster, as far as the room allows.
  int whole_clusters(const SchurForm& schur, int count) const {
    const int most = std::min(schur.t.rows - 1, count + (krylov_.capacity() - problem_.levels) / 4);
    while (count < most && strength(schur, count) > (1 - kCluster) * strength(schur, count - 1)) {
      ++count;
    }
    return schur.splits_pair(count) ? count + 1 : count;
  }

  bool has_converged(const SchurForm& schur, int group) {
    const std::vector<double> residuals = krylov_.residuals(schur);
    const auto& bounds = problem_.bounds;
    const double norm = bounds ? std::max(-bounds->low, bounds->high)
                               : std::max(strength(schur, 0), std::abs(krylov_.h(0, 0)));
    double worst = 0;
    for (int j = 0; j < group; ++j) {
      // What remains of a Ritz vector's error lies in the damped interval, where the filter
      // differs from the Ritz value by about that value and the operator by a fraction of its
      // width.
      const double margin = strength(schur, j) - 1;
      const double scale = !bounds || (margin <= 0 && krylov_.locked > 0)
                               ? 1
                               : (bounds->high - bounds->low) / 6 / std::max(margin, 1e-300);
      worst = std::max(worst, std::abs(residuals[j]) * scale);
    }
    const double target = target_residual(problem_, norm);
    if (krylov_.locked == 0) supervisor_.report(worst, target);
    return worst <= target && (!bounds || krylov_.locked > 0 || strength(schur, group - 1) > 1);
  }

  /// Moves the cut if the Ritz values show it to be far off, and starts again from their vectors.
  bool retune(const SchurForm& schur, bool may_narrow) {
    if (!problem_.bounds || state_.retunes >= kMaxRetunes) return false;
    const ChebyshevFilter& filter = state_.filter;
    const int top = std::min(problem_.levels + spare_levels(problem_.levels), schur.t.rows);
    const double cut = filter.damped.low;
    const double lowest = filter.level_of(strength(schur, 0));
    const double highest = filter.level_of(strength(schur, top - 1));
    const double reach = cut - (lowest < cut ? lowest : problem_.bounds->low);
    const bool starved = strength(schur, problem_.levels - 1) < 1.05;
    if (filter.degree > 1 && strength(schur, 0) > (problem_.levels > 1 ? 1e3 : 1e8)) {
      tune(lowest, cut);
    } else if (starved && state_.iterations >= 4 * problem_.levels + 8) {
      tune(cut - reach, std::min(cut + reach, (cut + problem_.bounds->high) / 2));
    } else if (may_narrow && highest - lowest < 0.12 * reach && filter.degree < 50 &&
               state_.iterations <= 3 * krylov_.capacity()) {
      tune(lowest, std::max(lowest + 1.1 * (highest - lowest), lowest + 0.05 * reach));
    } else {
      return false;
    }
    ++state_.retunes;
    const int count = std::max(problem_.levels, top - 1);
    krylov_.truncate(backend_, room_, schur, count);
    start_from_sum(count);
    return true;
  }

  void restart(const SchurForm& schur, int wanted) {
    const int active = schur.t.rows;
    int keep = std::min(active - 1, wanted + (active - wanted) / 3);
    if (schur.splits_pair(keep)) keep += keep + 1 < active ? 1 : -1;
    if (keep > 0) return krylov_.truncate(backend_, room_, schur, keep);
    krylov_.truncate(backend_, room_, schur, 1);  // a complex pair fills the room
    begin();
  }

  /// One Krylov sequence finds a repeated level once. So each lock is followed by a new sequence,
  /// orthogonal to the locked vectors, until one finds nothing that belongs among them.
  bool lock(const SchurForm& schur, int group) {
    const int levels = problem_.levels;
    const bool searching = krylov_.locked == 0;
    if (!searching && strength(schur, 0) <= (1 + 1e-12) * locked_strength(levels - 1)) return true;
    measure_condition(schur, group);
    krylov_.truncate(backend_, room_, schur, group);
    if (!searching) {
      krylov_.locked = 0;
      const SchurForm all = ordered_schur(krylov_.active_part(), order_, problem_.symmetric);
      krylov_.truncate(backend_, room_, all, whole_clusters(all, levels));
    }
    krylov_.locked = krylov_.size;
    if (levels == 1 || state_.gave_up) return true;
    // Only a copy of a level before the last would change the list.
    krylov_.phantom_value = locked_strength(levels - 2);
    backend_.fill(room_[krylov_.locked], next_noise(0));
    begin();
    return false;
  }

  double locked_strength(int level) const {
    return strength(ordered_schur(krylov_.h.square(0, krylov_.locked), order_, problem_.symmetric),
                    level);
  }

  bool excludes_repeats(const SchurForm& schur) const {
    const auto& phantom = krylov_.phantom;
    const double growth = std::inner_product(phantom.begin(), phantom.end(), phantom.begin(), 0.0);
    return strength(schur, 0) < (1 - kCluster) * krylov_.phantom_value &&
           growth * kMissChance * kMissChance > static_cast<double>(problem_.dimension);
  }

  /// The part of the conditioning that the converged vectors alone do not show.
  void measure_condition(const SchurForm& schur, int group) {
    if (problem_.symmetric) return;
    const auto whole = eigen_system(schur.t, order_, false).conditions;
    const auto inner = eigen_system(schur.t.square(0, group), order_, false).conditions;
    for (int j = 0; j < group; ++j) {
      state_.outer_condition = std::max(state_.outer_condition, whole[j] / inner[j]);
    }
  }

  const Problem& problem_;
  Backend& backend_;
  Storage storage_;
  Basis room_;
  ArnoldiState state_;
  Krylov& krylov_;
  Supervisor<ArnoldiState> supervisor_;
  Order order_;  // of the filter's values
};

Eigenvalues solve_densely(const Problem& problem) {
  const auto size = static_cast<int>(problem.dimension);
  const Storage storage = problem.backend->allocate(size, size + 2);
  const double one = 1;
  for (int j = 0; j < size; ++j) problem.backend->upload({&one, 1}, storage.vectors[j], j);
  RayleighRitz levels(problem, storage.vectors, size, 1);
  levels.emit_vectors();
  return levels.result();
}

}  // namespace

Room arnoldi_room(Index dimension, int levels) {
  const Index best = levels == 1 ? 10 : Index{2} * levels + 16;
  if (dimension <= 3 * best) return {dimension + 2, dimension + 2, true};
  return {levels == 1 ? 4 : levels + 8, best, false};
}

Eigenvalues arnoldi(const Problem& problem) {
  if (arnoldi_room(problem.dimension, problem.levels).dense) return solve_densely(problem);
  return Arnoldi(problem).run();
}

}  // namespace robin
