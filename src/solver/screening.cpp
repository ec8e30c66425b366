#include "solver/screening.hpp"

#include "solver/krylov.hpp"

namespace robin {

Screening screen(const Problem& problem, Floats floats, Basis room, int known, const Filter& filter,
                 double ceiling, Noise noise, const std::function<void()>& poll) {
  Backend& backend = *floats.backend;
  const Vector scratch = room[room.count - 1];
  Krylov krylov(room.count - 2);
  krylov.locked = known;
  krylov.phantom_value = filter.value_at(ceiling);

  // Smoothing the noise raises the share of any low level in it, by a factor that is known.
  const Filter smooth = smoother(ceiling, filter.damped);
  backend.fill(room[known + 1], noise);
  smooth.apply(*floats.op, room[known + 1], room[known], scratch, poll);
  const double before = std::sqrt(backend.dots(room.first(0), room[known + 1])[0]);
  const double after = krylov.begin(backend, room);
  krylov.phantom[known] = smooth.value_at(ceiling) * before / after;

  Screening result{false, smooth.degree};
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
