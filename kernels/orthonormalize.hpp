// Backend::orthonormalize, for a back end whose coefficients pass through the host.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/gram_schmidt.hpp"

namespace robin {

template <class Scalar>
std::vector<double> orthonormalize_on_host(Backend& backend, Basis basis, Vector w) {
  const int count = basis.count;
  std::vector<double> removed = backend.dots(basis, w);
  std::vector<double> c(count);
  for (int i = 0; i < count; ++i) c[i] = -removed[i];
  const std::vector<double> again = backend.add_and_dot(basis, c, w);
  const Remainder rest = remainder_after<Scalar>(again.data(), count);
  for (int i = 0; i < rest.vectors; ++i) {
    c[i] = -again[i] * rest.scale;
    removed[i] += again[i];
  }
  backend.combine(basis.first(rest.vectors), c, rest.scale, w);
  removed[count] = rest.norm;
  return removed;
}

}  // namespace robin
