// Dense operations on one chunk of a basis: a range of elements that stays in the cache.
#pragma once

#include "kernels/backend.hpp"

namespace robin::cpu {

/// out[i] ← v_i·w for each vector, and out[count] ← w·w.
void chunk_dots(VectorSetOf<double> chunk, const double* w, double* out);
void chunk_dots(VectorSetOf<float> chunk, const float* w, double* out);

/// y ← scale·y + Σ c_i v_i. y is not read if scale = 0.
void chunk_combine(VectorSetOf<double> chunk, const double* c, double scale, double* y);
void chunk_combine(VectorSetOf<float> chunk, const double* c, double scale, float* y);

/// A rotation takes so many elements of each vector at a time. Every stride is a multiple of it.
inline constexpr Index kRotatedElements = 64;

/// The first `columns` vectors ← those of V·Q. `scratch` has kRotatedElements for each vector of V.
void chunk_rotate(VectorSetOf<double> chunk, const double* q, int columns, double* scratch);
void chunk_rotate(VectorSetOf<float> chunk, const float* q, int columns, float* scratch);

}  // namespace robin::cpu
