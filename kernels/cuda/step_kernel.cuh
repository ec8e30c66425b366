// The fused step of a BlockedPlan: a thread block for each tile of rows.
//
// Threads run across the columns, so each term from another row is a coalesced read. A thread
// serves kGroupRows rows, which share every look-up of a column map. The tile's own rows, which
// the terms within a row gather from, and the list of its source rows are in shared memory.
// Each output is written once, by one thread.
#pragma once

#include <algorithm>

#include "kernels/backend.hpp"
#include "kernels/cuda/context.cuh"

namespace robin::gpu {

inline constexpr int kGroupRows = 4;
/// Lets two tiles share a multiprocessor on the smallest GPU, and six or more on the largest.
inline constexpr int kTileSharedBytes = 24 << 10;
/// The longest row of which two groups fit in that, beside their lists of sources. Neighbouring
/// rows read many of the same sources, so this moves less data than one group of longer rows.
inline constexpr int kBestColumns = 330;

struct Tile {
  int block;
  int first_row;
  int groups;  // of kGroupRows rows; the last may reach past the block's end
  int staged;  // 0 if the rows are too long for shared memory, and are read in place
};

/// Weights are kept in the scalar of the vectors: a GeForce converts doubles as slowly as it adds
/// them.
template <class T>
struct DevicePlan {
  const Tile* tiles;
  const Block* blocks;
  const Coupling* couplings;
  const int* row_maps;
  const Column* column_maps;
  const T* weights;  // of the couplings
  const T* diagonals;
  T neighbour_weight;
  bool square;
};

template <class T>
struct DeviceStep {
  T a, b, c;
};

struct Tiling {
  std::vector<Tile> tiles;  // in the order of the vector, so that concurrent tiles share sources
  std::size_t shared_bytes = 0;
};

/// Short rows get several groups to a tile, to keep the threads busy.
inline Tiling make_tiling(const BlockedPlan& plan) {
  Tiling tiling;
  for (std::size_t b = 0; b < plan.blocks.size(); ++b) {
    const Block& block = plan.blocks[b];
    const bool staged =
        plan.square && kGroupRows * 8 * (block.couplings + block.columns) <= kTileSharedBytes;
    const int group_bytes = kGroupRows * 8 * (block.couplings + (staged ? block.columns : 0));
    const int groups = std::max(1, std::min(kTileSharedBytes / std::max(group_bytes, 1),
                                            divide_up(2 * kThreads, block.columns)));
    for (int row = 0; row < block.rows; row += groups * kGroupRows) {
      const int needed = std::min(groups, divide_up(block.rows - row, kGroupRows));
      tiling.tiles.push_back({static_cast<int>(b), row, needed, staged ? 1 : 0});
      tiling.shared_bytes = std::max<std::size_t>(tiling.shared_bytes, Index{needed} * group_bytes);
    }
  }
  return tiling;
}

/// `own` points to the first row of the group. Rows past the block's end repeat the last one.
template <class T>
__device__ void add_within_rows(const DevicePlan<T>& plan, const Block& block,
                                const DeviceStep<T>& step, const T* own, int first_row, int column,
                                T (&sums)[kGroupRows]) {
  const T column_diagonal = __ldg(plan.diagonals + block.in_row.column_diagonal + column);
  int offsets[kGroupRows];
#pragma unroll
  for (int i = 0; i < kGroupRows; ++i) {
    const int row = min(first_row + i, block.rows - 1);
    offsets[i] = (row - first_row) * block.columns;
    const T diagonal = column_diagonal + __ldg(plan.diagonals + block.row_diagonal + row);
    sums[i] += (step.a * diagonal + step.b) * own[offsets[i] + column];
  }
  const T weight = step.a * plan.neighbour_weight;
  const Column* neighbours = plan.column_maps + block.in_row.neighbours + column;
  for (int slot = 0; slot < block.in_row.neighbour_slots; ++slot, neighbours += block.columns) {
    const Column neighbour = __ldg(neighbours);
    if (neighbour == kNoColumn) break;
#pragma unroll
    for (int i = 0; i < kGroupRows; ++i) sums[i] += weight * own[offsets[i] + neighbour];
  }
}

/// `sources` has kGroupRows offsets in x for each coupling.
template <class T>
__device__ void add_couplings(const DevicePlan<T>& plan, const Block& block, T scale,
                              const Index* sources, const T* x, int column, T (&sums)[kGroupRows]) {
  const Coupling* coupling = plan.couplings + block.first_coupling;
  for (int c = 0; c < block.couplings; ++c, ++coupling, sources += kGroupRows) {
    bool any = false;
#pragma unroll
    for (int i = 0; i < kGroupRows; ++i) any = any || sources[i] != kNoSource;
    if (!any) continue;
    const int map = __ldg(&coupling->column_map);
    const int from = map == kIdentityMap ? column : __ldg(plan.column_maps + map + column);
    if (from == kNoColumn) continue;
    const T weight = scale * __ldg(plan.weights + block.first_coupling + c);
#pragma unroll
    for (int i = 0; i < kGroupRows; ++i) {
      if (sources[i] != kNoSource) sums[i] += weight * __ldg(x + sources[i] + from);
    }
  }
}

template <class T>
static __global__ void __launch_bounds__(kThreads)
    step_kernel(DevicePlan<T> plan, DeviceStep<T> step, const T* x, const T* z, T* y) {
  const Tile tile = plan.tiles[blockIdx.x];
  const Block block = plan.blocks[tile.block];
  const int rows = min(tile.groups * kGroupRows, block.rows - tile.first_row);
  const Index start = block.base + Index{tile.first_row} * block.columns;
  const int group_sources = block.couplings * kGroupRows;

  const int source_count = tile.groups * group_sources;
  auto* sources = reinterpret_cast<Index*>(shared_memory);  // [group][coupling][row]
  T* staged = reinterpret_cast<T*>(shared_memory + source_count);
  for (int s = thread_in_block(); s < source_count; s += kThreads) {
    const int row = s / group_sources * kGroupRows + s % kGroupRows;
    const Coupling& coupling =
        plan.couplings[block.first_coupling + s % group_sources / kGroupRows];
    sources[s] = row < rows ? source_row(coupling, plan.row_maps, tile.first_row + row) : kNoSource;
  }
  if (tile.staged != 0) {
    for (int e = thread_in_block(); e < rows * block.columns; e += kThreads) {
      staged[e] = __ldg(x + start + e);
    }
  }
  __syncthreads();

  for (int item = thread_in_block(); item < tile.groups * block.columns; item += kThreads) {
    const int group = item / block.columns;
    const int column = item - group * block.columns;
    const int row = group * kGroupRows;
    const int offset = row * block.columns;
    T sums[kGroupRows] = {};
    // Two calls, so that the compiler knows which memory each one reads.
    if (tile.staged != 0) {
      add_within_rows(plan, block, step, staged + offset, tile.first_row + row, column, sums);
    } else if (plan.square) {
      add_within_rows(plan, block, step, x + start + offset, tile.first_row + row, column, sums);
    }
    add_couplings(plan, block, step.a, sources + Index{group} * group_sources, x, column, sums);
    // z may be y, so all the loads come first, or each would wait for the store before it.
    const Index first = start + offset + column;
#pragma unroll
    for (int i = 0; i < kGroupRows; ++i) {
      if (step.c != 0 && row + i < rows) sums[i] += step.c * z[first + Index{i} * block.columns];
    }
#pragma unroll
    for (int i = 0; i < kGroupRows; ++i) {
      if (row + i < rows) y[first + Index{i} * block.columns] = sums[i];
    }
  }
}

/// A plan's tables on the device, and the launch that runs them.
template <class T>
class StepLauncher {
 public:
  StepLauncher(const Context& context, const BlockedPlan& plan, const Tiling& tiling)
      : context_(context),
        shape_{dim3(static_cast<unsigned>(tiling.tiles.size())), tiling.shared_bytes} {
    const auto keep = [&](const auto& table) {
      return context.keep(table.data(), table.size(), tables_);
    };
    std::vector<T> weights(plan.couplings.size());
    for (std::size_t c = 0; c < weights.size(); ++c)
      weights[c] = static_cast<T>(plan.couplings[c].weight);
    const std::vector<T> diagonals(plan.diagonals.begin(), plan.diagonals.end());
    plan_ = {keep(tiling.tiles),
             keep(plan.blocks),
             keep(plan.couplings),
             keep(plan.row_maps),
             keep(plan.column_maps),
             keep(weights),
             keep(diagonals),
             static_cast<T>(plan.neighbour_weight),
             plan.square};
  }

  void operator()(Step step, const T* x, const T* z, T* y) const {
    const DeviceStep<T> scalars{static_cast<T>(step.a), static_cast<T>(step.b),
                                static_cast<T>(step.c)};
    context_.launch(step_kernel<T>, shape_, plan_, scalars, x, z, y);
  }

 private:
  const Context& context_;
  Launch shape_;
  std::vector<Buffer> tables_;
  DevicePlan<T> plan_{};
};

}  // namespace robin::gpu
