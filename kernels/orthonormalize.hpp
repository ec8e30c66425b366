// Backend::orthonormalize, for a back end whose coefficients pass through the host.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/gram_schmidt.hpp"

namespace robin {

template <class Scalar>
std::vector<double> orthonormalize_on_host(Backend& backend, KrylovHints hints, VectorSet basis,
                                           Vector w) {
  const auto removal = [](std::vector<double> coefficients, int vectors, double scale) {
    coefficients.resize(vectors);
    for (double& coefficient : coefficients) coefficient *= -scale;
    return coefficients;
  };
  const int count = basis.count;
  std::vector<double> with_near;
  if (hints.near > 0) with_near = backend.dots(basis.last(hints.near), w);
  const std::vector<double> products =
      hints.near > 0 ? backend.add_and_dot(basis, removal(with_near, hints.near, 1), w)
                     : backend.dots(basis, w);
  std::vector<double> first = products;
  for (int i = 0; i < count; ++i)
    first[i] = coefficient_of(i, products.data(), count, hints.overlaps, hints.stride);

  std::vector<double> last = first;
  Remainder rest = remainder_after(first.data(), count);
  int vectors = count;
  if (needs_second_pass(rest)) {
    last = backend.add_and_dot(basis, removal(first, count, 1), w);
    rest = remainder_after(last.data(), count);
    vectors = vectors_to_remove<Scalar>(rest, count);
  }
  backend.combine(basis.first(vectors), removal(last, vectors, rest.scale), rest.scale, w);
  return coefficients_removed<Scalar>({with_near.data(), first.data(), last.data()}, count, hints);
}

}  // namespace robin
