#include "solver/arnoldi_search.hpp"

#include <array>
#include <utility>

#include "solver/accuracy.hpp"

namespace robin {
namespace {

constexpr int kMaxRetunes = 30;
/// A search is given up after this many iterations, plus as many for each level.
constexpr int kMaxIterations = 400;
/// So is a solve after this many steps: a hundred times the usual number.
constexpr Index kMaxSteps = 30'000;
constexpr Index kMaxStepsPerLevel = 5'000;

/// Bounds on levels from floats need a gap after the last vector. This one, relative to its
/// strength, is ample, and a smaller one does after a few more vectors.
constexpr double kFloatGap = 0.15;
/// The share of noise in a warm start, so that it holds some of every level.
constexpr double kWarmNoise = 0.02;

}  // namespace

ArnoldiSearch::ArnoldiSearch(const Problem& problem, Basis room, Stage stage)
    : problem_(problem),
      backend_(*problem.backend),
      room_(room),
      in_floats_(stage == Stage::kSearchInFloats),
      state_(room.count - 2),
      krylov_(state_.krylov),
      supervisor_(problem, stage, state_, room_),
      steering_(problem, krylov_.capacity(), in_floats_),
      order_(problem.bounds && !problem.is_complex() ? Order::kDescending
                                                     : Order::kFallingModulus) {}

void ArnoldiSearch::start() {
  // Ground states tend to have one sign, so a positive mean gives them a head start.
  const Noise noise = next_noise(problem_.levels == 1 ? 2 : 0);
  if (in_floats_ && problem_.warm_start) {
    add_warm_start();
  } else if (problem_.floats && problem_.guess && problem_.levels > 1) {
    const Filter smooth = smoother(problem_.guess->high, steering_.first().damped);
    backend_.fill(room_[1], noise);
    smooth.apply(*problem_.op, room_[1], room_[0], room_[2], [] {});
    state_.steps += smooth.degree;
  } else {
    backend_.fill(room_[0], noise);
  }
  start_from_guess();
}

void ArnoldiSearch::add_warm_start() {
  problem_.warm_start(room_);
  const double length = std::sqrt(backend_.dots(room_.first(0), room_[0])[0]);
  backend_.fill(room_[1], next_noise(0));
  const double share = kWarmNoise * std::sqrt(3 / static_cast<double>(problem_.dimension));
  backend_.combine(room_.slice(1, 1), std::array{share}, length > 0 ? 1 / length : 0, room_[0]);
}

void ArnoldiSearch::start_from_guess() {
  state_.ceiling = problem_.ceiling;
  state_.cautious = krylov_.capacity() == 1;  // which leaves only the power method
  if (problem_.bounds) state_.filter = steering_.first();
  begin();
}

void ArnoldiSearch::run() {
  while (!(state_.screening.known > 0 ? run_screening() : iterate()))
    supervisor_.finished_iteration();
}

bool ArnoldiSearch::try_again(const Eigenvalue& lowest, double shortfall) {
  if (state_.gave_up || state_.attempts >= 2) return false;
  const auto value = static_cast<double>(lowest.value);
  const auto parting = problem_.levels == 1 && value - lowest.error > state_.ceiling
                           ? steering_.parting(state_.ceiling, value)
                           : std::nullopt;
  if (parting) {
    state_.filter = *parting;
    state_.cautious = true;
    backend_.fill(room_[0], next_noise(2));
  } else if (shortfall <= kRetryShortfall) {
    return false;
  } else if (problem_.bounds) {
    // Rounding, amplified by the filter, is the usual cause: polish with a gentler one.
    state_.filter = steering_.gentler(state_.filter, value);
  }
  ++state_.attempts;
  start_from_sum(krylov_.locked);
  return true;
}

Noise ArnoldiSearch::next_noise(double mean) {
  return {scramble(problem_.seed) + state_.draws++, mean};
}

void ArnoldiSearch::begin() {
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

void ArnoldiSearch::start_from_sum(int count) {
  backend_.rotate(room_.first(count), std::vector<double>(count, 1), 1);
  krylov_.locked = 0;
  krylov_.phantom_value = 0;
  begin();
}

/// One Arnoldi step and what follows from it. Returns whether the wanted levels are locked.
bool ArnoldiSearch::iterate() {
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
  if (!searching && krylov_.excludes_phantom(strength(schur, 0), problem_.dimension)) return true;
  const int group = whole_clusters(schur, wanted);
  state_.gave_up =
      state_.iterations > kMaxIterations * (1 + problem_.levels) ||
      state_.steps - state_.free_steps > kMaxSteps + kMaxStepsPerLevel * problem_.levels;
  const bool converged = has_converged(schur, group);
  if (searching && !problem_.symmetric) watch_condition(schur);
  state_.gave_up |= in_floats_ && !converged && is_too_slow_for_floats();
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

bool ArnoldiSearch::has_stalled() const {
  return state_.iterations - state_.milestone_iteration > 2 * krylov_.capacity() + 4;
}

/// Doubles have surer ways to go on.
bool ArnoldiSearch::is_too_slow_for_floats() const {
  return state_.iterations > std::max(60, 4 * krylov_.capacity()) ||
         (problem_.levels == 1 && state_.retunes >= 3 && has_stalled());
}

/// Far from normal, a small basis has spurious Ritz values, and a restart that trusts them can
/// throw the ground state away.
bool ArnoldiSearch::needs_caution() const {
  return state_.cautious ||
         (!in_floats_ && problem_.bounds && problem_.levels == 1 && has_stalled());
}

/// The power method favours the ground state whatever the Ritz values are, and its growth is a
/// measure that cannot be spurious for long.
void ArnoldiSearch::restart_cautiously() {
  if (!std::exchange(state_.cautious, true)) {
    backend_.fill(room_[0], next_noise(2));
    return begin();
  }
  const double growth = krylov_.restart_from_power(backend_, room_);
  if (steer({{growth}, state_.iterations, false, has_stalled()})) begin();
}

bool ArnoldiSearch::steer(const Sighting& seen) {
  if (!problem_.bounds || state_.retunes >= kMaxRetunes) return false;
  const std::optional<Filter> better = steering_.corrected(state_.filter, seen);
  if (!better ||
      (better->degree == state_.filter.degree && better->damped.low == state_.filter.damped.low))
    return false;
  state_.filter = *better;
  ++state_.retunes;
  return true;
}

double ArnoldiSearch::strength(const SchurForm& schur, int i) const {
  return priority(order_, schur.values[i]);
}

/// At least `count`, but without parting a cluster, as far as the room allows.
int ArnoldiSearch::whole_clusters(const SchurForm& schur, int count) const {
  const int most = std::min(schur.t.rows - 1, count + (krylov_.capacity() - problem_.levels) / 4);
  const bool needs_gap = in_floats_ && problem_.symmetric && krylov_.locked == 0;
  const auto is_gap = [&, least = count](int after) {
    const double gap = needs_gap ? kFloatGap / (1 + after - least) : kCluster;
    return strength(schur, after) <= (1 - gap) * strength(schur, after - 1);
  };
  while (count < most && !is_gap(count)) ++count;
  return schur.splits_pair(count) ? count + 1 : count;
}

bool ArnoldiSearch::has_converged(const SchurForm& schur, int group) {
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
  const double target = in_floats_ ? problem_.tolerance : target_residual(problem_, radius);
  // A ground state in floats goes on from its last product, which is better by its strength.
  if (in_floats_ && problem_.levels == 1) worst /= std::max(1.0, strength(schur, 0));
  if (state_.milestone == 0 || worst < state_.milestone / 10) {
    state_.milestone = worst;
    state_.milestone_iteration = state_.iterations;
  }
  if (krylov_.locked == 0) supervisor_.report(worst, target);
  // A stall this close is the filter's own rounding, which a gentler filter will polish away.
  const bool at_floor = has_stalled() && (state_.cautious || problem_.levels > 1);
  const double accepted = std::max(target, at_floor ? 2e3 * product_rounding(problem_, radius) : 0);
  return worst <= accepted && (!bounds || krylov_.locked > 0 || strength(schur, group - 1) > 1);
}

/// Moves the cut if the Ritz values show it to be far off, and starts again from their vectors.
bool ArnoldiSearch::retune(const SchurForm& schur, bool restarting) {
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

void ArnoldiSearch::restart(const SchurForm& schur, int wanted) {
  const int active = schur.t.rows;
  int keep = std::min(active - 1, wanted + (active - wanted) / 3);
  if (schur.splits_pair(keep)) keep += keep + 1 < active ? 1 : -1;
  if (keep > 0) return krylov_.truncate(backend_, room_, schur, keep);
  krylov_.truncate(backend_, room_, schur, 1);  // a complex pair fills the room
  krylov_.begin(backend_, room_);
}

/// One Krylov sequence finds a repeated level once. So each lock is followed by a new sequence,
/// orthogonal to the locked vectors, until one finds nothing that belongs among them.
bool ArnoldiSearch::lock(const SchurForm& schur, int group) {
  const int levels = problem_.levels;
  const bool searching = krylov_.locked == 0;
  if (!searching && strength(schur, 0) <= least_wanted_strength()) return true;
  measure_condition(schur, group);
  const bool counts_last = searching && is_repeated(schur, levels - 1, group);
  const bool is_done = (levels == 1 && !counts_last) || problem_.rough || state_.gave_up;
  Screening& screening = state_.screening;
  if (searching && !is_done && problem_.floats && !counts_last && !problem_.is_complex()) {
    screening = plan_screening({schur, krylov_.residuals(schur), group, levels, in_floats_},
                               state_.filter, room_.count);
  }
  krylov_.truncate(backend_, room_, schur, std::max(group, screening.known));
  if (!searching) {
    krylov_.locked = 0;
    const SchurForm all = ordered_schur(krylov_.active_part(), order_, problem_.symmetric);
    const bool keeps_all =
        in_floats_ || (is_repeated(all, levels - 1, all.t.rows) &&
                       strength(all, all.t.rows - 1) > (1 - kCluster) * strength(all, levels - 1));
    krylov_.truncate(backend_, room_, all, keeps_all ? all.t.rows : whole_clusters(all, levels));
  }
  krylov_.locked = screening.known > 0 ? group : krylov_.size;
  if (is_done || screening.known > 0) return is_done;
  begin_hunt();
  return state_.gave_up;
}

/// Returns whether the search is over.
bool ArnoldiSearch::run_screening() {
  const int known = state_.screening.known;
  const Floats floats = *problem_.floats;
  Basis room = room_;
  if (!in_floats_) {
    room = floats.backend->reuse(room_.after(known), room_.size);
    for (int j = 0; j < known; ++j) floats.backend->convert(1, room_[j], 0, room[j]);
  }
  const ScreeningResult found =
      screen(problem_, floats, room, state_.screening, state_.filter,
             {scramble(problem_.seed) - 1 - state_.attempts}, [&] { supervisor_.poll(known); });
  if (!in_floats_) backend_.reuse(room_.after(known), room_.size);
  state_.screening.known = 0;
  state_.steps += found.steps;
  state_.float_steps += found.steps;
  if (!found.is_clear) begin_hunt();
  return found.is_clear || state_.gave_up;
}

/// Doubles look for a copy of a level before the last, since no other would change the list. Floats
/// have to find every level up to the gap that their bounds rely on.
void ArnoldiSearch::begin_hunt() {
  state_.gave_up = in_floats_ && (!std::isfinite(state_.screening.floor) ||
                                  krylov_.locked + 6 > krylov_.capacity());
  if (state_.gave_up) return;
  krylov_.phantom_value =
      in_floats_ ? state_.filter.value_at(state_.screening.ceiling)
                 : locked_strength(std::max(0, problem_.levels - (is_last_repeated() ? 1 : 2)));
  backend_.fill(room_[krylov_.locked], next_noise(0));
  begin();
}

SchurForm ArnoldiSearch::locked_schur() const {
  return ordered_schur(krylov_.h.square(0, krylov_.locked), order_, problem_.symmetric);
}

/// Where the structure is wanted, every copy of a level that has shown a second has to be found.
bool ArnoldiSearch::is_repeated(const SchurForm& schur, int level, int count) const {
  if (!problem_.wants_structure || in_floats_ || krylov_.capacity() < count + 5) return false;
  const std::complex<double> value = schur.values[level];
  return std::count_if(schur.values.begin(), schur.values.begin() + count, [&](auto other) {
           return std::abs(other - value) <= kCluster * std::abs(value);
         }) > 1;
}

bool ArnoldiSearch::is_last_repeated() const {
  return is_repeated(locked_schur(), problem_.levels - 1, krylov_.locked);
}

/// That which a level from a hunt has to exceed.
double ArnoldiSearch::least_wanted_strength() const {
  if (in_floats_) return krylov_.phantom_value;
  return (is_last_repeated() ? 1 - kCluster : 1 + 1e-12) * locked_strength(problem_.levels - 1);
}

/// The part of the conditioning that the converged vectors alone do not show.
void ArnoldiSearch::measure_condition(const SchurForm& schur, int group) {
  if (problem_.symmetric) return;
  const auto whole = eigen_system(schur.t, order_, false).conditions;
  const auto inner = eigen_system(schur.t.square(0, group), order_, false).conditions;
  for (int j = 0; j < group; ++j) {
    state_.outer_condition = std::max(state_.outer_condition, whole[j] / inner[j]);
  }
}

/// A small basis hides the conditioning, but its history shows it: once a Ritz value is near
/// its level, it moves by at most the condition number times its residual.
void ArnoldiSearch::watch_condition(const SchurForm& schur) {
  const double value = strength(schur, 0);
  const double before = std::exchange(state_.last_value, value);
  const double residual =
      std::exchange(state_.last_residual, std::abs(krylov_.residuals(schur)[0]));
  if (problem_.levels == 1 && residual > 1e-10 * value && residual < 1e-5 * value) {
    state_.outer_condition =
        std::max(state_.outer_condition, 2 * std::abs(value - before) / residual);
  }
}

}  // namespace robin
