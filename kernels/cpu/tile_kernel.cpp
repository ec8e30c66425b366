// A tile is as many rows as a vector has lanes. Terms within a row are summed on the transposed
// tile, where one add serves all its rows. Terms from other rows are streams, added row by row.
#include "kernels/cpu/tile_kernel.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "kernels/cpu/simd_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/tile_kernel.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace robin::cpu::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class T>
using TagOf = hn::CappedTag<T, 64 / sizeof(T)>;

/// First within each block of 16 bytes, and then the blocks themselves.
template <class D>
HWY_INLINE void transpose(D d, hn::Vec<D>* v) {
  constexpr int kSide = static_cast<int>(hn::MaxLanes(D()));
  constexpr int kBlock = 16 / sizeof(hn::TFromD<D>);
  if constexpr (kSide >= 2) {
#pragma GCC unroll 8
    for (int i = 0; i < kSide; i += 2) {
      const auto low = InterleaveLower(d, v[i], v[i + 1]);
      v[i + 1] = InterleaveUpper(d, v[i], v[i + 1]);
      v[i] = low;
    }
  }
  if constexpr (kSide >= 4 && kBlock == 4) {
    const hn::Repartition<double, D> pairs;
#pragma GCC unroll 4
    for (int i = 0; i < kSide; i += 4) {
      const hn::Vec<decltype(pairs)> p[] = {BitCast(pairs, v[i]), BitCast(pairs, v[i + 1]),
                                            BitCast(pairs, v[i + 2]), BitCast(pairs, v[i + 3])};
      v[i] = BitCast(d, InterleaveLower(pairs, p[0], p[2]));
      v[i + 1] = BitCast(d, InterleaveUpper(pairs, p[0], p[2]));
      v[i + 2] = BitCast(d, InterleaveLower(pairs, p[1], p[3]));
      v[i + 3] = BitCast(d, InterleaveUpper(pairs, p[1], p[3]));
    }
  }
  if constexpr (kSide == 4 * kBlock) {
#pragma GCC unroll 8
    for (int k = 0; k < kSide / 2; ++k) {
      const int i = k + k / kBlock * kBlock;
      const auto low = OddEvenBlocks(SwapAdjacentBlocks(v[i + kBlock]), v[i]);
      v[i + kBlock] = OddEvenBlocks(v[i + kBlock], SwapAdjacentBlocks(v[i]));
      v[i] = low;
    }
  }
  if constexpr (kSide >= 2 * kBlock) {
#pragma GCC unroll 8
    for (int i = 0; i < kSide / 2; ++i) {
      const auto low = ConcatLowerLower(d, v[i + kSide / 2], v[i]);
      v[i + kSide / 2] = ConcatUpperUpper(d, v[i + kSide / 2], v[i]);
      v[i] = low;
    }
  }
}

template <class Item>
std::span<const Item> part_of(const std::vector<Item>& items, Range range) {
  return {items.data() + range.first, items.data() + range.last};
}

template <class T>
class TileStep {
  using Vec = hn::Vec<TagOf<T>>;
  static constexpr TagOf<T> kTag{};
  static constexpr int kLanes = static_cast<int>(hn::MaxLanes(TagOf<T>()));
  /// Rows are too short and too many for the hardware's prefetcher alone.
  static constexpr Index kAhead = 256 / sizeof(T);
  /// A second prefetch of one cache line costs more than it gains.
  static constexpr int kVectorsInLine = 64 / sizeof(T) / kLanes;

  struct Stream {
    const T* row;
    T weight;
  };

  /// The rows of a tile for which a coupling with a column map has a source.
  struct MappedRows {
    Range patches;
    T weight;
    const T* sources[16];
    T* sums[16];
  };

  /// The rows of a tile that lie in one block.
  struct Part {
    const Block& block;
    int first_row;
    int first_lane;
    int rows;
  };

 public:
  TileStep(const StepJob<T>& job, T* scratch)
      : job_(job),
        tiled_(*job.tiled),
        plan_(tiled_.plan),
        sums_(scratch),
        list_length_(tiled_.most_couplings + 1),
        streams_(std::make_unique_for_overwrite<Stream[]>(kLanes * list_length_)) {}

  /// Returns x·y over the tile, if the job asks for it.
  double run(const Tile& tile) {
    const Block& block = plan_.blocks[tile.block];
    rows_ = tile.rows;
    columns_ = block.columns;
    pitch_ = (divide_up(columns_, kLanes) * kLanes) | kLanes;
    start_ = block.base + Index{tile.first_row} * columns_;
    if (plan_.square) {
      load_transposed();
      tiled_.neighbour_weights.empty() ? sum_within_rows<false>(tile) : sum_within_rows<true>(tile);
    } else if (has_column_maps(tile)) {
      std::fill_n(sums_, pitch_ * rows_, T{0});
    } else {  // all rows start from one row of zeros
      std::fill_n(sums_, std::exchange(pitch_, 0), T{0});
    }
    for (int i = 0; i < rows_; ++i) {
      ends_[i] = streams_of(i);
      if (job_.step.c != 0) *ends_[i]++ = {job_.z + row_start(i), static_cast<T>(job_.step.c)};
    }
    for_each_part(tile, [&](const Part& part) { take_couplings(part); });
    for (int i = 0; i < rows_; ++i) finish_row(i);
    return job_.overlaps != nullptr ? dot(job_.x + start_, job_.y + start_, rows_ * columns_) : 0;
  }

 private:
  static HWY_INLINE Vec splat(double value) { return hn::Set(kTag, static_cast<T>(value)); }
  Index row_start(int i) const { return start_ + Index{i} * columns_; }
  Stream* streams_of(int i) const { return &streams_[i * list_length_]; }
  T* transposed() const { return sums_ + pitch_ * kLanes; }

  template <class Visit>
  void for_each_part(Tile tile, Visit visit) const {
    for (int lane = 0; lane < tile.rows; ++tile.block, tile.first_row = 0) {
      const Block& block = plan_.blocks[tile.block];
      const int rows = std::min(tile.rows - lane, block.rows - tile.first_row);
      visit(Part{block, tile.first_row, lane, rows});
      lane += rows;
    }
  }

  bool has_column_maps(const Tile& tile) const {
    bool any = false;
    for_each_part(tile, [&](const Part& part) {
      for (const BlockCoupling& coupling : plan_.couplings_of(part.block))
        any = any || coupling.column_map != kIdentityMap;
    });
    return any;
  }

  void load_transposed() {
    const T* rows[kLanes];
    for (int i = 0; i < kLanes; ++i) rows[i] = job_.x + row_start(std::min(i, rows_ - 1));
    T* HWY_RESTRICT out = transposed();
    const int columns = columns_;
    for (int column = 0; column < columns; column += kLanes) {
      Vec v[kLanes];
#pragma GCC unroll 16
      for (int i = 0; i < kLanes; ++i) {
        hwy::Prefetch(rows[i] + column + kAhead);
        v[i] = hn::LoadU(kTag, rows[i] + column);
      }
      transpose(kTag, v);
#pragma GCC unroll 16
      for (int i = 0; i < kLanes; ++i, out += kLanes) hn::Store(v[i], kTag, out);
    }
    hn::Store(hn::Zero(kTag), kTag, out);
  }

  Vec row_diagonals(const Tile& tile) const {
    T values[kLanes] = {};
    for_each_part(tile, [&](const Part& part) {
      const double* diagonal = &plan_.diagonals[part.block.row_diagonal + part.first_row];
      for (int i = 0; i < part.rows; ++i)
        values[part.first_lane + i] = static_cast<T>(job_.step.a * diagonal[i] + job_.step.b);
    });
    return hn::LoadU(kTag, values);
  }

  template <bool kWeighted>
  void sum_within_rows(const Tile& tile) {
    const std::uint32_t* all_groups = tiled_.neighbour_groups.data();
    const T* all_weights = tiled_.neighbour_weights.data();
    const std::uint32_t* group = all_groups + tiled_.block_groups[tile.block];
    const T* diagonal = tiled_.diagonals.data() + plan_.blocks[tile.block].in_row.column_diagonal;
    const Index columns = columns_;
    const Index pitch = pitch_;
    const T* HWY_RESTRICT in = transposed();
    T* HWY_RESTRICT out = sums_;
    const Vec scale = splat(job_.step.a);
    const Vec weight = splat(job_.step.a * plan_.neighbour_weight);
    const Vec of_rows = row_diagonals(tile);
    for (Index column = 0; column < columns; column += kLanes, out += kLanes) {
      const auto own = [&](int i) HWY_ATTR {
        return hn::MulAdd(scale, hn::Set(kTag, diagonal[column + i]), of_rows) *
               hn::Load(kTag, in + (column + i) * kLanes);
      };
      Vec v[kLanes];
#pragma GCC unroll 16
      for (int i = 0; i < kLanes; ++i) v[i] = kWeighted ? hn::Zero(kTag) : own(i);
      for (auto slots = *group++; slots > 0; --slots, group += kLanes) {
        const T* weights = kWeighted ? all_weights + (group - all_groups) : nullptr;
#pragma GCC unroll 16
        for (int i = 0; i < kLanes; ++i)
          v[i] = hn::MulAdd(kWeighted ? hn::Set(kTag, weights[i]) : weight,
                            hn::Load(kTag, in + group[i]), v[i]);
      }
      if constexpr (kWeighted) {
#pragma GCC unroll 16
        for (int i = 0; i < kLanes; ++i) v[i] = hn::MulAdd(weight, v[i], own(i));
      }
      transpose(kTag, v);
#pragma GCC unroll 16
      for (int i = 0; i < kLanes; ++i) hn::Store(v[i], kTag, out + i * pitch);
    }
  }

  /// Calls take(lane, source row, 1) for each row, or with 0 and any valid row if it has no
  /// source. A branch here would be unpredictable.
  template <class Take>
  HWY_INLINE void for_each_source(const Part& part, const BlockCoupling& coupling,
                                  Take take) const {
    const T* first = job_.x + coupling.source;
    const Index length = coupling.source_columns;
    const int lane = part.first_lane;
    const int rows = part.rows;
    if (coupling.row_map == kIdentityMap) {
      for (int i = 0; i < rows; ++i) take(lane + i, first + (part.first_row + i) * length, 1);
      return;
    }
    const int* images = &plan_.row_maps[coupling.row_map + part.first_row];
    for (int i = 0; i < rows; ++i) {
      const int exists = images[i] != kNoRow ? 1 : 0;
      take(lane + i, first + (images[i] + 1 - exists) * length, exists);
    }
  }

  /// Adds those with a column map to the sums, and lists the others as streams.
  void take_couplings(const Part& part) {
    const Range terms = tiled_.block_terms[&part.block - plan_.blocks.data()];
    for (const auto& [coupling, patches] : part_of(tiled_.terms, terms)) {
      const auto weight = static_cast<T>(job_.step.a * coupling.weight);
      if (coupling.column_map == kIdentityMap) {
        for_each_source(part, coupling, [&](int lane, const T* row, int exists) {
          *ends_[lane] = {row, weight};
          ends_[lane] += exists;
        });
        continue;
      }
      MappedRows mapped;
      mapped.patches = patches;
      mapped.weight = weight;
      int count = 0;
      for_each_source(part, coupling, [&](int lane, const T* row, int exists) {
        mapped.sources[count] = row;
        mapped.sums[count] = sums_ + lane * pitch_;
        count += exists;
      });
      add_mapped_rows(mapped, count);
    }
  }

  /// A shuffle, from the 32-bit words that it takes. A single lane needs none.
  static HWY_INLINE auto order_of(const std::int32_t* words) {
    if constexpr (kLanes == 1) {
      return words;
    } else {
      return hn::SetTableIndices(hn::Repartition<float, TagOf<T>>(), words);
    }
  }

  template <class Order>
  static HWY_INLINE Vec shuffled(Vec v, Order order) {
    if constexpr (kLanes == 1) {
      return v;
    } else {
      const hn::Repartition<float, TagOf<T>> words;
      return BitCast(kTag, hn::TableLookupLanes(BitCast(words, v), order));
    }
  }

  /// One column map on kRows rows at once, which share the decoding of its patches and keep that
  /// many loads in flight. More than four would not have their addresses in registers. The patches
  /// of one vector are summed in registers too, since a load soon after its store stalls.
  template <int kRows>
  HWY_NOINLINE void add_mapped(const MappedRows& mapped, int first) const {
    const T* sources[kRows];
    T* sums[kRows];
    std::copy_n(mapped.sources + first, kRows, sources);
    std::copy_n(mapped.sums + first, kRows, sums);
    const Vec scale = hn::Set(kTag, mapped.weight);
    const std::int32_t* words = tiled_.shuffles.words.data();
    const T* lanes = tiled_.shuffles.lanes.data();
    Vec v[kRows];
#pragma GCC unroll 4
    for (Vec& sum : v) sum = hn::Zero(kTag);
    for (const Patch& patch : part_of(tiled_.patches, mapped.patches)) {
      const Index shuffle = patch.shuffle;
      const Index source = patch.source;
      const Index target = patch.target;
      const auto order = order_of(words + shuffle * Shuffles<T>::kWords);
      const Vec weights = hn::LoadU(kTag, lanes + shuffle);
#pragma GCC unroll 4
      for (int i = 0; i < kRows; ++i) {
        if constexpr (kVectorsInLine == 1) hwy::Prefetch(sources[i] + source + kAhead);
        v[i] = hn::MulAdd(weights, shuffled(hn::LoadU(kTag, sources[i] + source), order), v[i]);
      }
      if (target == kNoColumn) continue;
#pragma GCC unroll 4
      for (int i = 0; i < kRows; ++i) {
        hn::Store(hn::MulAdd(scale, v[i], hn::Load(kTag, sums[i] + target)), kTag,
                  sums[i] + target);
        v[i] = hn::Zero(kTag);
      }
    }
  }

  void add_mapped_rows(const MappedRows& mapped, int count) const {
    int first = 0;
    for (; first + 4 <= count; first += 4) add_mapped<4>(mapped, first);
    if (count - first == 3) add_mapped<3>(mapped, first);
    if (count - first == 2) add_mapped<2>(mapped, first);
    if (count - first == 1) add_mapped<1>(mapped, first);
  }

  void finish_row(int i) {
    const std::span<const Stream> streams(streams_of(i), ends_[i]);
    const T* sum = sums_ + i * pitch_;
    T* y = job_.y + row_start(i);
    const int columns = columns_;
    int column = 0;
    for (; column + 4 * kLanes <= columns; column += 4 * kLanes)
      add_streams<4>(streams, column, sum + column, y + column);
    for (; column + kLanes <= columns; column += kLanes)
      add_streams<1>(streams, column, sum + column, y + column);
    if (column < columns) {
      // A whole vector would overwrite the next row, which another thread may own.
      T last[kLanes];
      add_streams<1>(streams, column, sum + column, last);
      hn::SafeCopyN(columns - column, kTag, last, y + column);
    }
  }

  /// out ← sum + Σ streams, on kVectors vectors from `column`.
  template <int kVectors>
  static HWY_INLINE void add_streams(std::span<const Stream> streams, Index column, const T* sum,
                                     T* out) {
    Vec v[kVectors];
#pragma GCC unroll 16
    for (Index k = 0; k < kVectors; ++k) v[k] = hn::Load(kTag, sum + k * kLanes);
    for (const Stream& stream : streams) {
      const Vec weight = hn::Set(kTag, stream.weight);
      const T* row = stream.row + column;
#pragma GCC unroll 16
      for (Index k = 0; k < kVectors; ++k) {
        if (k % kVectorsInLine == 0) hwy::Prefetch(row + k * kLanes + 2 * kAhead);
        v[k] = hn::MulAdd(weight, hn::LoadU(kTag, row + k * kLanes), v[k]);
      }
    }
#pragma GCC unroll 16
    for (Index k = 0; k < kVectors; ++k) hn::StoreU(v[k], kTag, out + k * kLanes);
  }

  static double dot(const T* x, const T* y, int size) {
    Vec sums[] = {hn::Zero(kTag), hn::Zero(kTag)};
    int i = 0;
    for (; i + 2 * kLanes <= size; i += 2 * kLanes) {
      for (const int k : {0, 1}) {
        sums[k] = hn::MulAdd(hn::LoadU(kTag, x + i + k * kLanes),
                             hn::LoadU(kTag, y + i + k * kLanes), sums[k]);
      }
    }
    double total = hn::GetLane(hn::SumOfLanes(kTag, sums[0] + sums[1]));
    for (; i < size; ++i) total += x[i] * y[i];
    return total;
  }

  const StepJob<T>& job_;
  const TilePlan<T>& tiled_;
  const BlockedPlan& plan_;
  T* sums_;
  Index list_length_;
  std::unique_ptr<Stream[]> streams_;
  Stream* ends_[kLanes] = {};  // of each row's list
  int rows_ = 0;
  int columns_ = 0;
  Index pitch_ = 0;  // of `sums_`: an odd number of vectors, to spread the rows over the cache sets
  Index start_ = 0;
};

template <class T>
void step_tiles_of(const StepJob<T>& job, Range tiles, double* scratch) {
  TileStep<T> step(job, reinterpret_cast<T*>(scratch));
  for (int t = tiles.first; t < tiles.last; ++t) {
    const double overlap = step.run(job.tiled->tiles[t]);
    if (job.overlaps != nullptr) job.overlaps[t] = overlap;
  }
}

// Highway dispatches to plain functions only.
constexpr auto& step_doubles = step_tiles_of<double>;
constexpr auto& step_floats = step_tiles_of<float>;

int lanes_simd(std::size_t scalar_bytes) {
  return static_cast<int>(scalar_bytes == sizeof(double) ? hn::MaxLanes(TagOf<double>())
                                                         : hn::MaxLanes(TagOf<float>()));
}
const char* name_simd() { return hwy::TargetName(HWY_TARGET); }

}  // namespace robin::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace robin::cpu {

HWY_EXPORT(step_doubles);
HWY_EXPORT(step_floats);
HWY_EXPORT(lanes_simd);
HWY_EXPORT(name_simd);

int simd_lanes(std::size_t scalar_bytes) { return HWY_DYNAMIC_DISPATCH(lanes_simd)(scalar_bytes); }
const char* simd_name() { return HWY_DYNAMIC_DISPATCH(name_simd)(); }

Index scratch_size(int longest_row) { return 16 * (divide_up<Index>(longest_row, 16) * 16 + 16); }

void step_tiles(const StepJob<double>& job, Range tiles, double* scratch) {
  HWY_DYNAMIC_DISPATCH(step_doubles)(job, tiles, scratch);
}

void step_tiles(const StepJob<float>& job, Range tiles, double* scratch) {
  HWY_DYNAMIC_DISPATCH(step_floats)(job, tiles, scratch);
}

}  // namespace robin::cpu
#endif
