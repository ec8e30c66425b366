// What `spectrum` measures between its eigenvectors, in each format.
#pragma once

#include "front/answer.hpp"

namespace robin::front {

/// To an answer whose CSV has a row for each of these levels. `may_be_complex` adds imaginary
/// parts.
void add_expectations(Answer& answer, std::span<const Expectations> levels, bool may_be_complex);

}  // namespace robin::front
