// Seeded sets of jobs from all over the parameter space, held against the truth. The tests run
// small sets, and robin-accuracy those of docs/accuracy.md.
#pragma once

#include <string>
#include <vector>

#include "robin/types.hpp"

namespace robin::survey {

/// Sectors have w ≤ 5 and d ≤ 3, and half of them a random ξ and α, as far as they have those.
/// Those with two edges have 0.3π ≤ λ ≤ 0.7π, w ≤ 3 on each side, and any β₁₂ with real weights.
struct Set {
  int count;
  unsigned seed;
  int least_nodes;  // each job's --max-n is drawn from this range
  int most_nodes;
  Engine engine = Engine::kSpin;
  Precision precision = Precision::kAuto;
  bool has_two_edges = false;
  std::pair<int, int> lambdas{100, 990};  // of one edge, in thousandths of π
  int levels = 8;                         // where there are several
  RightBoundary boundary = RightBoundary::kRobin;
  /// In place of all that: any LM(p, p′) with p′ ≤ 7, any boundary and engine, default angles, β₁₂
  /// of 0 or 1, up to 30 levels, and a round --max-n that is at most `most_nodes`.
  bool is_natural = false;
  /// Up to 4 between two edges. Half are LM(p, p′) with p′ ≤ 7 at the default angles, and half have
  /// random ones.
  bool has_defects = false;
};

inline Set natural_set(int count, unsigned seed, int most_nodes) {
  return {
      .count = count, .seed = seed, .least_nodes = 4, .most_nodes = most_nodes, .is_natural = true};
}

inline Set defect_set(int count, unsigned seed, std::pair<int, int> nodes,
                      std::pair<int, int> lambdas, Engine engine = Engine::kBethe, int levels = 1) {
  return {.count = count,
          .seed = seed,
          .least_nodes = nodes.first,
          .most_nodes = nodes.second,
          .engine = engine,
          .lambdas = lambdas,
          .levels = levels,
          .has_defects = true};
}

/// A number and how far it is from the truth.
struct Trial {
  std::string job;  // the arguments that repeat it
  double lambda = 0;
  bool good = false;  // resolved, or converged
  double error = 0;
  double miss = 0;
};

/// What the good trials amount to.
struct Summary {
  explicit Summary(const std::vector<Trial>& trials);

  int good = 0;
  int beyond_three = 0;  // stated errors
  Trial worst;           // in those units
  double worst_ratio = 0;
  double median_error = 0;
  double median_miss = 0;
};

/// The lowest weight of each sequence that the engine serves.
std::vector<Trial> ground_weights(const Set& set);

struct Towers {
  std::vector<Trial>
      weights;  // against Δ + k, or the nearest such value; of several towers, as paired
  std::vector<std::string>
      wrong;  // the jobs with a false tower or coefficient, or too many levels at a k
  int coefficients = 0;
};

Towers towers(const Set& set);

/// For each factor, the log of how much likelier the set's values of Δ(N) are with the exponents
/// i + j·factor·θ than with i + jθ. It takes nothing from the predicted weights.
std::vector<double> exponent_likelihoods(const Set& set, const std::vector<double>& factors);

/// The worst level of solves near poles and with two bound ends, against the spin engine's. Half
/// have the least memory, and a quarter a loose tolerance.
std::vector<Trial> hard_energies(const Set& set);

/// The worst of the Bethe engine's levels in each sector, against the spin engine's where that
/// reaches, or with defects between two edges the link engine's. A trial is good unless it was
/// refused.
std::vector<Trial> bethe_spectra(const Set& set);

/// The lowest weight of the second tower of defects between two edges, from its Bethe roots. It
/// takes the largest sizes, as far down as routes on both sides of the real couplings agree.
std::vector<Trial> second_towers(const Set& set);

inline constexpr int kMostDenseStates = 520;

struct Energies {
  std::vector<Trial> levels;
  std::vector<Trial> cells;            // those in Jordan cells again, with the error of the mean
  std::vector<std::string> above_cap;  // converged, with an error above that of docs/errors.md
};

/// Every level of natural sectors, against the dense matrix.
Energies natural_energies(const Set& set);

/// The worst level of chains with couplings of their own, against the dense matrix.
std::vector<Trial> own_chains(const Set& set);

/// The largest share of any one model's good trials that miss by more than one error.
double worst_share_of_a_model(const std::vector<Trial>& trials);

struct Couplings {
  std::vector<Trial> limits;  // errors and misses are relative to the exact value
  /// As `exponent_likelihoods`, for the exponents i + j·factor·θ against i + 2jθ.
  std::vector<double> likelihoods;
};

/// Each cell with s in the range of the `labels` and up to this level, in each of these models
/// LM(p, p′).
Couplings couplings(const std::vector<std::pair<int, int>>& models, std::pair<int, int> labels,
                    int highest_level, int most_nodes, const std::vector<double>& factors = {});

}  // namespace robin::survey
