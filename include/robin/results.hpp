// The parts that the results of several jobs share.
#pragma once

#include <set>

#include "robin/types.hpp"

namespace robin {

/// A number with its error.
struct Measurement {
  double value = 0;
  double error = 0;
};

/// One eigenvalue.
struct Level {
  double energy = 0;  ///< or an eigenvalue of the transfer matrix
  double error = 0;
  bool converged = false;  ///< if false, trust neither number
  double imaginary = 0;    ///< only two edges have any but 0
};

/// Levels that rounding cannot tell apart.
struct RepeatedLevel {
  int level = 0;          ///< the first of them, from 0
  int multiplicity = 0;   ///< which may reach past the levels that were asked for
  int eigenvectors = 0;   ///< fewer, if there are Jordan cells
  bool is_clear = false;  ///< if false, rounding cannot tell this from a near miss
  Measurement energy{};   ///< their mean, which is far more accurate than any one of them
  double imaginary = 0;
  double resolution = 0;  ///< levels up to so far apart would look the same
};

/// The levels at one size.
struct SizeResult {
  int nodes = 0;
  std::optional<std::int64_t> dimension{};  ///< empty beyond 2⁶³
  std::vector<Level> levels{};              ///< real parts ascend; eigenvalues fall in modulus
  bool converged = false;
  bool ill_conditioned = false;          ///< Engine::kSpin would give smaller errors
  std::int64_t steps = 0;                ///< products with the operator
  std::int64_t float_steps = 0;          ///< those of them in single precision
  std::vector<Measurement> estimates{};  ///< Δ(N) of each level, in a sequence and if converged
  /// From a SpectrumJob with Engine::kLink.
  std::optional<std::vector<RepeatedLevel>> repeated{};
  std::vector<int> grades{};  ///< from Engine::kBethe: the k of each level, as the engine built it
  /// From a TransferJob: the eigenvalues of D/κ̃₀, which remain where the factor κ̃₀ vanishes.
  std::vector<Level> reduced{};
};

/// One of the sectors with defects between two given edges.
struct DefectSector {
  int defects = 0;
  Parity left_links = Parity::kEven;

  bool operator==(const DefectSector&) const = default;
};

/// What a job runs on.
struct Platform {
  std::string backend;  ///< "cpu" or "cuda"
  std::string hardware;
};

/// The same levels again, from engines that share no rule with the first.
struct Verification {
  std::set<Engine> engines;
  int sizes_checked = 0;
  int sizes_skipped = 0;  ///< beyond the reach of any other engine
  double largest_difference = 0;
  double allowed = 0;  ///< the two stated errors, where the difference is largest
  bool passed = true;
  bool is_transposed = false;  ///< no other engine served, so the first ran on the transpose
};

/// What the worst of several ranks holds and exchanges, in bytes, with vectors of doubles.
struct RankLoad {
  double vector = 0;
  double buffers = 0;   ///< 0 if there is too little to divide
  double received = 0;  ///< in one product with the operator
  double sent = 0;
};

/// What a job would take. Making one allocates no vector, and throws whatever refusal the job
/// would.
struct JobForecast {
  Platform platform;
  std::int64_t memory_bytes = 0;                 ///< at the peak, in each process
  std::optional<std::int64_t> memory_allowed{};  ///< empty for another machine's
  int vectors = 0;                               ///< of doubles, at that peak
  double seconds = 0;                            ///< on the CPU; good to a factor of two or three
  int cores = 1;                                 ///< that the time is for
  int ranks = 1;
  int nodes = 0;                   ///< the largest size
  std::optional<RankLoad> load{};  ///< at that size, for several ranks
};

}  // namespace robin
