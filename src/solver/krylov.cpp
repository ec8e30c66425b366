#include "solver/krylov.hpp"

#include <array>
#include <numeric>

namespace robin {
namespace {

/// The chance that a random vector hides a level from the search for it.
constexpr double kMissChance = 1e-6;

/// With fewer vectors, a pass over them all costs little more than one over two.
constexpr int kFewVectors = 10;
/// A new vector that is shorter than this share of the product is only its rounding.
constexpr double kNothingNew = 1e-15;

/// A product lies mostly along the two vectors before it. With those removed first, one pass of
/// Gram–Schmidt is usually enough, and the back end leaves out its second removal.
std::vector<double> orthonormalize_last(Backend& backend, Basis vectors) {
  const int count = vectors.count - 1;
  const Vector w = vectors[count];
  if (count < kFewVectors) return backend.orthonormalize(vectors.first(count), w);
  const Basis near = vectors.slice(count - 2, 2);
  const std::vector<double> along = backend.dots(near, w);
  backend.combine(near, std::array{-along[0], -along[1]}, 1, w);
  std::vector<double> column = backend.orthonormalize(vectors.first(count), w);
  for (const int i : {0, 1}) column[count - 2 + i] += along[i];
  return column;
}

}  // namespace

double Krylov::begin(Backend& backend, Basis room) {
  size = locked;
  for (int j = 0; j < h.columns; ++j) {
    for (int i = j < locked ? locked : 0; i < h.rows; ++i) h(i, j) = 0;
  }
  hidden_components.assign(h.rows, 0);
  hidden_components[locked] = hidden_value != 0 ? 1 : 0;
  return backend.orthonormalize(room.first(locked), room[locked]).back();
}

void Krylov::extend(Backend& backend, Basis room, Noise noise) {
  const int next = size + 1;
  std::vector<double> column = orthonormalize_last(backend, room.first(next + 1));
  const double square = std::inner_product(column.begin(), column.end(), column.begin(), 0.0);
  if (!std::isfinite(square))
    throw Breakdown("the iteration overflowed", "try milder couplings, or another engine");
  const double rest = std::max(column[next], kNothingNew * std::sqrt(square));
  if (rest > column[next] || rest == 0) {
    column[next] = 0;
    backend.fill(room[next], noise);
    backend.orthonormalize(room.first(next), room[next]);
  }
  std::ranges::copy(column, &h(0, size));
  const double known =
      std::inner_product(column.begin(), column.end() - 1, hidden_components.begin(), 0.0);
  if (rest > 0)
    hidden_components[next] =
        std::clamp((hidden_value * hidden_components[size] - known) / rest, -1e100, 1e100);
  size = next;
}

double Krylov::restart_from_power(Backend& backend, Basis room) {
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

RitzValues Krylov::ritz_values(Order order, bool symmetric, const Poll& poll) const {
  const auto solve = [active = active_part(), order, symmetric] {
    return ordered_schur(active, order, symmetric);
  };
  RitzValues ritz{stoppably(size - locked, poll, solve), order, std::vector<double>(size - locked)};
  for (int j = 0; j < size - locked; ++j) {
    for (int i = 0; i < size - locked; ++i)
      ritz.residuals[j] += h(size, locked + i) * ritz.schur.q(i, j);
  }
  return ritz;
}

void Krylov::truncate(Backend& backend, Basis room, const RitzValues& ritz, int keep) {
  const SchurForm& schur = ritz.schur;
  const int active = size - locked;
  Matrix turn(active + 1, keep + 1);  // the kept Schur vectors, then v
  for (int j = 0; j < keep; ++j) std::ranges::copy(schur.q.column(j), &turn(0, j));
  turn(active, keep) = 1;
  backend.rotate(room.slice(locked, active + 1), turn.data, keep + 1);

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
