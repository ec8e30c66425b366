#include "solver/lanczos.hpp"

#include "solver/root_sequence.hpp"
#include "solver/supervisor.hpp"

namespace robin {
namespace {

constexpr int kMaxLanczosSteps = 50'000;
/// Above this residual, the second Ritz value may still belong to a band far above the next level.
constexpr double kTempleResidual = 1e-6;

/// Where a start in floats ends, as the model of its residual has it.
constexpr double kRoundingOfFloats = 2e-7;
/// As the goal of that residual, this makes the start two thirds of the progress.
constexpr double kWholeWay = 1e-10;

struct RitzPair {
  long double value;
  double residual;
};

/// What a start in floats leaves to the recurrence.
struct Head {
  Index steps = 0;
  /// The guide's second level. Rounding can hide that level in such a start, so no gap counts that
  /// reaches above it.
  double second_level = 0;

  void fields(Archive& archive) { archive(steps, second_level); }
};

/// The tridiagonal matrix. norms[j] is the length of vector j as stored, and for j > 0 also the
/// entry that couples it to vector j − 1.
struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> norms;
  std::optional<Head> head;

  void fields(Archive& archive) {
    archive(diagonal, norms);
    if (head) archive(*head);  // as the stage says
  }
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

Noise nearly_flat(const Problem& problem) { return {scramble(problem.seed), 4}; }

/// Leaves little but the lowest two levels in the first vector of the room. The second stays, so
/// that the recurrence measures the gap itself.
Head start_in_floats(const Problem& problem) {
  Backend& floats = *problem.floats->backend;
  Problem rough = problem;
  rough.backend = &floats;
  const VectorSet v = floats.reuse(problem.room.slice(1, 1), problem.dimension());
  RootSequence roots;
  Supervisor supervisor(rough, Stage::kGuided, roots, v);
  if (!supervisor.resume()) {
    roots = {*problem.prior.guide, 2};
    floats.fill(v[0], nearly_flat(problem));
  }
  for (; roots.height() > kRoundingOfFloats; supervisor.finished_iteration()) {
    supervisor.poll(1);
    supervisor.report(roots.height(), kWholeWay);
    roots.apply_pair(*problem.floats->op, v[0], v[1]);
  }
  trace(problem, "{} steps in floats follow a guide, which puts the gap at {:.6f}", roots.taken(),
        roots.gap());
  problem.backend->convert(1, v[0], 0, problem.room[0]);
  problem.backend->reuse(problem.room.slice(1, 1), problem.dimension());
  return {roots.taken(), roots.ground_state() + roots.gap()};
}

Tridiagonal start_recurrence(const Problem& problem, bool is_guided) {
  Backend& backend = *problem.backend;
  const auto length = [&] {
    return std::sqrt(backend.dots(problem.room.first(0), problem.room[0])[0]);
  };
  Tridiagonal t;
  if (is_guided) {
    t.head = start_in_floats(problem);
    t.norms = {length()};
    if (std::isnormal(t.norms[0])) return t;
    trace(problem, "remedy: the floats have overflowed, so doubles start afresh");
  }
  backend.fill(problem.room[0], nearly_flat(problem));
  t.norms = {length()};
  return t;
}

}  // namespace

Eigenvalues lanczos(const Problem& problem, BlockedOperator& op, bool isolated) {
  const VectorSet room = problem.room;
  const auto saved = saved_stage(problem);
  const bool is_guided = saved ? saved != Stage::kInDoubles : problem.floats && problem.prior.guide;
  Tridiagonal t;
  if (is_guided) t.head.emplace();
  Supervisor supervisor(problem, is_guided ? Stage::kGuidedLanczos : Stage::kInDoubles, t, room);
  if (!supervisor.resume()) t = start_recurrence(problem, is_guided);
  if (t.head) supervisor.report(kRoundingOfFloats, kWholeWay);
  const Head head = t.head.value_or(Head{0, HUGE_VAL});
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
      const double sure_gap = std::min(gap, head.second_level - static_cast<double>(lowest.value));
      if (gap > 3 * second.residual && sure_gap > 0)
        bound = std::min(bound, bound * bound / sure_gap);
    }
    supervisor.report(bound, target);
    if (bound > target && !exhausted) continue;
    trace(problem, "Lanczos ends after {} steps with a bound of {:.1e}, of {:.1e} wanted", j + 1,
          bound, target);
    return {{{lowest.value, bound + problem.prior.rounding, bound <= target}},
            head.steps + j + 1,
            head.steps};
  }
}

}  // namespace robin
