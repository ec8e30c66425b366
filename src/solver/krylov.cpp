#include "solver/krylov.hpp"

#include <numeric>

namespace robin {
namespace {

/// The chance that a random vector hides a level from the search for it.
constexpr double kMissChance = 1e-6;

/// A symmetric operator has its product mostly along so many vectors before it.
constexpr int kNearVectors = 2;
/// With fewer vectors, a pass over them all costs little more than one over those.
constexpr int kFewVectors = 6;
/// A new vector that is shorter than this share of the product is only its rounding.
constexpr double kNothingNew = 1e-15;

/// The overlaps of a basis once its vectors from `first` on have been multiplied by `turn`.
Matrix turned_overlaps(const Matrix& overlaps, int first, const Matrix& turn) {
  const int before = first + turn.rows;
  const int after = first + turn.columns;
  Matrix whole(before, before);
  Matrix change(before, after);
  Matrix back(after, before);
  for (int k = 0; k < before; ++k) {
    for (int i = 0; i < k; ++i) whole(i, k) = whole(k, i) = overlaps(i, k);
    if (k < first) change(k, k) = back(k, k) = 1;
    for (int j = first; k >= first && j < after; ++j)
      change(k, j) = back(j, k) = turn(k - first, j - first);
  }
  Matrix turned = product(back, product(whole, change)).with_rows(overlaps.rows);
  turned.columns = overlaps.columns;
  turned.data.resize(overlaps.data.size());
  return turned;
}

}  // namespace

double Krylov::begin(Backend& backend, VectorSet room) {
  size = locked;
  for (int j = 0; j < h.columns; ++j) {
    for (int i = j < locked ? locked : 0; i < h.rows; ++i) h(i, j) = 0;
  }
  hidden_components.assign(h.rows, 0);
  hidden_components[locked] = hidden_value != 0 ? 1 : 0;
  return backend
      .orthonormalize_with({0, overlaps.data.data(), overlaps.rows}, room.first(locked),
                           room[locked])
      .back();
}

void Krylov::extend(Backend& backend, VectorSet room, Noise noise) {
  const int next = size + 1;
  const KrylovHints hints{is_symmetric && next >= kFewVectors ? kNearVectors : 0,
                          overlaps.data.data(), overlaps.rows};
  std::vector<double> column = backend.orthonormalize_with(hints, room.first(next), room[next]);
  const double square = std::inner_product(column.begin(), column.end(), column.begin(), 0.0);
  if (!std::isfinite(square))
    throw Breakdown("the iteration overflowed", "try milder couplings, or another engine");
  const double rest = std::max(column[next], kNothingNew * std::sqrt(square));
  if (rest > column[next] || rest == 0) {
    column[next] = 0;
    backend.fill(room[next], noise);
    backend.orthonormalize_with(hints, room.first(next), room[next]);
  }
  std::ranges::copy(column, &h(0, size));
  const double known =
      std::inner_product(column.begin(), column.end() - 1, hidden_components.begin(), 0.0);
  if (rest > 0)
    hidden_components[next] =
        std::clamp((hidden_value * hidden_components[size] - known) / rest, -1e100, 1e100);
  size = next;
}

double Krylov::restart_from_power(Backend& backend, VectorSet room) {
  std::vector<double> terms{1};  // of the unit vector so far, in V and v
  double growth = 1;
  for (int k = 1; k <= size; ++k) {
    std::vector<double> next = image_of(terms);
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

std::vector<double> Krylov::image_of(std::span<const double> terms) const {
  std::vector<double> image(terms.size() + 1);
  for (int j = 0; j < std::ssize(terms); ++j) {
    for (int i = 0; i < std::ssize(image); ++i) image[i] += h(i, j) * terms[j];
  }
  return image;
}

bool Krylov::rules_out_hidden_value(double largest, Index dimension) const {
  const double growth = std::inner_product(hidden_components.begin(), hidden_components.end(),
                                           hidden_components.begin(), 0.0);
  return largest < (1 - kCluster) * hidden_value &&
         growth * kMissChance * kMissChance > static_cast<double>(dimension);
}

RitzValues Krylov::ritz_values(Order order, const Poll& poll) const {
  const auto solve = [active = active_part(), order, symmetric = is_symmetric] {
    return ordered_schur(active, order, symmetric);
  };
  RitzValues ritz{stoppably(size - locked, poll, solve), order, std::vector<double>(size - locked)};
  for (int j = 0; j < size - locked; ++j) {
    for (int i = 0; i < size - locked; ++i)
      ritz.residuals[j] += h(size, locked + i) * ritz.schur.q(i, j);
  }
  return ritz;
}

void Krylov::truncate(Backend& backend, VectorSet room, const RitzValues& ritz, int keep) {
  const SchurForm& schur = ritz.schur;
  const int active = size - locked;
  Matrix turn(active + 1, keep + 1);  // the kept Schur vectors, then v
  for (int j = 0; j < keep; ++j) std::ranges::copy(schur.q.column(j), &turn(0, j));
  turn(active, keep) = 1;
  backend.rotate(room.slice(locked, active + 1), turn.data, keep + 1);
  overlaps = turned_overlaps(overlaps, locked, turn);

  Matrix kept(h.rows, h.columns);
  std::vector<double> turned(h.rows);
  for (int j = 0; j < locked; ++j) std::ranges::copy(h.column(j), &kept(0, j));
  for (int j = 0; j < keep; ++j) {
    for (int k = 0; k < active; ++k) {
      for (int i = 0; i < locked; ++i) kept(i, locked + j) += h(i, locked + k) * turn(k, j);
      turned[locked + j] += hidden_components[locked + k] * turn(k, j);
    }
    for (int i = 0; i < keep; ++i) kept(locked + i, locked + j) = schur.t(i, j);
    kept(locked + keep, locked + j) = ritz.residuals[j];
  }
  turned[locked + keep] = hidden_components[size];
  h = std::move(kept);
  hidden_components = std::move(turned);
  size = locked + keep;
}

}  // namespace robin
