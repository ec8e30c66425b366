// A blocked vector in the order of ascending words, a few rows at a time.
#pragma once

#include <functional>

#include "kernels/backend.hpp"
#include "kernels/link_terms.hpp"
#include "kernels/plan/link_layout.hpp"

namespace robin {

/// Receives the consecutive parts of a vector.
using PartReader = std::function<void(std::span<const double>)>;

/// With the balancing undone, of unit length, and with its largest component positive.
void read_in_word_order(const LinkTerms& terms, const LinkLayout& layout, Backend& backend,
                        Vector blocked, const PartReader& read);

}  // namespace robin
