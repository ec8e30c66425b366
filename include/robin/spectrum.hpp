// The lowest levels of H at one size, and their eigenvectors.
#pragma once

#include <complex>
#include <span>

#include "robin/results.hpp"

namespace robin {

/// Eigenvectors, with a Jordan basis in each cell. As matrices with a column for each level,
///
///     H · right = right · block,    leftᵀ · H = block · leftᵀ,    leftᵀ · right = 1.
///
/// Each eigenvector in `right` has unit length, and so has each in `left` if that stands alone.
struct Eigenbasis {
  int columns = 0;          ///< the levels, and the rest of a Jordan cell that the last one cuts
  bool is_complex = false;  ///< if so, each component is two numbers: its real and imaginary part
  /// Column by column. It has the levels on its diagonal, and a 1 above it within each cell.
  std::vector<std::complex<double>> block{};
  double residual = 0;       ///< the largest error of a column in those relations, as measured
  bool is_accurate = false;  ///< whether that is at most 1e-6
  /// Column by column, in ascending order of the words. Empty if it was not asked for.
  std::vector<double> left{};
  std::vector<double> right{};
};

/// The generators between the paired left and right eigenvectors of one level. Only a complex level
/// has imaginary parts.
struct Expectations {
  std::vector<std::complex<double>> bonds{};         ///< ⟨e₁⟩ … ⟨e_{N−1}⟩
  std::optional<std::complex<double>> right_edge{};  ///< ⟨F⟩, unless the boundary is fused
  std::optional<std::complex<double>> left_edge{};   ///< ⟨f₀⟩, with two edges
  std::complex<double> energy{};  ///< their sum with the weights of H, as a check
  double error = 0;               ///< an estimate for each of them
  /// Above 1, the level is repeated or in a Jordan cell, and these are means over so many levels.
  int multiplicity = 1;
};

/// Where the nodes lead in one level. A link state has the share left · right of its two
/// components, and these are sums of such shares, so those of each node add up to 1. They are
/// probabilities only where no loop weight and no coupling is negative. Nodes count from 0.
struct Connectivity {
  using Shares = std::vector<std::complex<double>>;  ///< of each node; real unless the level is not

  std::vector<Shares> arcs{};  ///< [i][j]: the states in which an arc joins i and j
  Shares edge{};               ///< those in which the node is linked to the right edge
  Shares defect{};
  Shares seam{};
  Shares left_edge{};    ///< empty unless there are two edges
  double error = 0;      ///< an estimate for each of them
  int multiplicity = 1;  ///< as in `Expectations`
};

/// The lowest levels of H at one size, and optionally their eigenvectors.
struct SpectrumJob {
  Sector sector;
  int nodes = 0;
  Options options{};
  bool verify = false;  ///< repeat the solve with an independent engine
  /// The eigenvectors that are wanted. Engine::kSpin gives those of the `SpinForm`, whose two sides
  /// are the same.
  std::optional<VectorSide> vectors{};
  /// If set, receives consecutive parts of `right` and then of `left`, which then stay empty. The
  /// rest of the eigenbasis is already filled in.
  std::function<void(const Eigenbasis&, VectorSide, std::span<const double>)> on_eigenbasis{};
  /// Gives `SpectrumResult::expectations`. It solves for both sides, and an eigenbasis then takes
  /// in every copy of its last level.
  bool measure = false;
  /// A guess of the ground state, or of the sum of the wanted eigenvectors, in ascending order of
  /// the words. It is a right vector unless `vectors` is VectorSide::kLeft. A good guess saves
  /// steps, and a bad one costs only time. The job does not own it.
  std::span<const double> start{};
  OwnCouplings couplings{};
  bool connectivity = false;  ///< gives `SpectrumResult::connectivity`, by a solve as for `measure`
};

/// What a `SpectrumJob` or a `TransferJob` has found.
struct SpectrumResult {
  Platform platform;
  std::int64_t memory_bytes = 0;  ///< as forecast
  int vectors_held = 0;           ///< by the solver, of doubles
  SizeResult size{};              ///< after a stop, only the levels that were finished
  std::optional<Verification> verification{};
  bool stopped = false;                      ///< by `Options::cancelled`
  std::optional<Eigenbasis> eigenbasis{};    ///< if `vectors` were asked for
  std::vector<Expectations> expectations{};  ///< of each level, if they have converged
  bool may_be_complex = false;               ///< whether this model can have complex levels at all
  std::vector<Connectivity> connectivity{};  ///< of each level, if they have converged
  /// With two edges and no defects: the sectors whose levels are all among its own, at this β₁₂.
  std::vector<DefectSector> reducible_into{};
  /// With defects between two edges: the β₁₂ at which the sector without has all these levels.
  std::optional<double> reducible_beta12{};
};

SpectrumResult run(const SpectrumJob& job);

/// For this machine; or, with `ranks` above 0, for robin-gpu-mpi on another.
JobForecast forecast(const SpectrumJob& job, int ranks = 0);

/// The short way to the lowest `options.levels` levels, or all if there are fewer.
SizeResult lowest_levels(const Sector& sector, int nodes, const Options& options = {});

}  // namespace robin
