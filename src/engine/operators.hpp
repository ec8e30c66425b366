// The blocked operators of a sector, cut to suit a back end.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/plan/link_plan.hpp"
#include "kernels/plan/spin_plan.hpp"
#include "model/chain.hpp"

namespace robin {

LinkLayout link_layout(const LinkTerms& terms, int best_row_length);
inline LinkLayout link_layout(const LinkTerms& terms, const Backend& backend) {
  return link_layout(terms, backend.best_row_length());
}
SpinLayout spin_layout(const SpinTerms& terms, const Backend& backend);

/// About the peak memory of the tables of H.
double table_bytes(const Seam& seam, int nodes, const Backend& backend);

/// Downloads a blocked vector in the order of ascending words, and undoes the balancing.
std::vector<double> in_word_order(const LinkTerms& terms, const LinkLayout& layout,
                                  Backend& backend, Vector blocked);

}  // namespace robin
