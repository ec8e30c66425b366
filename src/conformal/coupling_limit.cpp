#include "conformal/coupling_limit.hpp"

#include <cmath>

namespace robin {

// The likeliest shapes of some thirty couplings lie within this grid. Most of them have far smaller
// coefficients for the fractional powers than for the whole ones.
//
// The error of β(N) supposes that a residual lies along the nearest level. It rarely does, and two
// seeds usually agree to a few hundredths of that error. So the data weigh smaller errors too.
std::vector<Shape> coupling_shapes(int largest_size) {
  std::vector<Shape> shapes;
  for (Shape shape :
       shape_grid({-3, -2, -1, 0, 1, 2, 4}, {0.025, 0.05, 0.08, 0.12, 0.17, 0.23, 0.3, 0.4, 0.5},
                  largest_size)) {
    for (const double share : {1.0, 0.3, 0.1, 0.03}) {
      shape.fractional_share = share;
      for (const double noise : {1.0, 0.2, 0.04}) {
        shape.noise_share = noise;
        shapes.push_back(shape);
      }
    }
  }
  return shapes;
}

std::vector<Sample> logarithms_of(std::span<const Sample> couplings) {
  std::vector<Sample> logarithms;
  for (const Sample& sample : couplings) {
    if (sample.value * couplings.back().value <= 0) {
      logarithms.clear();
      continue;
    }
    const Real size = std::abs(sample.value);
    logarithms.push_back({sample.nodes, std::log(size), static_cast<double>(sample.noise / size)});
  }
  return logarithms;
}

// β(N) is a product of matrix elements, each with corrections in proportion to itself. So it is the
// logarithm whose coefficients are of order 1.
std::optional<Limit> extrapolate_coupling(std::span<const Sample> couplings, Real lambda) {
  constexpr double kHopeless = 10;  // an error of the logarithm, and short of an overflow
  const std::vector<Sample> samples = logarithms_of(couplings);
  if (samples.size() < kFewestSizes) return std::nullopt;
  const Corrections corrections = coupling_corrections(lambda);
  Limit limit = judged(estimate_limit(samples, corrections, coupling_shapes(samples.back().nodes)),
                       samples, corrections);
  const double size = std::exp(limit.value);
  limit.value = couplings.back().value < 0 ? -size : size;
  limit.error = size * std::expm1(std::min(limit.error, kHopeless));
  return limit;
}

}  // namespace robin
