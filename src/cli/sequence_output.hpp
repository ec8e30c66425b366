// Sequences of sizes and their weights, in each format.
#pragma once

#include "cli/level_output.hpp"
#include "conformal/job.hpp"

namespace robin::cli {

Json sequence_json(const Sector& sector, const Sequence& sequence, int levels, Quantity quantity);

/// `run_job` under a progress bar. SIGINT and SIGTERM stop it, which the result then says.
SolvedJob run_until_stopped(const std::vector<SequenceSizes>& job, const SizeSolver& solver,
                            Options options, Result& result, const Context& context);

/// The whole answer of the main job, or of `transfer` over a range.
void add_sequences(Result& result, const Chain& chain, const std::vector<Sequence>& sequences,
                   int levels, Quantity quantity, const Context& context);

/// With its error; or "not resolved", and no digits.
std::string weight_text(const Limit& weight);

/// What would resolve the first weight of a sequence that is not; empty if they all are.
std::string advice_for(const Chain& chain, const Sequence& sequence, Quantity quantity);

/// "+1", "0", or a dash where β₁ ≠ β₂.
std::string label_text(std::optional<int> r);

}  // namespace robin::cli
