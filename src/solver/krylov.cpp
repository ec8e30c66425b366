#include "solver/krylov.hpp"

#include <numeric>

namespace robin {

void Krylov::begin(Backend& backend, Basis room) {
  size = locked;
  for (int j = 0; j < h.columns; ++j) {
    for (int i = j < locked ? locked : 0; i < h.rows; ++i) h(i, j) = 0;
  }
  backend.orthonormalize(room.first(locked), room[locked]);
  phantom.assign(h.rows, 0);
  phantom[locked] = phantom_value != 0 ? 1 : 0;
}

void Krylov::extend(Backend& backend, Basis room, Noise noise) {
  const int next = size + 1;
  std::vector<double> column = backend.orthonormalize(room.first(next), room[next]);
  const double square = std::inner_product(column.begin(), column.end(), column.begin(), 0.0);
  if (!std::isfinite(square)) throw Breakdown("the iteration overflowed; try --engine spin");
  const double rest = std::max(column[next], 1e-15 * std::sqrt(square));
  if (rest > column[next] || rest == 0) {
    column[next] = 0;
    backend.fill(room[next], noise);
    backend.orthonormalize(room.first(next), room[next]);
  }
  std::ranges::copy(column, &h(0, size));
  const double known = std::inner_product(column.begin(), column.end() - 1, phantom.begin(), 0.0);
  if (rest > 0)
    phantom[next] = std::clamp((phantom_value * phantom[size] - known) / rest, -1e100, 1e100);
  size = next;
}

double Krylov::restart_from_power(Backend& backend, Basis room) {
  std::vector<double> terms{1};  // of the unit vector so far, in V and v
  double growth = 1;
  for (int k = 1; k <= size; ++k) {
    std::vector<double> next(k + 1);
    for (int j = 0; j < k; ++j) {
      for (int i = 0; i <= k; ++i) next[i] += h(i, j) * terms[j];
    }
    const double length =
        std::sqrt(std::inner_product(next.begin(), next.end(), next.begin(), 0.0));
    for (double& term : next) term /= length;
    growth *= std::pow(length, 1.0 / size);
    terms = std::move(next);
  }
  backend.rotate(room.first(size + 1), terms, 1);
  begin(backend, room);
  return growth;
}

std::vector<double> Krylov::residuals(const SchurForm& schur) const {
  std::vector<double> result(size - locked);
  for (int j = 0; j < size - locked; ++j) {
    for (int i = 0; i < size - locked; ++i) result[j] += h(size, locked + i) * schur.q(i, j);
  }
  return result;
}

void Krylov::truncate(Backend& backend, Basis room, const SchurForm& schur, int keep) {
  const int active = size - locked;
  Matrix turn(active + 1, keep + 1);  // the kept Schur vectors, then v
  for (int j = 0; j < keep; ++j) std::ranges::copy(schur.q.column(j), &turn(0, j));
  turn(active, keep) = 1;
  backend.rotate(room.slice(locked, active + 1), turn.data, keep + 1);

  const std::vector<double> last_row = residuals(schur);
  Matrix kept(h.rows, h.columns);
  std::vector<double> turned(h.rows);
  for (int j = 0; j < locked; ++j) std::ranges::copy(h.column(j), &kept(0, j));
  for (int j = 0; j < keep; ++j) {
    for (int k = 0; k < active; ++k) {
      for (int i = 0; i < locked; ++i) kept(i, locked + j) += h(i, locked + k) * turn(k, j);
      turned[locked + j] += phantom[locked + k] * turn(k, j);
    }
    for (int i = 0; i < keep; ++i) kept(locked + i, locked + j) = schur.t(i, j);
    kept(locked + keep, locked + j) = last_row[j];
  }
  turned[locked + keep] = phantom[size];
  h = std::move(kept);
  phantom = std::move(turned);
  size = locked + keep;
}

}  // namespace robin
