// How many bytes a GPU step moves to and from memory, through an ideal cache.
#pragma once

#include "kernels/plan/plan.hpp"

namespace robin::bench {

struct CacheModel {
  Index capacity;    // in bytes
  int scalar_bytes;  // 8 or 4
};

/// For each state, in the step y ← Ax + y. Groups of rows run one after the other, in the order of
/// the launch. The cache drops the line of 128 bytes that was used longest ago, and loads a line in
/// sectors of 32. The plan's tables are left out.
double bytes_through_cache(const BlockedPlan& plan, CacheModel model);

}  // namespace robin::bench
