#include "solver/screening.hpp"

#include "solver/supervisor.hpp"

namespace robin {
namespace {

/// The vectors of floats that it needs besides the known ones.
constexpr int kScreeningVectors = 14;
/// How far it looks into the gap after the last level that matters. Floats need a wide gap for
/// their bounds, and doubles only that no copy changes the list.
constexpr double kShareOfGapForFloats = 0.7;
constexpr double kShareOfGapForDoubles = 0.1;
/// Of that margin, the known vectors may hide a quarter. So this share of it is certainly clear.
constexpr double kClearShare = 0.7;
/// Relative to the largest filtered value, floats resolve no smaller margin.
constexpr double kResolutionOfFloats = 1e-5;
/// A Ritz value that is surely within this share of the hidden value ends the screening as a find.
constexpr double kAsGoodAsFound = 1e-3;

}  // namespace

// Schur vectors after the locked ones spare it finding their levels again. By their residuals b,
// they hide at most Σ b²/gap of another level's filtered value, for which the margin allows.
Screening plan_screening(const LockedSequence& sequence, const Filter& filter, int room) {
  const RitzValues& ritz = sequence.ritz;
  const int locked = sequence.locked;
  const bool in_floats = sequence.in_floats;
  const auto fits = [&](int known) {
    return known + kScreeningVectors <= (in_floats ? room : 2 * (room - known));
  };
  if (locked == ritz.size()) return {};
  const double last = ritz.filtered(in_floats ? locked - 1 : sequence.last_to_clear);
  const double margin =
      (in_floats ? kShareOfGapForFloats : kShareOfGapForDoubles) * (last - ritz.filtered(locked));
  if (margin < kResolutionOfFloats * ritz.filtered(0) || last - margin <= 1) return {};

  Screening plan{0, filter.level_of(last - margin), filter.level_of(last - kClearShare * margin)};
  if (!fits(locked)) return plan;
  double hidden = 0;
  for (plan.known = locked; plan.known + 1 < ritz.size() && fits(plan.known + 1); ++plan.known) {
    const int next = plan.known;
    hidden += ritz.residuals[next] * ritz.residuals[next] / (last - margin - ritz.filtered(next));
    if (hidden > margin / 4 || ritz.filtered(next) < 1 || ritz.schur.splits_pair(next + 1)) break;
  }
  return plan;
}

ScreeningResult screen(const Problem& problem, Floats floats, VectorSet room, const Screening& plan,
                       const Filter& filter, Noise noise, const std::function<void()>& poll) {
  const int known = plan.known;
  Backend& backend = *floats.backend;
  const Vector scratch = room[room.count - 1];
  Krylov krylov(room.count - 2, problem.is_symmetric());
  krylov.locked = known;
  krylov.hidden_value = filter.value_at(plan.highest);

  // Smoothing the noise raises the share of any low level in it, by a factor that is known.
  const Filter smooth = smoother(plan.highest, filter.damped);
  backend.fill(room[known + 1], noise);
  smooth.apply(*floats.op, room[known + 1], room[known], scratch, poll);
  const double before = std::sqrt(backend.dots(room.first(0), room[known + 1])[0]);
  const double after = krylov.begin(backend, room);
  krylov.hidden_components[known] = smooth.value_at(plan.highest) * before / after;

  ScreeningResult result{false, smooth.degree};
  while (!result.is_clear && krylov.size < krylov.capacity()) {
    filter.apply(*floats.op, room[krylov.size], room[krylov.size + 1], scratch, poll);
    result.steps += filter.degree;
    try {
      krylov.extend(backend, room, noise);
    } catch (const Breakdown&) {
      break;  // floats overflow long before doubles
    }
    const RitzValues ritz =
        krylov.ritz_values(problem.is_complex() ? Order::kFallingModulus : Order::kDescending);
    const double largest = ritz.filtered(0);
    result.next_level = filter.level_of(largest);
    if (largest - std::abs(ritz.residuals[0]) > (1 - kAsGoodAsFound) * krylov.hidden_value) break;
    result.is_clear = krylov.rules_out_hidden_value(largest, problem.dimension());
  }
  trace(problem, "{} steps in floats {} a further level below {:.10g}", result.steps,
        result.is_clear ? "rule out" : "cannot rule out", plan.highest);
  return result;
}

}  // namespace robin
