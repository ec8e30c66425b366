#include "solver/arnoldi_search.hpp"

#include <array>
#include <utility>

#include "solver/accuracy.hpp"

namespace robin {
namespace {

/// The mean of the noise that a ground state starts from. Ground states tend to have one sign, so
/// this gives them a head start.
constexpr double kOneSign = 2;

}  // namespace

ArnoldiSearch::ArnoldiSearch(const Problem& problem, VectorSet room, Stage stage)
    : problem_(problem),
      backend_(*problem.backend),
      room_(room),
      in_floats_(stage == Stage::kSearchInFloats),
      state_(room.count - 2, problem.is_symmetric()),
      krylov_(state_.krylov),
      supervisor_(problem_, stage, state_, room_),
      steering_(problem_, krylov_.capacity(), in_floats_),
      locking_(problem_.goal, krylov_.capacity()),
      order_(problem.prior.bounds && !problem.is_complex() ? Order::kDescending
                                                           : Order::kFallingModulus) {}

bool ArnoldiSearch::resume() {
  if (!supervisor_.resume()) return false;
  drop_unused_spares(krylov_.locked);
  return true;
}

// Stewart's loop: expand the basis, solve the projected problem, test, and then lock or shrink.
void ArnoldiSearch::run() {
  for (;; supervisor_.finished_iteration()) {
    if (state_.iterations == kUnfilteredStart) {
      filter_start();
      continue;
    }
    if (state_.screening.is_due()) {
      if (screen_for_copies() == Next::kFinish) return;
      continue;
    }

    expand();
    if (!is_worth_solving(krylov_.size)) continue;

    const RitzValues ritz = solve_projected_problem();
    if (seeks_copies() && krylov_.rules_out_hidden_value(ritz.filtered(0), room_.size))
      return trace(problem_, "a further copy is ruled out after {} iterations", state_.iterations);

    const bool needs_wide_gap = in_floats_ && problem_.is_symmetric() && !seeks_copies();
    const int group = locking_.whole_clusters(ritz, wanted(ritz), needs_wide_gap);
    const bool converged = test(ritz, group);
    if (!seeks_copies() && !state_.gave_up && restart_by_remedy(ritz, converged)) continue;

    if (converged || state_.gave_up) {
      if ((seeks_copies() ? lock_copy(ritz, group) : lock(ritz, group)) == Next::kFinish) return;
    } else if (is_full()) {
      shrink(ritz);
    }
  }
}

void ArnoldiSearch::expand() {
  const int live = krylov_.size + 1;
  state_.filter.apply(*problem_.op, room_[live - 1], room_[live], room_[room_.count - 1],
                      [&] { supervisor_.poll(live); });
  if (krylov_.size + 1 >= kSlowOrder && is_worth_solving(krylov_.size + 1))
    before_expanding_ = state_;
  krylov_.extend(backend_, room_, next_noise(0));
  state_.steps += std::max(1, state_.filter.degree);
  ++state_.iterations;
}

/// Before the basis is full, only if the projected problem costs less than a pass over a vector.
bool ArnoldiSearch::is_worth_solving(int size) const {
  const Index active = size - krylov_.locked;
  return size == krylov_.capacity() ||
         (active > (seeks_copies() ? 1 : levels()) && room_.size > active * active * active);
}

/// A saved search goes on by expanding, so a save from here holds the state of one step earlier.
RitzValues ArnoldiSearch::solve_projected_problem() {
  return krylov_.ritz_values(order_, [&] {
    std::swap(state_, before_expanding_);
    supervisor_.poll(krylov_.size + 1);
    std::swap(state_, before_expanding_);
  });
}

/// Returns whether the first `group` Ritz values have converged, and decides whether to give up.
bool ArnoldiSearch::test(const RitzValues& ritz, int group) {
  // In units of the rounding of one product. A stall this close is the filter's own rounding, which
  // a retry with a gentler filter removes.
  constexpr double kFloorOfTheFilter = 2e3;
  const double residual = estimated_residual(ritz, group);
  const double radius =
      spectral_radius(problem_, std::max(ritz.filtered(0), std::abs(krylov_.h(0, 0))));
  const double target = in_floats_ ? problem_.goal.tolerance : target_residual(problem_, radius);
  state_.stall.observe(residual, state_.iterations);
  if (!seeks_copies()) supervisor_.report(residual, target);
  if (!seeks_copies() && levels() == 1 && !problem_.is_symmetric())
    state_.conditioning.follow(ritz.filtered(0), std::abs(ritz.residuals[0]));

  const bool is_at_floor = effort().has_stalled && (state_.uses_power_method || levels() > 1);
  const double accepted =
      std::max(target, is_at_floor ? kFloorOfTheFilter * product_rounding(problem_, radius) : 0);
  const bool is_amplified =
      !problem_.prior.bounds || seeks_copies() || ritz.filtered(group - 1) > 1;
  const bool converged = residual <= accepted && is_amplified;
  state_.gave_up =
      has_run_out(effort()) || (in_floats_ && !converged && is_too_slow_for_floats(effort()));
  if (converged || state_.gave_up || is_full()) {
    trace(problem_, "iteration {}, step {}: residual {:.1e} of {:.1e} wanted{}", state_.iterations,
          state_.steps, residual, target, state_.gave_up ? "; gives up" : "");
  }
  return converged;
}

/// With the operator itself, from the residuals with the filter. What remains of a Ritz vector's
/// error lies in the damped interval. There the filter differs from the Ritz value by about that
/// value, and the operator by a fraction of its width.
double ArnoldiSearch::estimated_residual(const RitzValues& ritz, int group) const {
  constexpr double kWidthOverDistance = 6;  // found by trial
  const auto& bounds = problem_.prior.bounds;
  double worst = 0;
  for (int j = 0; j < group; ++j) {
    const double margin = ritz.filtered(j) - 1;
    const double scale = !bounds || (margin <= 0 && seeks_copies())
                             ? 1
                             : (state_.filter.damped.high - bounds->low) / kWidthOverDistance /
                                   std::max(margin, 1e-300);
    worst = std::max(worst, std::abs(ritz.residuals[j]) * scale);
  }
  // A ground state in floats goes on from its last product, which is better by its filtered value.
  return in_floats_ && levels() == 1 ? worst / std::max(1.0, ritz.filtered(0)) : worst;
}

/// Returns whether a remedy has begun a new sequence, in place of the usual restart.
bool ArnoldiSearch::restart_by_remedy(const RitzValues& ritz, bool converged) {
  const bool is_restarting = is_full() && !converged;
  const Effort spent = effort();
  if (state_.uses_power_method) {
    if (!is_restarting) return false;
    // The growth of the powers is a measure that cannot be spurious for long.
    const double growth = krylov_.restart_from_power(backend_, room_);
    if (retune({{growth}, state_.iterations, false, spent.has_stalled})) begin_sequence();
    return true;
  }
  if (is_restarting && !in_floats_ && problem_.prior.bounds && needs_power_method(spent)) {
    trace(problem_, "remedy: the residual has stalled, so the power method takes over");
    begin_power_method();
    return true;
  }
  Observation seen{{},
                   state_.iterations,
                   is_restarting && is_early(spent) && is_credible(ritz),
                   is_restarting && spent.has_stalled};
  for (int i = 0; i < ritz.size(); ++i) seen.filtered.push_back(ritz.filtered(i));
  if (!retune(seen)) return false;
  const int count =
      std::max(levels(), std::min(levels() + undamped_levels(levels()), ritz.size()) - 1);
  krylov_.truncate(backend_, room_, ritz, count);
  begin_from_sum(count);
  return true;
}

/// Returns whether it has changed the filter.
bool ArnoldiSearch::retune(const Observation& seen) {
  if (!problem_.prior.bounds || !may_retune(effort())) return false;
  const std::optional<Retuning> retuning = steering_.retuned(state_.filter, seen);
  if (!retuning) return false;
  state_.filter = retuning->filter;
  ++state_.retunings;
  trace(problem_, "remedy: {}, so the filter becomes {}", name_of(retuning->reason),
        state_.filter.text());
  return true;
}

/// A thick restart, which keeps the wanted Schur vectors and a third of the others.
void ArnoldiSearch::shrink(const RitzValues& ritz) {
  const int active = ritz.size();
  int keep = std::min(active - 1, wanted(ritz) + (active - wanted(ritz)) / 3);
  if (ritz.schur.splits_pair(keep)) keep += keep + 1 < active ? 1 : -1;
  if (keep > 0) return krylov_.truncate(backend_, room_, ritz, keep);
  krylov_.truncate(backend_, room_, ritz, 1);  // a complex pair fills the room
  krylov_.begin(backend_, room_);
}

ArnoldiSearch::Next ArnoldiSearch::lock(const RitzValues& ritz, int group) {
  trace(problem_, "locks {} of {} Ritz vectors", group, ritz.size());
  if (!problem_.is_symmetric()) state_.conditioning.measure(ritz, group, problem_.goal.reported());
  drop_unused_spares(group);
  const bool needs_all_copies = locking_.needs_all_copies(ritz, group);
  const bool is_done = (levels() == 1 && !needs_all_copies) || problem_.goal.is_rough ||
                       state_.gave_up || has_found_known_levels(ritz, group);
  Screening& screening = state_.screening;
  if (!is_done && problem_.floats && levels() > 1) {
    const int last_to_clear = levels() - (needs_all_copies ? 1 : 2);
    screening =
        plan_screening({ritz, group, last_to_clear, in_floats_}, state_.filter, room_.count);
  }
  note_next_level(ritz, group);
  krylov_.truncate(backend_, room_, ritz, std::max(group, screening.known));
  krylov_.locked = group;
  if (is_done) return Next::kFinish;
  return screening.is_due() ? Next::kGoOn : begin_search_for_copies();
}

void ArnoldiSearch::drop_unused_spares(int locked) {
  Goal& goal = problem_.goal;
  if (locked == 0 || locked >= goal.levels) return;
  goal.spare_levels -= goal.spares_if_complex;
  goal.levels -= std::exchange(goal.spares_if_complex, 0);
  locking_ = {goal, krylov_.capacity()};
}

/// A later sequence may find a lower one than the first did.
void ArnoldiSearch::note_next_level(const RitzValues& ritz, int next) {
  if (in_floats_ || !problem_.prior.bounds || next == ritz.size()) return;
  double& floor = state_.screening.floor;
  floor = std::min(state_.filter.level_of(ritz.filtered(next)), seeks_copies() ? floor : HUGE_VAL);
}

bool ArnoldiSearch::has_found_known_levels(const RitzValues& ritz, int group) const {
  const std::vector<double>& known = problem_.prior.known_levels;
  if (std::ssize(known) < levels() || std::ssize(known) > group) return false;
  for (int j = 0; j < std::ssize(known); ++j) {
    if (!(std::abs(state_.filter.level_of(ritz.filtered(j)) - known[j]) < kTie)) return false;
  }
  trace(problem_, "those are the levels of the other side, so there is no further copy");
  return true;
}

/// Floats keep every level up to the gap that their bounds rely on.
ArnoldiSearch::Next ArnoldiSearch::lock_copy(const RitzValues& ritz, int group) {
  if (ritz.filtered(0) <=
      (in_floats_ ? krylov_.hidden_value : locking_.least_value_of_copy(locked()))) {
    note_next_level(ritz, 0);
    trace(problem_, "the next level lies above the wanted ones, so there is no further copy");
    return Next::kFinish;
  }
  trace(problem_, "locks a further level at {:.10g}", state_.filter.level_of(ritz.filtered(0)));
  if (!problem_.is_symmetric()) state_.conditioning.measure(ritz, group, problem_.goal.reported());
  krylov_.truncate(backend_, room_, ritz, group);
  krylov_.locked = 0;
  const RitzValues all = krylov_.ritz_values(order_);
  krylov_.truncate(backend_, room_, all, in_floats_ ? all.size() : locking_.kept_with_copy(all));
  krylov_.locked = krylov_.size;
  note_next_level(all, krylov_.locked);
  return state_.gave_up ? Next::kFinish : begin_search_for_copies();
}

ArnoldiSearch::Next ArnoldiSearch::screen_for_copies() {
  const int known = state_.screening.known;
  const Floats floats = *problem_.floats;
  VectorSet room = room_;
  if (!in_floats_) {
    room = floats.backend->reuse(room_.after(known), room_.size);
    for (int j = 0; j < known; ++j) floats.backend->convert(1, room_[j], 0, room[j]);
  }
  const ScreeningResult found =
      screen(problem_, floats, room, state_.screening, state_.filter,
             {scramble(problem_.seed) - 1 - state_.retries}, [&] { supervisor_.poll(known); });
  if (!in_floats_) backend_.reuse(room_.after(known), room_.size);
  state_.screening.known = 0;
  state_.steps += found.steps;
  state_.float_steps += found.steps;
  return found.is_clear ? Next::kFinish : begin_search_for_copies();
}

bool ArnoldiSearch::try_again(const Eigenvalue& lowest, double shortfall) {
  if (state_.gave_up) return false;
  const auto retry = retry_for(
      {state_.retries, state_.filter, lowest, shortfall, state_.upper_bound}, problem_, steering_);
  if (!retry) return false;
  ++state_.retries;
  state_.filter = retry->filter;
  if (retry->reason == Retry::kMissedGroundState) {
    trace(problem_, "remedy: the result lies above the variational bound, so it is damped");
    state_.uses_power_method = true;
    backend_.fill(room_[0], next_noise(kOneSign));
  } else {
    trace(problem_, "remedy: the residual is {:.0f} times its target, so it goes on gently",
          shortfall);
  }
  begin_from_sum(krylov_.locked);
  return true;
}

void ArnoldiSearch::start() {
  const Noise noise = next_noise(levels() == 1 ? kOneSign : 0);
  if (problem_.start.empty()) {
    backend_.fill(room_[0], noise);
  } else {
    backend_.upload(problem_.start, room_[0], 0);
  }
  start_from_guess();
  if (problem_.start.empty() && problem_.floats && problem_.prior.guess && levels() > 1)
    state_.iterations = kUnfilteredStart;
}

// A start needs no accuracy. So floats take the first iterations' steps, with no basis, until their
// rounding is as large as what is left of the damped levels. That rounding is noise again.
void ArnoldiSearch::filter_start() {
  constexpr double kIterationsSpared = 3.5;  // by trial; the lowest level then gains about 1e7
  const auto poll = [&] { supervisor_.poll(1); };
  const Interval damped = state_.filter.damped;
  const Filter strong{damped,
                      in_floats_ ? 0 : static_cast<int>(kIterationsSpared * state_.filter.degree)};
  const Filter smooth = smoother(damped.low, damped);
  if (!in_floats_) strong.apply_in_floats(problem_, room_[0], room_[1], room_.last(1), poll);
  // After a poor guess, floats may have overflowed.
  const bool is_filtered = !in_floats_ && std::isfinite(backend_.dots(room_.first(0), room_[1])[0]);
  smooth.apply(*problem_.op, room_[is_filtered ? 1 : 0], room_[2], room_[3], poll);
  backend_.combine(room_.slice(2, 1), std::array{1.0}, 0, room_[0]);
  state_.float_steps += strong.degree;
  state_.steps += strong.degree + smooth.degree;
  begin_sequence();
}

void ArnoldiSearch::start_from_guess() {
  state_.upper_bound = problem_.prior.upper_bound;
  state_.uses_power_method = krylov_.capacity() == 1;  // which leaves no other
  if (problem_.prior.bounds) state_.filter = steering_.first();
  trace(problem_, "searches for {} in {} with a basis of {}; the filter is {}",
        levels() == 1 ? "one level" : fmt::format("{} levels", levels()),
        in_floats_ ? "floats" : "doubles", krylov_.capacity(), state_.filter.text());
  begin_sequence();
}

void ArnoldiSearch::begin_sequence() {
  if (!state_.filter.roots.empty()) {
    // A trace of a far band weighs heavily in the residual, so clear the start of them.
    const Vector start = room_[krylov_.locked];
    const Vector cleared = room_[krylov_.locked + 1];
    state_.filter.apply(*problem_.op, start, cleared, room_[room_.count - 1], [] {});
    backend_.combine(as_set(cleared), std::array{1.0}, 0, start);
    state_.steps += state_.filter.degree;
  }
  krylov_.begin(backend_, room_);
  state_.iterations = 0;
  state_.stall = {};
  state_.conditioning.last_residual = 0;
}

void ArnoldiSearch::begin_from_sum(int count) {
  backend_.rotate(room_.first(count), std::vector<double>(count, 1), 1);
  krylov_.locked = 0;
  krylov_.hidden_value = 0;
  begin_sequence();
}

void ArnoldiSearch::begin_power_method() {
  state_.uses_power_method = true;
  backend_.fill(room_[0], next_noise(kOneSign));
  begin_sequence();
}

/// Floats have to find every level up to the gap that their bounds rely on. Without such a gap, or
/// without room, they give up.
ArnoldiSearch::Next ArnoldiSearch::begin_search_for_copies() {
  constexpr int kRoomInFloats = 6;
  state_.gave_up = in_floats_ && (!std::isfinite(state_.screening.floor) ||
                                  krylov_.locked + kRoomInFloats > krylov_.capacity());
  if (state_.gave_up) return Next::kFinish;
  trace(problem_, "looks for a further copy of a level, with a new Krylov sequence");
  krylov_.hidden_value = in_floats_ ? state_.filter.value_at(state_.screening.highest)
                                    : locking_.value_to_rule_out(locked());
  backend_.fill(room_[krylov_.locked], next_noise(0));
  begin_sequence();
  return Next::kGoOn;
}

Noise ArnoldiSearch::next_noise(double mean) {
  return {scramble(problem_.seed) + state_.draws++, mean};
}

Effort ArnoldiSearch::effort() const {
  return {levels(),          krylov_.capacity(),
          state_.iterations, state_.steps - state_.free_steps,
          state_.retunings,  state_.stall.has_stalled(state_.iterations, krylov_.capacity())};
}

RitzValues ArnoldiSearch::locked() const {
  return {ordered_schur(krylov_.h.square(0, krylov_.locked), order_, problem_.is_symmetric()),
          order_};
}

}  // namespace robin
