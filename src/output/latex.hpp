// A table for a paper.
#pragma once

#include "output/table.hpp"

namespace robin::front {

/// A `tabular` that needs no package. A number has its error in brackets, in units of its last
/// digit, and has no digits in a row that is not `converged`. Details and empty columns are left
/// out.
std::string latex_of(const Table& table);

}  // namespace robin::front
