// The entries of the matrix that a square plan stands for, worked out on the host.
#pragma once

#include <cmath>
#include <functional>

#include "kernels/plan/plan.hpp"

namespace robin {

/// Calls visit(source, weight) for each term of one component. A source may come more than once.
void for_each_entry(const BlockedPlan& plan, Index component,
                    const std::function<void(Index, double)>& visit);

struct EntrySum {
  long double value = 0;
  long double magnitude = 0;  // the sum of the terms' moduli

  void add(long double weight, Index times = 1) {
    value += weight * times;
    magnitude += std::abs(weight) * times;
  }
};

/// Over the whole matrix, in one pass through the plan's tables.
EntrySum sum_of_entries(const BlockedPlan& plan);

}  // namespace robin
