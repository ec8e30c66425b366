// Chains of Householder reflections on a dense matrix that is stored by columns. They are nearly
// all the work of a QR iteration.
#pragma once

#include <span>

#include "kernels/word.hpp"

namespace robin::cpu {

/// 1 − τ v vᵀ, with v = (1, second, third).
struct Reflection {
  double tau = 0;
  double second = 0;
  double third = 0;
};

/// Part of a matrix.
struct Panel {
  double* corner;
  Index stride;  // from one column to the next
  int width;     // across the chain
};

/// Reflection k mixes the columns k, k + 1 and k + 2 of the panel.
void reflect_columns(std::span<const Reflection> chain, Panel panel);
/// The same with its rows.
void reflect_rows(std::span<const Reflection> chain, Panel panel);

}  // namespace robin::cpu
