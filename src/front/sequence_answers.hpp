// Sequences of sizes and their weights, as tables and as JSON.
#pragma once

#include "front/sequence_text.hpp"

namespace robin::front {

/// A row for each weight, and a row for each level at each size.
Table weights_table(const SequenceResult& sequence);
Table sizes_table(const SequenceResult& sequence, Quantity quantity);

Json sequence_json(const SequenceResult& sequence, Quantity quantity);

/// Of the main job, or of `transfer` over a range.
Answer answer_to(const Heading& heading, const WeightsResult& result);

/// One sequence alone.
Answer answer_to(const SequenceResult& sequence, Quantity quantity);

}  // namespace robin::front
