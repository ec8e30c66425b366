// The lowest levels of H at one size, and their eigenvectors.
#pragma once

#include <span>

#include "robin/results.hpp"

namespace robin {

struct SpectrumJob {
  Sector sector;
  int nodes = 0;
  Options options{};
  bool verify = false;                  ///< repeat the solve with an independent engine
  std::optional<VectorSide> vectors{};  ///< the eigenvectors that are wanted; Engine::kLink only
  /// If set, receives consecutive parts of `SpectrumResult::vectors`, which then stays empty.
  std::function<void(std::span<const double>)> on_vectors{};
};

struct SpectrumResult {
  Platform platform;
  std::int64_t memory_bytes = 0;  ///< as forecast
  int vectors_held = 0;           ///< by the solver, of doubles
  SizeResult size{};              ///< without levels, if the solve was stopped
  /// Level by level, in ascending order of the words. Each has unit length, and its largest
  /// component is positive.
  std::vector<double> vectors{};
  std::optional<Verification> verification{};
  bool stopped = false;  ///< by `Options::cancelled`
};

SpectrumResult run(const SpectrumJob& job);

/// For this machine; or, with `ranks` above 0, for robin-gpu-mpi on another.
JobForecast forecast(const SpectrumJob& job, int ranks = 0);

struct Spectrum {
  int nodes = 0;
  std::vector<Level> levels;     ///< ascending
  bool ill_conditioned = false;  ///< Engine::kSpin would give smaller errors
};

/// The short way to the lowest `options.levels` levels, or all if there are fewer.
Spectrum lowest_levels(const Sector& sector, int nodes, const Options& options = {});

}  // namespace robin
