#include "solver/lanczos.hpp"

#include "solver/supervisor.hpp"

namespace robin {
namespace {

constexpr int kMaxLanczosSteps = 50'000;
/// Above this residual, the second Ritz value may still belong to a band far above the next level.
constexpr double kTempleResidual = 1e-6;

struct RitzPair {
  long double value;
  double residual;
};

/// The tridiagonal matrix. norms[j] is the length of vector j as stored, and for j > 0 also the
/// entry that couples it to vector j − 1.
struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> norms;

  void fields(Archive& archive) { archive(diagonal, norms); }
  int size() const { return static_cast<int>(diagonal.size()); }

  /// By Sylvester's law of inertia.
  int count_below(long double shift) const {
    int count = 0;
    long double pivot = 1;
    for (int j = 0; j < size(); ++j) {
      pivot = diagonal[j] - shift - (j > 0 ? norms[j] / pivot * norms[j] : 0);
      if (pivot == 0) pivot = -1e-100L;
      count += pivot < 0 ? 1 : 0;
    }
    return count;
  }

  /// Eigenvalue number `level` by bisection. Its vector is built from the last component upwards,
  /// the direction in which it grows.
  RitzPair ritz_pair(int level, Interval bounds) const {
    long double low = bounds.low - 1;
    long double high = bounds.high + 1;
    for (int halving = 0; halving < 66; ++halving) {
      const long double middle = (low + high) / 2;
      (count_below(middle) > level ? high : low) = middle;
    }
    long double later = 0;
    long double component = 1;
    long double square = 1;
    for (int j = size() - 1; j > 0; --j) {
      const long double earlier =
          ((low - diagonal[j]) * component - norms[j + 1] * later) / norms[j];
      later = component;
      component = earlier;
      square += earlier * earlier;
    }
    return {low, static_cast<double>(norms.back() / std::sqrt(square))};
  }
};

}  // namespace

Eigenvalues lanczos(const Problem& problem, BlockedOperator& op, bool isolated) {
  Backend& backend = *problem.backend;
  const Basis room = problem.room;
  Tridiagonal t;
  Supervisor supervisor(problem, Stage::kInDoubles, t, room);
  if (!supervisor.resume()) {
    backend.fill(room[0], {scramble(problem.seed), 4});
    t.norms = {std::sqrt(backend.dots(room.first(0), room[0])[0])};
  }
  const double target =
      std::max(std::min(problem.goal.tolerance / 8, kSureResidual), problem.prior.rounding);
  for (;; supervisor.finished_iteration()) {
    supervisor.poll(kLanczosVectors);
    const int j = t.size();
    const double norm = t.norms[j];
    const Step step{1 / norm, 0, j > 0 ? -norm / t.norms[j - 1] : 0};
    const ThreeTerm next = op.three_term(step, room[j % 2], norm, room[1 - j % 2]);
    t.diagonal.push_back(next.overlap * norm);
    t.norms.push_back(next.norm);
    const bool exhausted = next.norm <= target || j + 1 >= kMaxLanczosSteps;
    if (!exhausted && j % (1 + j / 128) != 0) continue;

    const RitzPair lowest = t.ritz_pair(0, *problem.prior.bounds);
    double bound = lowest.residual;
    if (isolated && j > 0 && bound < kTempleResidual) {
      const RitzPair second = t.ritz_pair(1, *problem.prior.bounds);
      const auto gap = static_cast<double>(second.value - lowest.value) - second.residual;
      if (gap > 3 * second.residual) bound = std::min(bound, bound * bound / gap);
    }
    supervisor.report(bound, target);
    if (bound > target && !exhausted) continue;
    trace(problem, "Lanczos ends after {} steps with a bound of {:.1e}, of {:.1e} wanted", j + 1,
          bound, target);
    return {{{lowest.value, bound + problem.prior.rounding, bound <= target}}, j + 1};
  }
}

}  // namespace robin
