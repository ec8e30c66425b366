#include "bethe/real_roots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>

#include "bethe/real_equations.hpp"
#include "kernels/cpu/host_limits.hpp"
#include "model/notices.hpp"
#include "solver/linear.hpp"

namespace robin {
namespace {

/// Damped Newton on the real roots. The boundary root follows them, by a search of its own.
class RootFinder {
 public:
  RootFinder(const BetheEquations& equations, const Options& options)
      : equations_(equations),
        options_(options),
        threads_(cpu::threads_or_default(options.threads)),
        z_(equations.first_guess()) {}

  const BetheRoots& roots() const { return z_; }
  Real defect() const { return largest(residuals_); }

  /// Returns false if there is no boundary root.
  bool place_boundary_root() {
    const auto root = equations_.has_boundary_root() ? equations_.boundary_root(z_) : std::nullopt;
    if (root) z_[0] = *root;
    residuals_ = equations_.residuals(z_, threads_);
    return root || !equations_.has_boundary_root();
  }

  void newton_step() {
    if (residuals_.empty()) return;
    const int first = equations_.first_real();
    const auto step =
        solve_symmetric(equations_.jacobian(z_, threads_), {residuals_.begin(), residuals_.end()});
    for (int halving = 0; halving < 30; ++halving) {
      throw_if_cancelled(options_);
      BetheRoots trial = z_;
      bool ordered = true;
      Real below = 0;
      for (int j = first; j < equations_.roots(); ++j) {
        const Real v = std::asinh(std::sqrt(z_[j])) - std::ldexp(step[j - first], -halving);
        ordered = ordered && v > below && v < 20;
        below = v;
        trial[j] = std::sinh(v) * std::sinh(v);
      }
      if (!ordered) continue;
      // Close to the solution, rounding decides whether the defect falls.
      if (defect() > 1e-6L && largest(equations_.residuals(trial, threads_)) >= defect()) continue;
      z_ = std::move(trial);
      return;
    }
  }

 private:
  static Real largest(const std::vector<Real>& values) {
    Real result = 0;
    for (const Real value : values) result = std::max(result, std::abs(value));
    return result;
  }

  const BetheEquations& equations_;
  const Options& options_;
  int threads_;
  BetheRoots z_;
  std::vector<Real> residuals_;
};

}  // namespace

std::optional<Eigenvalues> ground_state_of_real_roots(const BetheChain& chain,
                                                      const Options& options) {
  constexpr int kMaxNewtonSteps = 200;
  const BetheEquations equations(chain);
  if (!equations.has_known_pattern()) return std::nullopt;
  RootFinder finder(equations, options);
  const Real attainable = 64 * LDBL_EPSILON * kPi * chain.nodes;  // the equations' terms reach 2πN
  Real previous = 0;
  for (int step = 0; step < kMaxNewtonSteps; ++step) {
    throw_if_cancelled(options);
    const bool placed = finder.place_boundary_root();
    const Real energy = equations.energy(finder.roots());
    const Real rounding = 8 * LDBL_EPSILON * (1 + equations.energy_scale(finder.roots()));
    const Real change = std::abs(energy - previous);
    if (options.trace)
      options.trace(
          fmt::format("Newton step {}: defect {:.1e}", step, static_cast<double>(finder.defect())));
    if (finder.defect() <= attainable * (1 + step) && change <= rounding * (1 + step / 8.0L)) {
      const BetheRoots& z = finder.roots();
      if (!placed || (z.size() > 1 && z[0] > z[1] * (1 - 1e-6L))) break;
      return Eigenvalues{{{energy, static_cast<double>(rounding + 2 * change), true}}, step};
    }
    previous = energy;
    finder.newton_step();
  }
  return std::nullopt;
}

}  // namespace robin
