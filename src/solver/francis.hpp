// Francis's double-shift QR iteration for large matrices. Eigen's walks along the rows of a matrix
// that is stored by columns, and takes several times as long.
#pragma once

#include "solver/matrix.hpp"

namespace robin {

/// Turns a Hessenberg matrix into its real Schur form, and multiplies `q` by the same reflections.
/// Returns false if the iteration stalls.
bool reduce_hessenberg(Matrix& t, Matrix& q);

/// Rotates the basis vectors i and i + 1 of a Schur form, so that (x, y) becomes the first of them.
void rotate_to_first(double x, double y, int i, Matrix& t, Matrix& q);

}  // namespace robin
