// A Krylov decomposition B V = V H + v hᵀ with Schur restarts (Stewart's Krylov–Schur method).
#pragma once

#include "solver/dense.hpp"
#include "solver/stoppable.hpp"
#include "solver/supervisor.hpp"

namespace robin {

/// Ritz values this close, relative to their size, converge together or not at all.
inline constexpr double kCluster = 1e-5;

/// Levels this close count as the same one. It is above the scatter of a Jordan cell of three.
inline constexpr double kTie = 1e-5;

/// The Schur form of the active part of a decomposition, with the wanted values first.
struct RitzValues {
  SchurForm schur;
  Order order;
  std::vector<double> residuals{};  // of each Schur vector, with a sign

  int size() const { return schur.t.rows; }
  /// How much the filter amplifies level i.
  double filtered(int i) const { return priority(order, schur.values[i]); }
};

/// V is the first `size` vectors of the room and v the next. The first `locked` span an invariant
/// subspace and are left alone.
struct Krylov {
  Krylov(int capacity, bool symmetric)
      : is_symmetric(symmetric), h(capacity + 1, capacity), overlaps(capacity + 1, capacity + 1) {}

  bool is_symmetric;  // B
  Matrix h;           // H, with hᵀ in row `size`
  Matrix overlaps;    // of V and v, above the diagonal: what rounding has left of their products
  int size = 0;
  int locked = 0;
  /// Suppose that B had one more eigenvalue at `hidden_value`, with a unit component in the
  /// starting vector. These would be its components in V and v. They cannot really pass 1, so
  /// their growth bounds how faint such an eigenvalue would have to be.
  std::vector<double> hidden_components;
  double hidden_value = 0;

  void fields(Archive& archive) { archive(h.data, size, locked, hidden_components, hidden_value); }

  int capacity() const { return h.columns; }
  Matrix active_part() const { return h.square(locked, size - locked); }

  /// Drops the unlocked part and goes on from the vector after the locked ones. Returns the
  /// length of its part outside their span.
  double begin(Backend& backend, VectorSet room);
  /// Takes in B v, which stands after v. If it is nothing new, goes on from `noise`.
  void extend(Backend& backend, VectorSet room, Noise noise);
  /// Goes on from the starting vector times B^size, and returns how much a product has lengthened
  /// it on average. Nothing may be locked or truncated.
  double restart_from_power(Backend& backend, VectorSet room);
  /// B times a combination of the first vectors, as a combination of one more.
  std::vector<double> image_of(std::span<const double> terms) const;
  /// Whether a random start would have shown the hidden value by now, if the largest Ritz value is
  /// `largest`.
  bool rules_out_hidden_value(double largest, Index dimension) const;
  RitzValues ritz_values(
      Order order, const Poll& poll = [] {}) const;
  /// Keeps the first `keep` Schur vectors of the active part.
  void truncate(Backend& backend, VectorSet room, const RitzValues& ritz, int keep);
};

}  // namespace robin
