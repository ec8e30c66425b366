#include "solver/safe_start.hpp"

#include "solver/accuracy.hpp"

namespace robin {

// The noise gives every level a share of about its own amplitude. The solver's polynomials amplify
// a lower level more than a higher one, so no higher level can reach the target while that share is
// far above it.
std::vector<double> safe_start(std::vector<double> guess, const Problem& problem) {
  constexpr double kNoiseOverTarget = 1e6;  // the same odds as in the search for repeated levels
  const double largest =
      std::abs(std::ranges::max(guess, {}, [](double x) { return std::abs(x); }));
  double square = 0;
  for (double& x : guess) {
    x /= largest;  // so that the squares cannot overflow
    square += x * x;
  }
  const double length = std::sqrt(square);
  const double amplitude = kNoiseOverTarget * target_residual(problem, spectral_radius(problem));
  const Noise noise{~scramble(problem.seed)};
  for (Index i = 0; i < std::ssize(guess); ++i) guess[i] = guess[i] / length + amplitude * noise(i);
  return guess;
}

}  // namespace robin
