// A logarithmic coupling, in each format.
#pragma once

#include "front/level_answers.hpp"

namespace robin::front {

/// As for the levels of a size.
std::string line_of(const CouplingSize& size, Quantity quantity);

Answer answer_to(const CouplingJob& job, const CouplingResult& result);

}  // namespace robin::front
