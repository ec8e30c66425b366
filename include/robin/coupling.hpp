// The logarithmic coupling β of a Jordan cell, from a sequence of sizes.
#pragma once

#include "robin/fraction.hpp"
#include "robin/results.hpp"

namespace robin {

/// β(N) at one size.
struct CouplingSize {
  int nodes = 0;
  std::int64_t dimension = 0;
  Measurement beta;
  /// The same, if products of modes pass through the low levels alone. Only this is sure to tend to
  /// the coupling, so the limit is taken of this. Empty where a chain lacks some of those levels.
  std::optional<double> projected{};
};

/// The cell at the weight Δ_{1,s} of LM(p, p′), where s exceeds p′ and is no multiple of it.
struct CouplingJob {
  double lambda = 0;  ///< a simple fraction of π
  int s = 0;
  int max_nodes = 0;                                   ///< 0: a default that takes about a minute
  Options options{};                                   ///< the job chooses its `levels`
  std::function<void(const CouplingSize&)> on_size{};  ///< receives each size once it is measured
};

/// The fused boundary that holds the cell.
Sector sector_of(const CouplingJob& job);

/// β(N) at each size, and its limit.
struct CouplingResult {
  Platform platform;
  int lower_s = 0;  ///< s₀, the reflection of s
  int level = 0;    ///< Δ_{1,s} − Δ_{1,s₀}
  std::vector<CouplingSize> sizes{};
  /// Sizes that did not converge, or at which the cell shares its energy with a third level.
  std::vector<int> left_out{};
  bool converged = true;              ///< at every size
  std::optional<Measurement> beta{};  ///< the limit; empty unless it is resolved
  bool resolved = false;              ///< whether the sizes support a limit
  std::string advice{};               ///< if not, how to resolve it
  double predicted = 0;               ///< from theory, for comparison
  std::optional<Fraction> exact{};    ///< the same, unless it needs more than 64 bits
  bool stopped = false;               ///< by `Options::cancelled`, with only the smaller sizes done
};

CouplingResult run(const CouplingJob& job);
/// It solves a chain of a thousand states, to learn how many levels lie below the cell.
JobForecast forecast(const CouplingJob& job, int ranks = 0);

}  // namespace robin
