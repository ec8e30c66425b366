// The ground state from the Bethe ansatz, at sizes that no vector could hold.
#include <fmt/format.h>

#include <algorithm>
#include <cfloat>

#include "engine/bethe_equations.hpp"
#include "engine/engines.hpp"
#include "engine/notices.hpp"
#include "kernels/cpu/host.hpp"
#include "solver/linear.hpp"

namespace robin {
namespace {

[[noreturn]] void refuse(const std::string& reason) {
  throw EngineRefusal(
      "engine", fmt::format("the Bethe engine {}", reason),
      "use " + engines_where([](const EngineRow& row) { return row.id != Engine::kBethe; }));
}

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

/// Refuses if the roots are not where the pattern puts them.
Eigenvalues bethe_ground_state(const Chain& chain, int nodes, const Options& options) {
  constexpr int kMaxNewtonSteps = 200;
  const BetheEquations equations(BetheChain(chain.boundary().spin_form(nodes)));
  RootFinder finder(equations, options);
  const Real attainable = 64 * LDBL_EPSILON * kPi * nodes;  // the equations' terms reach 2πN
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
      return {{{energy, static_cast<double>(rounding + 2 * change), true}}, step};
    }
    previous = energy;
    finder.newton_step();
  }
  refuse(fmt::format("did not find the roots at N = {}", nodes));
}

class BetheEngine final : public EngineRules {
 public:
  void check_size(const Boundary& boundary, int nodes) const override {
    boundary.require_states(nodes);
    const int most = row_of(Engine::kBethe).most_nodes;
    if (nodes <= most) return;
    throw InvalidInput("N", fmt::format("N = {} is too large", nodes),
                       fmt::format("the Bethe engine goes up to {}", most));
  }
  void check_levels(int levels) const override {
    if (levels > 1) refuse("finds only the ground state, not several levels");
  }
  void check_angles(const Chain& chain, int nodes) const override {
    if (!BetheEquations(BetheChain(chain.boundary().spin_form(nodes))).has_known_pattern())
      refuse("does not know the pattern of the roots at these boundary angles");
  }

  const char* offer(Trouble trouble) const override {
    if (trouble == Trouble::kTooManyNodes) return "gives the ground-state energy";
    return trouble == Trouble::kTooLittleMemory ? "finds a ground state in almost no memory"
                                                : nullptr;
  }

  /// A long sequence is a geometric progression. That does not depend on where it ends, so a longer
  /// run can reuse a shorter one.
  std::vector<int> sequence(const Boundary& boundary, Parity parity, int max_nodes) const override {
    constexpr int kDefaultNodes = 2048;
    const int smallest = boundary.smallest_size(parity);
    if (max_nodes == 0)
      max_nodes = std::max({kDefaultNodes, std::min(8 * smallest, 8192), smallest});
    const int largest = parity_of(max_nodes) == parity ? max_nodes : max_nodes - 1;
    if (largest <= std::max(64, 4 * smallest)) return every_size(smallest, largest);
    std::vector<int> sizes;
    for (int nodes = smallest; nodes <= largest; nodes += std::max(2, nodes / 8 * 2))
      sizes.push_back(nodes);
    if (sizes.back() > 0.9 * largest) sizes.pop_back();
    sizes.push_back(largest);
    return sizes;
  }

  Demand demand(const Boundary& /*boundary*/, int nodes, const Options& /*options*/,
                const Capacity& /*capacity*/) const override {
    const double pairs = nodes / 2.0 * nodes / 2.0;
    return {{0, 0, false}, 0, kProgramBytes + 16 * pairs, 1e-3 + 2e-5 * nodes + 3e-7 * pairs};
  }

  Eigenvalues solve(const Solve& solve) const override {
    return bethe_ground_state(solve.chain, solve.nodes, solve.options);
  }
};

}  // namespace

const EngineRules& bethe_engine() {
  static const BetheEngine engine;
  return engine;
}

}  // namespace robin
