// Link states, in each format.
#pragma once

#include "front/answer.hpp"

namespace robin::front {

/// A million states are too many to have in every format at once.
enum class StateListing { kJson, kCsv, kDrawings };

Answer answer_to(const Sector& sector, int nodes, std::span<const LinkState> states,
                 StateListing listing);

}  // namespace robin::front
