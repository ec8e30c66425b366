// The fused step of a BlockedPlan: a thread block for each tile of rows.
//
// Threads run across the columns, so each term from another row is a coalesced read. The tile's own
// rows, which the terms within a row gather from, and each group's list of live terms are in shared
// memory. Each output is written once, by one thread.
//
// Each loop of unknown length stays one loop and has a name in brackets, by which
// scripts/count-instructions finds its machine code.
#pragma once

#include "kernels/cuda/context.cuh"
#include "kernels/cuda/tiling.hpp"

namespace robin::gpu {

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
  const T* zeros;  // as many as the longest row has columns
  T neighbour_weight;
  bool square;
};

template <class T>
struct DeviceStep {
  T a, b, c;
};

/// What the threads of a block share, and their work on it. An item is one column of one group. A
/// group's rows past the block's end repeat the last one, and their sums are dropped.
template <class T>
class TileWork {
 public:
  __device__ TileWork(const DevicePlan<T>& plan, DeviceStep<T> step, const T* x)
      : plan_(plan),
        step_(step),
        x_(x),
        tile_(plan.tiles[blockIdx.x]),
        block_(plan.blocks[tile_.block]),
        rows_(min(tile_.groups * kGroupRows, block_.rows - tile_.first_row)),
        items_(tile_.groups * block_.columns),
        start_(block_.base + Index{tile_.first_row} * block_.columns),
        length_(list_length(block_)),
        lists_(reinterpret_cast<LiveTerm<T>*>(shared_memory)),
        staged_(reinterpret_cast<GroupColumn<T>*>(lists_ + tile_.groups * length_)),
        ends_(reinterpret_cast<ListEnds*>(staged_ + tile_.staged * items_)),
        marks_(reinterpret_cast<Word*>(ends_ + tile_.groups)) {}

  __device__ void stage_rows() const {
    // [stage]
#pragma unroll 1
    for (int item = thread_in_block(); item < tile_.staged * items_; item += threads()) {
      const int group = item / block_.columns;
      staged_[item] = read_in_place(group, item - group * block_.columns);
    }
  }

  __device__ void mark_live_terms() const {
    // [mark]
#pragma unroll 1
    for (int s = thread_in_block(); s < tile_.groups * length_; s += threads()) {
      const int group = s / length_;
      const int slot = s - group * length_;
      LiveTerm<T> term;
      reinterpret_cast<std::uint8_t*>(marks_of(group))[slot] = find_rows(group, slot, term) ? 1 : 0;
    }
  }

  __device__ void list_live_terms() const {
    // [list]
#pragma unroll 1
    for (int s = thread_in_block(); s < tile_.groups * length_; s += threads()) {
      const int group = s / length_;
      const int slot = s - group * length_;
      const Word* marks = marks_of(group);
      int place = count_bits(marks[slot / 8] & low_bits(slot % 8 * 8));
      // [count]
#pragma unroll 1
      for (int word = 0; word < slot / 8; ++word) place += count_bits(marks[word]);
      LiveTerm<T> term;
      const bool is_live = find_rows(group, slot, term);
      if (is_live) lists_[group * length_ + place] = term;
      if (slot == tile_.plain) ends_[group].plain = place;
      if (slot + 1 == length_) ends_[group].all = place + (is_live ? 1 : 0);
    }
  }

  __device__ void write_outputs(const T* z, T* y) const {
    // [item]
#pragma unroll 1
    for (int item = thread_in_block(); item < items_; item += threads()) {
      const int group = item / block_.columns;
      const int column = item - group * block_.columns;
      T sums[kGroupRows] = {};
      if (plan_.square) add_within_rows(group, column, sums);
      add_live_terms(group, column, sums);
      // z may be y, so all the loads come first, or each would wait for the store before it.
#pragma unroll
      for (int i = 0; i < kGroupRows; ++i) {
        if (step_.c != 0 && group * kGroupRows + i < rows_)
          sums[i] += step_.c * (z + start_)[offset_of(group, i, column)];
      }
#pragma unroll
      for (int i = 0; i < kGroupRows; ++i) {
        if (group * kGroupRows + i < rows_) (y + start_)[offset_of(group, i, column)] = sums[i];
      }
    }
  }

 private:
  __device__ static int threads() { return static_cast<int>(blockDim.x); }
  __device__ Word* marks_of(int group) const { return marks_ + Index{group} * mark_words(block_); }
  __device__ int row_of(int group, int i) const { return min(group * kGroupRows + i, rows_ - 1); }
  __device__ unsigned offset_of(int group, int i, int column) const {
    return row_of(group, i) * block_.columns + column;
  }

  __device__ GroupColumn<T> read_in_place(int group, int column) const {
    GroupColumn<T> values;
#pragma unroll
    for (int i = 0; i < kGroupRows; ++i)
      values.rows[i] = __ldg(x_ + start_ + offset_of(group, i, column));
    return values;
  }

  /// Returns whether the term in this slot of a list has a source for any row of the group. The
  /// spare one counts as live, with all its rows at zeros.
  __device__ bool find_rows(int group, int slot, LiveTerm<T>& term) const {
    term = {{plan_.zeros, plan_.zeros, plan_.zeros, plan_.zeros}, nullptr, 0};
    if (slot == tile_.plain) return true;
    const int c = block_.first_coupling + slot - (slot > tile_.plain ? 1 : 0);
    const Coupling coupling = plan_.couplings[c];
    bool any = false;
#pragma unroll
    for (int i = 0; i < kGroupRows; ++i) {
      const int image = image_of(coupling, plan_.row_maps, tile_.first_row + row_of(group, i));
      if (image != kNoRow)
        term.rows[i] = x_ + coupling.source + Index{image} * coupling.source_columns;
      any = any || image != kNoRow;
    }
    if (slot > tile_.plain) term.map = plan_.column_maps + coupling.column_map;
    term.weight = step_.a * plan_.weights[c];
    return any;
  }

  __device__ void add_within_rows(int group, int column, T (&sums)[kGroupRows]) const {
    const auto add = [&](const GroupColumn<T> values) {
#pragma unroll
      for (int i = 0; i < kGroupRows; ++i) sums[i] += values.rows[i];
    };
    const unsigned first = block_.in_row.neighbours + column;
    const unsigned end = first + block_.in_row.neighbour_slots * block_.columns;
    const auto neighbour = [&](unsigned at) -> unsigned { return __ldg(plan_.column_maps + at); };
    GroupColumn<T> own;
    if (tile_.staged != 0) {
      const GroupColumn<T>* staged = staged_ + group * block_.columns;
      own = staged[column];
      // [slot]
#pragma unroll 1
      for (unsigned at = first; at < end; at += block_.columns) {
        const unsigned from = neighbour(at);
        if (from == kNoColumn) break;
        add(staged[from]);
      }
    } else {
      own = read_in_place(group, column);
      // [slot in place]
#pragma unroll 1
      for (unsigned at = first; at < end && neighbour(at) != kNoColumn; at += block_.columns)
        add(read_in_place(group, static_cast<int>(neighbour(at))));
    }
    const T of_column = __ldg(plan_.diagonals + block_.in_row.column_diagonal + column);
    const T* of_rows = plan_.diagonals + block_.row_diagonal + tile_.first_row;
#pragma unroll
    for (int i = 0; i < kGroupRows; ++i) {
      const T diagonal = step_.a * (of_column + __ldg(of_rows + row_of(group, i))) + step_.b;
      sums[i] = step_.a * plan_.neighbour_weight * sums[i] + diagonal * own.rows[i];
    }
  }

  /// All the loads come before any use, so that they wait together.
  template <int kTerms>
  __device__ static void add_terms(const LiveTerm<T>* listed, unsigned column,
                                   T (&sums)[kGroupRows]) {
    LiveTerm<T> terms[kTerms];
    T values[kTerms][kGroupRows];
#pragma unroll
    for (int k = 0; k < kTerms; ++k) {
      terms[k] = listed[k];
#pragma unroll
      for (int i = 0; i < kGroupRows; ++i) values[k][i] = __ldg(terms[k].rows[i] + column);
    }
#pragma unroll
    for (int k = 0; k < kTerms; ++k) {
#pragma unroll
      for (int i = 0; i < kGroupRows; ++i) sums[i] += terms[k].weight * values[k][i];
    }
  }

  __device__ void add_live_terms(int group, unsigned column, T (&sums)[kGroupRows]) const {
    const ListEnds ends = ends_[group];
    const LiveTerm<T>* list = lists_ + group * length_;
    // [pair]
#pragma unroll 1
    for (const auto* term = list; term < list + ends.plain; term += 2)
      add_terms<2>(term, column, sums);
      // [mapped]
#pragma unroll 1
    for (const auto* term = list + ends.plain + 1; term < list + ends.all; ++term) {
      const Column from = __ldg(term->map + column);
      if (from != kNoColumn) add_terms<1>(term, from, sums);
    }
  }

  const DevicePlan<T>& plan_;
  DeviceStep<T> step_;
  const T* x_;
  Tile tile_;
  Block block_;
  int rows_;
  int items_;
  Index start_;
  int length_;  // of each group's list
  LiveTerm<T>* lists_;
  GroupColumn<T>* staged_;
  ListEnds* ends_;
  Word* marks_;  // a byte for each slot of a list: 1 if it is live
};

template <class T>
static __global__ void __launch_bounds__(kMostStepThreads, 3)
    step_kernel(DevicePlan<T> plan, DeviceStep<T> step, const T* x, const T* z, T* y) {
  const TileWork<T> work(plan, step, x);
  work.mark_live_terms();
  work.stage_rows();
  __syncthreads();
  work.list_live_terms();
  __syncthreads();
  work.write_outputs(z, y);
}

}  // namespace robin::gpu
