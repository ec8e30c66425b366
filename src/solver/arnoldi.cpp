#include "solver/arnoldi.hpp"

#include <array>
#include <numeric>
#include <utility>

#include "solver/arnoldi_state.hpp"
#include "solver/rayleigh_ritz.hpp"
#include "solver/steering.hpp"

namespace robin {
namespace {

/// Ritz values this close, relative to their size, converge together or not at all.
constexpr double kCluster = 1e-5;
/// The chance that a random vector hides a repeated level from the search for it.
constexpr double kMissChance = 1e-6;
constexpr int kMaxRetunes = 30;
/// A search is given up after this many iterations, plus as many for each level.
constexpr int kMaxIterations = 400;
/// So is a solve after this many steps: a hundred times the usual number.
constexpr Index kMaxSteps = 30'000;
constexpr Index kMaxStepsPerLevel = 5'000;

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
        steering_(problem, krylov_.capacity()),
        order_(problem.bounds ? Order::kDescending : Order::kFallingModulus) {}

  Eigenvalues run() {
    if (!supervisor_.resume()) start();
    for (;;) {
      while (!iterate()) supervisor_.finished_iteration();
      RayleighRitz levels(problem_, room_, krylov_.locked, state_.outer_condition);
      state_.steps += levels.result().steps;
      if (!state_.gave_up && state_.attempts < 2 && try_again(levels)) continue;
      levels.emit_vectors();
      Eigenvalues result = levels.result();
      result.steps = state_.steps;
      const double excess = static_cast<double>(result.levels[0].value) - state_.ceiling;
      const bool missed = excess > 100 * result.levels[0].error;
      for (Eigenvalue& level : result.levels) {
        level.converged &= !state_.gave_up && !missed;
        level.error = std::max(level.error, excess);
      }
      return result;
    }
  }

 private:
  void start() {
    state_.ceiling = problem_.ceiling;
    if (problem_.bounds) state_.filter = steering_.first();
    // Ground states tend to have one sign, so a positive mean gives them a head start.
    backend_.fill(room_[0], next_noise(problem_.levels == 1 ? 2 : 0));
    begin();
  }

  /// Sets up another attempt, if the result calls for one.
  bool try_again(const RayleighRitz& levels) {
    const Eigenvalue& first = levels.result().levels[0];
    const auto lowest = static_cast<double>(first.value);
    const auto parting = problem_.levels == 1 && lowest - first.error > state_.ceiling
                             ? steering_.parting(state_.ceiling, lowest)
                             : std::nullopt;
    if (parting) {
      state_.filter = *parting;
      state_.cautious = true;
      backend_.fill(room_[0], next_noise(2));
    } else if (levels.shortfall() <= 8) {
      return false;
    } else if (problem_.bounds) {
      // Rounding, amplified by the filter, is the usual cause: polish with a gentler one.
      state_.filter = steering_.gentler(state_.filter, lowest);
    }
    ++state_.attempts;
    start_from_sum(krylov_.locked);
    return true;
  }

  Noise next_noise(double mean) { return {scramble(problem_.seed) + state_.draws++, mean}; }

  void begin() {
    if (!state_.filter.roots.empty()) {
      // A trace of a far band weighs heavily in the residual, so clear the start of them.
      const Vector start = room_[krylov_.locked];
      const Vector cleared = room_[krylov_.locked + 1];
      state_.filter.apply(*problem_.op, start, cleared, room_[room_.count - 1], [] {});
      backend_.combine(as_basis(cleared), std::array{1.0}, 0, start);
      state_.steps += state_.filter.degree;
    }
    krylov_.begin(backend_, room_);
    state_.iterations = state_.milestone_iteration = 0;
    state_.milestone = state_.last_residual = 0;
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
    state_.gave_up =
        state_.iterations > kMaxIterations * (1 + problem_.levels) ||
        state_.steps - state_.free_steps > kMaxSteps + kMaxStepsPerLevel * problem_.levels;
    const bool converged = has_converged(schur, group);
    if (searching && !problem_.symmetric) watch_condition(schur);
    if (searching && full && !converged && !state_.gave_up && needs_caution()) {
      restart_cautiously();
      return false;
    }
    if (searching && !state_.gave_up && !state_.cautious && retune(schur, full && !converged))
      return false;
    if (converged || state_.gave_up) return lock(schur, group);
    if (full) restart(schur, wanted);
    return false;
  }

  bool has_stalled() const {
    return state_.iterations - state_.milestone_iteration > 2 * krylov_.capacity() + 4;
  }

  /// Far from normal, a small basis has spurious Ritz values, and a restart that trusts them can
  /// throw the ground state away.
  bool needs_caution() const {
    return state_.cautious || (problem_.bounds && problem_.levels == 1 && has_stalled());
  }

  /// The power method favours the ground state whatever the Ritz values are, and its growth is a
  /// measure that cannot be spurious for long.
  void restart_cautiously() {
    if (!std::exchange(state_.cautious, true)) {
      backend_.fill(room_[0], next_noise(2));
      return begin();
    }
    const double growth = krylov_.restart_from_power(backend_, room_);
    if (steer({{growth}, state_.iterations, false, has_stalled()})) begin();
  }

  bool steer(const Sighting& seen) {
    if (!problem_.bounds || state_.retunes >= kMaxRetunes) return false;
    const std::optional<Filter> better = steering_.corrected(state_.filter, seen);
    if (!better ||
        (better->degree == state_.filter.degree && better->damped.low == state_.filter.damped.low))
      return false;
    state_.filter = *better;
    ++state_.retunes;
    return true;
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
    double worst = 0;
    for (int j = 0; j < group; ++j) {
      // What remains of a Ritz vector's error lies in the damped interval, where the filter
      // differs from the Ritz value by about that value and the operator by a fraction of its
      // width.
      const double margin = strength(schur, j) - 1;
      const double scale =
          !bounds || (margin <= 0 && krylov_.locked > 0)
              ? 1
              : (state_.filter.damped.high - bounds->low) / 6 / std::max(margin, 1e-300);
      worst = std::max(worst, std::abs(residuals[j]) * scale);
    }
    const double radius =
        spectral_radius(problem_, std::max(strength(schur, 0), std::abs(krylov_.h(0, 0))));
    const double target = target_residual(problem_, radius);
    if (state_.milestone == 0 || worst < state_.milestone / 10) {
      state_.milestone = worst;
      state_.milestone_iteration = state_.iterations;
    }
    if (krylov_.locked == 0) supervisor_.report(worst, target);
    // A stall this close is the filter's own rounding, which a gentler filter will polish away.
    const bool at_floor = has_stalled() && (state_.cautious || problem_.levels > 1);
    const double accepted =
        std::max(target, at_floor ? 2e3 * product_rounding(problem_, radius) : 0);
    return worst <= accepted && (!bounds || krylov_.locked > 0 || strength(schur, group - 1) > 1);
  }

  /// Moves the cut if the Ritz values show it to be far off, and starts again from their vectors.
  bool retune(const SchurForm& schur, bool restarting) {
    const bool early = state_.retunes < 3 && state_.iterations <= 3 * krylov_.capacity();
    const bool credible = schur.values[0].imag() == 0 &&
                          std::abs(krylov_.residuals(schur)[0]) < 0.01 * (strength(schur, 0) - 1);
    Sighting seen{
        {}, state_.iterations, restarting && early && credible, restarting && has_stalled()};
    for (int i = 0; i < schur.t.rows; ++i) seen.strengths.push_back(strength(schur, i));
    if (!steer(seen)) return false;
    const int levels = problem_.levels;
    const int count = std::max(levels, std::min(levels + spare_levels(levels), schur.t.rows) - 1);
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
    krylov_.begin(backend_, room_);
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

  /// A small basis hides the conditioning, but its history shows it: once a Ritz value is near
  /// its level, it moves by at most the condition number times its residual.
  void watch_condition(const SchurForm& schur) {
    const double value = strength(schur, 0);
    const double before = std::exchange(state_.last_value, value);
    const double residual =
        std::exchange(state_.last_residual, std::abs(krylov_.residuals(schur)[0]));
    if (problem_.levels == 1 && residual > 1e-10 * value && residual < 1e-5 * value) {
      state_.outer_condition =
          std::max(state_.outer_condition, 2 * std::abs(value - before) / residual);
    }
  }

  const Problem& problem_;
  Backend& backend_;
  Storage storage_;
  Basis room_;
  ArnoldiState state_;
  Krylov& krylov_;
  Supervisor<ArnoldiState> supervisor_;
  Steering steering_;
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
