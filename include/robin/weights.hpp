// Conformal weights, towers and characters, from sequences of sizes.
#pragma once

#include "robin/fraction.hpp"
#include "robin/spectrum.hpp"

namespace robin {

/// The sizes N that a job solves.
struct SizeRange {
  std::vector<Parity> parities{Parity::kEven, Parity::kOdd};  ///< a sequence for each
  int largest = 0;                                            ///< 0: a default that takes seconds
  std::vector<int> listed{};  ///< in place of `largest`; those without states are left out
};

/// The lowest levels at each size, extrapolated to conformal weights.
struct WeightsJob {
  Sector sector;
  SizeRange sizes{};
  Options options{};
  bool verify = false;  ///< repeat each solve with an independent engine
  std::function<void(const SizeResult&)> on_size{};  ///< receives each size as soon as it is solved
};

/// One level of a conformal tower.
struct TowerWeight {
  double value = 0;  ///< Δ + k
  double error = 0;
  bool resolved = false;  ///< if false, the sizes do not support it: both numbers are NaN
  std::string doubt{};    ///< and this says why
  std::optional<int> k{};
  int order = 0;               ///< how many terms of the series in 1/N the sizes fix
  std::optional<int> tower{};  ///< its place in `towers`, if there are any; k counts within that
  /// The sequence's prediction plus k; with several towers, the predicted level of the same place.
  std::optional<double> predicted{};
};

/// The numbers of levels at k = 0, 1, …
struct Character {
  std::vector<std::int64_t> measured;  ///< as far as the count is complete
  int next_at_least = 0;               ///< those seen at the following k
  int levels_settled = 0;              ///< from the lowest, before the first without a k
  int levels_followed = 0;
  std::vector<std::int64_t> verma{};
  int nodes = 0;
  std::vector<std::int64_t> finitized{};  ///< on so many nodes
  /// From Engine::kBethe, which leaves `measured` empty: the states that it was told to find. They
  /// are no evidence for `verma`.
  std::vector<std::int64_t> constructed{};
  /// What theory gives: `verma`, or for a Kac boundary that times 1 − q^rs.
  std::vector<std::int64_t> predicted{};
};

/// With two edges or a fused boundary: levels whose measured weights differ by whole numbers.
/// Towers that do so cannot be told apart, and are counted together.
struct MeasuredTower {
  Measurement lowest;
  std::vector<std::int64_t> counts;  ///< at k = 0, 1, …, as far as they are complete
};

/// The towers of theory whose weights differ by whole numbers.
struct PredictedTower {
  std::vector<double> weights;       ///< ascending
  std::vector<std::int64_t> counts;  ///< of them together, from the first
};

/// The sizes of one parity, and what they extrapolate to.
struct SequenceResult {
  Parity parity = Parity::kEven;
  /// The Kac labels. A Robin edge has Δ_{r, s − 1/2}, and r only where 2α or 2α − λ is a multiple
  /// of π. They are whole where β₁ = β₂, and at those other α one or both are halves.
  std::optional<double> r{};
  double s = 1;
  std::optional<double> predicted{};  ///< Δ from theory, for comparison; empty where H is singular
  std::optional<Fraction> predicted_exactly{};
  int first_size = 0;  ///< the smallest with states
  std::vector<SizeResult> sizes{};
  std::vector<TowerWeight> levels{};     ///< empty if fewer than five sizes converged
  std::optional<Character> character{};  ///< for several levels
  std::string advice{};                  ///< how to get the first weight that is missing
  std::vector<MeasuredTower>
      towers{};  ///< with two edges or a fused boundary, in place of `character`
  std::vector<PredictedTower> predicted_towers{};
  std::string refusal{};  ///< why the engine has left out some size, if it has
  std::optional<Measurement> boundary_energy{};  ///< if it was given, or fitted and is resolved
  std::vector<DefectSector> reducible_into{};    ///< as in `SpectrumResult`, at the largest size
  std::optional<double> reducible_beta12{};      ///< likewise
};

/// A sequence for each parity that was asked for.
struct WeightsResult {
  Platform platform;
  std::vector<SequenceResult> sequences{};
  std::optional<Verification> verification{};
  bool stopped = false;  ///< by `Options::cancelled`, with only the smaller sizes done
};

WeightsResult run(const WeightsJob& job);
JobForecast forecast(const WeightsJob& job, int ranks = 0);

/// The lowest energies of H at one size, from any solver.
struct SizeEnergies {
  int nodes = 0;
  std::vector<Measurement> levels;  ///< with none left out
};

/// The term of the energies that does not depend on N. By default it is the sector's exact one.
struct BoundaryEnergy {
  std::optional<double> given{};
  bool is_fitted =
      false;  ///< to the lowest level of each size, which costs the weights some digits
};

/// The sizes have one parity, in any order. An error that is too small spoils the weight's.
SequenceResult extrapolate(const Sector& sector, const std::vector<SizeEnergies>& sizes,
                           const BoundaryEnergy& boundary_energy = {});

/// The short way to the weights of one parity, from sizes up to `max_nodes` (0: a default).
SequenceResult conformal_weights(const Sector& sector, Parity parity, int max_nodes = 0,
                                 const Options& options = {});

}  // namespace robin
