// Several sequences of sizes, planned in full before the first is solved.
#pragma once

#include "conformal/sequence.hpp"
#include "engine/hardware.hpp"
#include "robin/weights.hpp"

namespace robin {

struct SequenceSizes {
  Parity parity;
  std::vector<int> nodes;
};

/// The sizes for each parity. Throws InvalidInput if there are none at all.
std::vector<SequenceSizes> plan_sizes(const Boundary& boundary, SizeRange range,
                                      const Options& options);

/// What is done at each size.
struct SizeSolver {
  std::function<Forecast(int nodes, const Options&, const Capacity&)> forecast;
  std::function<Eigenvalues(int nodes, const Options&, Backend&)> solve;
  std::function<RankLoad(int nodes, const Capacity&)> load;
};

/// The levels of H. The chain must outlive it.
SizeSolver energy_solver(const Chain& chain, Engine engine, const SolveRequest& request);

/// The same, with the levels to spare that following several takes. The boundary must outlive it.
SizeSolver with_spare_levels(const SizeSolver& solver, const Boundary& boundary);

/// The levels of H at the sizes of these sequences, in ascending order, with all that is needed to
/// follow them. The chain must outlive it.
SizeSolver sequence_solver(const Chain& chain, Engine engine,
                           std::span<const SequenceSizes> sequences);

struct SizedJob {
  const Boundary& boundary;
  std::vector<SequenceSizes> sequences;
  SizeSolver solver;
  Options options;
  std::function<void(const SolvedSize&)> on_size{};

  int largest_size() const;
  /// The largest memory and the total time. Throws whatever any size would.
  Forecast forecast(const Capacity& capacity) const;
};

struct SolvedJob {
  std::vector<std::vector<SolvedSize>> sequences;
  std::vector<Message> refusals;  // for each sequence, why its engine has left out some size
  bool stopped = false;           // by `Options::cancelled`, with only the smaller sizes done
};

/// Solves the sizes of all the sequences in ascending order, each on the back end that suits it,
/// and reports progress over them all. A size that its engine refuses is left out. That
/// refusal is thrown only if no size at all has been solved.
SolvedJob run_job(const SizedJob& job, Selection& selection);

}  // namespace robin
