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
  const LiveList* lists;
  const std::uint16_t* live;
  const Block* blocks;
  const BlockCoupling* couplings;
  const int* row_maps;
  const Column* column_maps;
  const T* column_weights;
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
/// group's rows past the block's end count as zeros, and their sums are dropped. kEager is as in
/// `TileShape`. It reads only the first layer of a coupling. kWeighted is for a plan with
/// `column_weights`, which is never eager.
template <class T, bool kEager, bool kWeighted>
class TileWork {
 public:
  __device__ TileWork(const DevicePlan<T>& plan, DeviceStep<T> step, const T* x)
      : plan_(plan),
        step_(step),
        x_(x),
        tile_(plan.tiles[blockIdx.x]),
        block_(plan.blocks[tile_.block]),
        rows_(block_.rows - tile_.first_row),
        items_(tile_.groups * block_.columns),
        start_(block_.base + Index{tile_.first_row} * block_.columns),
        inverse_columns_(tile_.groups > 1 ? kOne / block_.columns + 1 : 0),
        terms_(reinterpret_cast<LiveTerm<T>*>(shared_memory)),
        diagonals_(reinterpret_cast<GroupColumn<T>*>(terms_ + tile_.groups * tile_.longest_list)),
        staged_(diagonals_ + tile_.groups),
        lists_(reinterpret_cast<LiveList*>(staged_ + tile_.staged * items_)) {}

  __device__ void stage_rows() const {
    // [stage]
#pragma unroll 1
    for (int item = thread_in_block(); item < tile_.staged * items_; item += threads())
      staged_[item] = read_item(place_of(item));
  }

  /// A warp takes a group, and finds the source rows of its live terms.
  __device__ void prepare_groups() const {
    const int lane = thread_in_block() % kWarp;
    // [group]
#pragma unroll 1
    for (int group = thread_in_block() / kWarp; group < tile_.groups; group += threads() / kWarp) {
      const LiveList list = plan_.lists[tile_.first_list + group];
      const int first_row = group * kGroupRows;
      if (lane == 0) lists_[group] = list;
      if (plan_.square && lane < kGroupRows) {
        const int row = tile_.first_row + min(first_row + lane, rows_ - 1);
        diagonals_[group].rows[lane] =
            step_.a * plan_.diagonals[block_.row_diagonal + row] + step_.b;
      }
      // [term]
#pragma unroll 1
      for (int slot = lane; slot < list.all; slot += kWarp)
        terms_[group * tile_.longest_list + slot] =
            term_of(plan_.live[tile_.first_term + list.first + slot], first_row);
    }
  }

  __device__ void write_outputs(const T* z, T* y) const {
    // [item]
#pragma unroll 1
    for (int item = thread_in_block(); item < items_; item += threads()) {
      const Place place = place_of(item);
      T sums[kGroupRows] = {};
      if constexpr (kEager) {
        sum_eagerly(z, place, sums);
      } else {
        if (plan_.square) add_within_rows(place, sums);
        add_live_terms(place.group, place.column, sums);
        // z may be y, so all the loads come first, or each would wait for the store before it.
        if (step_.c != 0)
          for_each_row(z, place, [&](int i, const T* at) { sums[i] += step_.c * *at; });
      }
      for_each_row(y, place, [&](int i, T* at) { *at = sums[i]; });
    }
  }

 private:
  /// The unit of `inverse_columns_`. It makes the quotient exact in a tile of up to kMostItems.
  static constexpr unsigned kOne = 1U << 21;

  struct Place {
    int group;
    int column;
    int rows;  // from the group's first to the block's end
  };

  __device__ static int threads() { return static_cast<int>(blockDim.x); }

  /// By a product, since a GPU has no instruction that divides.
  __device__ Place place_of(int item) const {
    const auto group = static_cast<int>(item * inverse_columns_ / kOne);
    return {group, item - group * block_.columns, rows_ - group * kGroupRows};
  }

  /// Calls visit(i, address) for the elements that an item has in a vector.
  template <class Element, class Visit>
  __device__ void for_each_row(Element* vector, Place place, Visit visit) const {
    const auto columns = static_cast<unsigned>(block_.columns);
    const unsigned offset = place.group * kGroupRows * columns + place.column;
    Element* at = vector + start_ + offset;
#pragma unroll
    for (int i = 0; i < kGroupRows; ++i, at += columns) {
      if (i < place.rows) visit(i, at);
    }
  }

  __device__ GroupColumn<T> read_item(Place place) const {
    GroupColumn<T> values{};
    for_each_row(x_, place, [&](int i, const T* at) { values.rows[i] = __ldg(at); });
    return values;
  }

  __device__ LiveTerm<T> term_of(int number, int first_row) const {
    LiveTerm<T> term{{plan_.zeros, plan_.zeros, plan_.zeros, plan_.zeros}, 0, 0, 0};
    if (number == kSpareTerm) return term;
    const BlockCoupling coupling = plan_.couplings[block_.first_coupling + number];
#pragma unroll
    for (int i = 0; i < kGroupRows; ++i) {
      const int image =
          image_of(coupling, plan_.row_maps, tile_.first_row + min(first_row + i, rows_ - 1));
      if (image != kNoRow)
        term.rows[i] = x_ + coupling.source + Index{image} * coupling.source_columns;
    }
    term.map = coupling.column_map;
    term.end_of_layers = term.map + coupling.column_layers * block_.columns;
    term.weight = step_.a * plan_.weights[block_.first_coupling + number];
    return term;
  }

  /// The image of a column at this entry of a map in layers, or kNoColumn.
  __device__ unsigned image_at(unsigned entry, unsigned end) const {
    return entry < end ? __ldg(plan_.column_maps + entry) : kNoColumn;
  }

  __device__ T column_weight(unsigned entry) const {
    return kWeighted ? __ldg(plan_.column_weights + entry) : T{1};
  }

  __device__ void add_within_rows(Place place, T (&sums)[kGroupRows]) const {
    const auto add = [&](T weight, const GroupColumn<T> values) {
#pragma unroll
      for (int i = 0; i < kGroupRows; ++i) sums[i] += weight * values.rows[i];
    };
    const unsigned first = block_.in_row.neighbours + place.column;
    const unsigned end = first + block_.in_row.neighbour_slots * block_.columns;
    GroupColumn<T> own{};
    if (tile_.staged != 0) {
      const GroupColumn<T>* staged = staged_ + place.group * block_.columns;
      own = staged[place.column];
      // [slot]
#pragma unroll 1
      for (unsigned at = first, from = image_at(at, end); from != kNoColumn;
           from = image_at(at += block_.columns, end))
        add(column_weight(at), staged[from]);
    } else {
      // The column itself comes after its neighbours.
      T weight = 1;
      // [slot in place]
#pragma unroll 1
      for (unsigned at = first;; at += block_.columns) {
        const auto from = static_cast<int>(image_at(at, end));
        add(weight, own);
        own = read_item({place.group, from != kNoColumn ? from : place.column, place.rows});
        if (from == kNoColumn) break;
        weight = column_weight(at);
      }
    }
    const unsigned diagonal = block_.in_row.column_diagonal + place.column;
    const T of_column = step_.a * __ldg(plan_.diagonals + diagonal);
    const GroupColumn<T> of_rows = diagonals_[place.group];
#pragma unroll
    for (int i = 0; i < kGroupRows; ++i)
      sums[i] =
          step_.a * plan_.neighbour_weight * sums[i] + (of_column + of_rows.rows[i]) * own.rows[i];
  }

  /// All the loads come before any use, so that they wait together.
  template <int kTerms>
  __device__ static void add_terms(const LiveTerm<T>* listed, unsigned column,
                                   T (&sums)[kGroupRows], T factor = 1) {
    LiveTerm<T> terms[kTerms];
    T values[kTerms][kGroupRows];
#pragma unroll
    for (int k = 0; k < kTerms; ++k) {
      terms[k] = listed[k];
      terms[k].weight *= factor;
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
    const LiveList ends = lists_[group];
    const LiveTerm<T>* list = terms_ + group * tile_.longest_list;
    // [pair]
#pragma unroll 1
    for (const auto* term = list; term < list + ends.plain; term += 2)
      add_terms<2>(term, column, sums);
      // [mapped]
#pragma unroll 1
    for (const auto* listed = list + ends.plain; listed < list + ends.all; ++listed) {
      const LiveTerm<T> term = *listed;
      unsigned at = term.map + column;
      // [layer]
#pragma unroll 1
      for (unsigned from = __ldg(plan_.column_maps + at); from != kNoColumn;
           from = image_at(at += block_.columns, term.end_of_layers))
        add_terms<1>(&term, from, sums, column_weight(at));
    }
  }

  static constexpr int kEagerTerms = 4;

  struct MappedColumns {
    Column of_term[kEagerTerms];
  };

  __device__ MappedColumns columns_of(const LiveTerm<T>* terms, const LiveTerm<T>* end,
                                      unsigned column) const {
    MappedColumns from;
#pragma unroll
    for (int k = 0; k < kEagerTerms; ++k)
      from.of_term[k] =
          end - terms > k ? __ldg(plan_.column_maps + terms[k].map + column) : kNoColumn;
    return from;
  }

  __device__ static void add_mapped(const LiveTerm<T>* terms, MappedColumns from,
                                    T (&sums)[kGroupRows]) {
    T values[kEagerTerms][kGroupRows] = {};
#pragma unroll
    for (int k = 0; k < kEagerTerms; ++k) {
      if (from.of_term[k] == kNoColumn) continue;
#pragma unroll
      for (int i = 0; i < kGroupRows; ++i) values[k][i] = __ldg(terms[k].rows[i] + from.of_term[k]);
    }
#pragma unroll
    for (int k = 0; k < kEagerTerms; ++k) {
      if (from.of_term[k] == kNoColumn) continue;
#pragma unroll
      for (int i = 0; i < kGroupRows; ++i) sums[i] += terms[k].weight * values[k][i];
    }
  }

  /// The same terms in the same order, but each load sets off as soon as its address is known.
  __device__ void sum_eagerly(const T* z, Place place, T (&sums)[kGroupRows]) const {
    const LiveList ends = lists_[place.group];
    const LiveTerm<T>* term = terms_ + place.group * tile_.longest_list;
    const LiveTerm<T>* mapped = term + ends.plain;
    const LiveTerm<T>* end = term + ends.all;
    T of_z[kGroupRows] = {};
    if (step_.c != 0) for_each_row(z, place, [&](int i, const T* at) { of_z[i] = *at; });
    MappedColumns next = columns_of(mapped, end, place.column);
    if (plan_.square) add_within_rows(place, sums);
#pragma unroll 1
    for (; mapped - term >= kEagerTerms; term += kEagerTerms)
      add_terms<kEagerTerms>(term, place.column, sums);
    if (term < mapped) add_terms<2>(term, place.column, sums);
#pragma unroll 1
    for (term = mapped; term < end; term += kEagerTerms) {
      const MappedColumns from = next;
      next = columns_of(term + kEagerTerms, end, place.column);
      add_mapped(term, from, sums);
    }
#pragma unroll
    for (int i = 0; i < kGroupRows; ++i) sums[i] += step_.c * of_z[i];
  }

  const DevicePlan<T>& plan_;
  DeviceStep<T> step_;
  const T* x_;
  Tile tile_;
  Block block_;
  int rows_;  // from the tile's first to the block's end
  int items_;
  Index start_;
  unsigned inverse_columns_;
  LiveTerm<T>* terms_;
  GroupColumn<T>* diagonals_;  // of each group's rows, times a and plus b
  GroupColumn<T>* staged_;
  LiveList* lists_;
};

template <class T, bool kEager = false, bool kWeighted = false>
static __global__ void __launch_bounds__(kMostStepThreads, kEager || kWeighted ? 2 : 3)
    step_kernel(DevicePlan<T> plan, DeviceStep<T> step, const T* x, const T* z, T* y) {
  const TileWork<T, kEager, kWeighted> work(plan, step, x);
  work.prepare_groups();
  work.stage_rows();
  __syncthreads();
  work.write_outputs(z, y);
}

}  // namespace robin::gpu
