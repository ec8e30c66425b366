// The jobs that keep their work in files: checkpoints, scans, and what is read from those. They
// are in the target robin::files, which needs SQLite and zlib.
#pragma once

#include <filesystem>

#include "robin/robin.hpp"

namespace robin {

/// Where a `SpectrumJob` is saved, and how often.
struct Checkpointing {
  std::filesystem::path file;  ///< the solve goes on from it, if it exists
  double every_seconds = 600;  ///< and is also saved when it is stopped
  /// Asked if the job is to stop while this run has nothing new to save, as within a dense solve.
  /// If it returns true, the run goes on until it has. Then repeated runs always come to an end.
  std::function<bool()> may_overrun{};
  /// For so long after its start, a run puts a stop off until it has something to save, unasked.
  double patience_seconds = 2;
};

SpectrumResult run(const SpectrumJob& job, const Checkpointing& saving);
JobForecast forecast(const SpectrumJob& job, const Checkpointing& saving, int ranks = 0);

/// The share `index`, from 0, of `count`. Each has a store of its own beside the one named.
struct Shard {
  int index = 0;
  int count = 1;
};

/// The weights over a grid, into a store that survives any interruption.
struct ScanJob {
  SectorGrid grid;
  std::filesystem::path store;
  int max_nodes = 0;  ///< 0: each sector's default
  /// `cancelled` is called from the workers as well as from the calling thread, and `progress` and
  /// `trace` from one worker at a time.
  Options options{};
  std::optional<Shard> shard = Shard{};  ///< if empty, as Slurm or mpirun has it
  bool all_gpus = true;                  ///< this process's share of them, not `options.device`
};

/// The size of a scan, and what it would take.
struct ScanPlan {
  JobForecast forecast;
  std::int64_t points = 0;
  std::int64_t left_out = 0;  ///< since no job could serve them
  Shard shard{};
  std::int64_t sequences = 0;  ///< of this shard
  std::int64_t solves = 0;
};

/// What one run of a scan has done.
struct ScanResult {
  ScanPlan plan;
  std::filesystem::path store{};                    ///< of this shard
  std::int64_t solved = 0;                          ///< sizes, in this run
  std::int64_t put_off = 0;                         ///< sizes that never found the memory
  std::map<std::string, std::int64_t> sequences{};  ///< by status
  bool stopped = false;                             ///< by `Options::cancelled`
};

ScanResult run(const ScanJob& job);
ScanPlan forecast(const ScanJob& job);

/// The states of a sequence in a scan (docs/scans.md).
namespace scan_status {
inline constexpr const char* kPending = "pending";
inline constexpr const char* kOk = "ok";
inline constexpr const char* kUnconverged = "unconverged";
inline constexpr const char* kSingular = "singular";
inline constexpr const char* kEmpty = "empty";
inline constexpr const char* kRefused = "refused";
inline constexpr const char* kIncomplete = "incomplete";  ///< in a report: sizes are missing
inline constexpr const char* kUnresolved =
    "unresolved";  ///< all sizes converged, but not every weight is resolved
}  // namespace scan_status

/// Stores and all their shards, merged and extrapolated.
struct ReportJob {
  std::vector<std::filesystem::path> stores;
  Options options{};  ///< for its callbacks
};

/// A sequence from a store. Its status is one of `scan_status`.
struct ScannedSequence {
  SequenceResult result;
  std::string status;
  std::string message;
  std::vector<int> missing;  ///< sizes
};

/// One sector of a store, with a sequence for each parity.
struct ScannedPoint {
  Sector sector;
  Options options;     ///< with the engine, the levels and the tolerance of the scan
  std::string status;  ///< the gravest of its sequences'
  std::vector<ScannedSequence> sequences{};
};

/// In a fixed order that does not depend on the stores'.
std::vector<ScannedPoint> run(const ReportJob& job);

/// A figure from stores, drawn by gnuplot.
struct PlotJob {
  enum Kind { kWeights, kBoundary, kConvergence, kTower };

  ReportJob source;
  Kind kind = kWeights;
  std::string format = "svg";  ///< or "pdf" or "png"
  SectorGrid only{};           ///< each name that it has narrows the points to those values
  std::optional<Engine> engine{};
  std::optional<bool> against_xi{};  ///< for kBoundary; if empty, whether the scan varies ξ
  std::optional<std::string> title{};
  std::optional<std::pair<double, double>> y_range{};  ///< of every panel
};

/// The bytes of the figure.
std::string run(const PlotJob& job);

/// β(N) against 1/N, with its limit and the exact value.
std::string draw(const CouplingJob& job, const CouplingResult& result,
                 const std::string& format = "svg");

}  // namespace robin
