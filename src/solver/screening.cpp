#include "solver/screening.hpp"

#include "solver/krylov.hpp"

namespace robin {
namespace {

/// The vectors of floats that it needs besides the known ones.
constexpr int kScreeningVectors = 14;

}  // namespace

// Schur vectors after the locked ones spare it finding their levels again. By their residuals b,
// they hide at most Σ b²/gap of another level's strength, for which the margin allows.
Screening plan_screening(const Locking& locking, const Filter& filter, int room) {
  const SchurForm& schur = locking.schur;
  const int locked = locking.locked;
  const bool in_floats = locking.in_floats;
  const auto strength = [&](int i) { return schur.values[i].real(); };
  const auto fits = [&](int known) {
    return known + kScreeningVectors <= (in_floats ? room : 2 * (room - known));
  };
  if (locked == schur.t.rows) return {};
  // Floats need a gap above all their vectors. Doubles need only that no copy changes the list.
  const double last = strength(in_floats ? locked - 1 : locking.levels - 2);
  const double margin = (in_floats ? 0.7 : 0.1) * (last - strength(locked));
  const bool is_lost_in_rounding = margin < 1e-5 * strength(0);
  if (is_lost_in_rounding || last - margin <= 1) return {};

  Screening plan{0, filter.level_of(last - margin), filter.level_of(last - 0.7 * margin)};
  if (!fits(locked)) return plan;
  double hidden = 0;
  for (plan.known = locked; plan.known + 1 < schur.t.rows && fits(plan.known + 1); ++plan.known) {
    const int next = plan.known;
    hidden += locking.residuals[next] * locking.residuals[next] / (last - margin - strength(next));
    if (hidden > margin / 4 || strength(next) < 1 || schur.splits_pair(next + 1)) break;
  }
  return plan;
}

ScreeningResult screen(const Problem& problem, Floats floats, Basis room, const Screening& plan,
                       const Filter& filter, Noise noise, const std::function<void()>& poll) {
  const int known = plan.known;
  Backend& backend = *floats.backend;
  const Vector scratch = room[room.count - 1];
  Krylov krylov(room.count - 2);
  krylov.locked = known;
  krylov.phantom_value = filter.value_at(plan.ceiling);

  // Smoothing the noise raises the share of any low level in it, by a factor that is known.
  const Filter smooth = smoother(plan.ceiling, filter.damped);
  backend.fill(room[known + 1], noise);
  smooth.apply(*floats.op, room[known + 1], room[known], scratch, poll);
  const double before = std::sqrt(backend.dots(room.first(0), room[known + 1])[0]);
  const double after = krylov.begin(backend, room);
  krylov.phantom[known] = smooth.value_at(plan.ceiling) * before / after;

  ScreeningResult result{false, smooth.degree};
  while (!result.is_clear && krylov.size < krylov.capacity()) {
    filter.apply(*floats.op, room[krylov.size], room[krylov.size + 1], scratch, poll);
    krylov.extend(backend, room, noise);
    result.steps += filter.degree;
    const SchurForm schur =
        ordered_schur(krylov.active_part(), Order::kDescending, problem.symmetric);
    const double strongest = schur.values[0].real();
    if (strongest - std::abs(krylov.residuals(schur)[0]) > (1 - 1e-3) * krylov.phantom_value) break;
    result.is_clear = krylov.excludes_phantom(strongest, problem.dimension);
  }
  return result;
}

}  // namespace robin
