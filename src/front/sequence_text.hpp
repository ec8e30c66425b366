// Sequences of sizes and their weights, for people to read.
#pragma once

#include "front/level_answers.hpp"

namespace robin::front {

inline constexpr const char* kMethod = "known exponents";

inline std::size_t most_levels(const SequenceResult& sequence) {
  return sequence.sizes.empty() ? 0 : sequence.sizes.back().levels.size();
}

inline bool has_several_towers(const SequenceResult& sequence) {
  return !sequence.predicted_towers.empty();
}

/// Their sizes, their weights, and with `has_tower` their characters.
void add_sequences(Page& page, std::span<const SequenceResult> sequences, bool has_tower,
                   Quantity quantity);

/// With its error; or "not resolved", and no digits.
std::string weight_text(const TowerWeight& weight);

/// Which weight is missing, and the remedy; empty if none is.
std::string shortfall_of(const SequenceResult& sequence);

/// "+1", "0", "-3/2", or a dash where there is none.
std::string signed_label(std::optional<double> r);

}  // namespace robin::front
