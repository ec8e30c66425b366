// Sequences of sizes and their weights, in each format.
#pragma once

#include "front/level_answers.hpp"

namespace robin::front {

/// Of the main job, or of `transfer` over a range.
Answer answer_to(const Heading& heading, const WeightsResult& result);

/// One sequence alone, without CSV.
Answer answer_to(const SequenceResult& sequence, Quantity quantity);

Json sequence_json(const SequenceResult& sequence, Quantity quantity);

/// With its error; or "not resolved", and no digits.
std::string weight_text(const TowerWeight& weight);

/// Which weight is missing, and the remedy; empty if none is.
std::string shortfall_of(const SequenceResult& sequence);

/// "+1", "0", or a dash where β₁ ≠ β₂.
std::string label_text(std::optional<int> r);

}  // namespace robin::front
