// What `spectrum` measures between its eigenvectors, in each format.
#pragma once

#include "front/answer.hpp"

namespace robin::front {

/// A row for each level. `may_be_complex` adds imaginary parts.
Table expectations_table(std::span<const Expectations> levels, bool may_be_complex);

/// To the JSON and the page.
void add_expectations(Answer& answer, std::span<const Expectations> levels, bool may_be_complex);

}  // namespace robin::front
