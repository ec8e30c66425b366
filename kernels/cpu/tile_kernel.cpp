// A tile is as many rows as a vector has lanes. Terms within a row are summed on the transposed
// tile, where one add serves all its rows. Terms from other rows are streams, added row by row.
#include "kernels/cpu/tile_kernel.hpp"

#include <algorithm>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/tile_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace robin::cpu::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class T>
using TagOf = hn::CappedTag<T, 64 / sizeof(T)>;
constexpr int kMaxStreams = kMaxCouplings + 2;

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

template <class T>
class TileStep {
  using Vec = hn::Vec<TagOf<T>>;
  static constexpr TagOf<T> kTag{};
  static constexpr int kLanes = static_cast<int>(hn::MaxLanes(TagOf<T>()));

  struct Stream {
    const T* row;
    T weight;
  };

  /// The rows of a tile for which one coupling has a source.
  struct MappedRows {
    const Patch* patches;
    double weight;
    const T* sources[16];
    T* sums[16];
  };

 public:
  TileStep(const StepJob<T>& job, Tile tile, T* scratch)
      : job_(job),
        tiled_(*job.tiled),
        tile_(tile),
        block_(tiled_.plan.blocks[tile.block]),
        rows_(std::min(kLanes, block_.rows - tile.first_row)),
        columns_(block_.columns),
        pitch_((divide_up(columns_, kLanes) * kLanes) | kLanes),
        start_(block_.base + Index{tile.first_row} * columns_),
        sums_(scratch),
        transposed_(scratch + pitch_ * kLanes) {}

  /// Returns x·y over the tile, if the job asks for it.
  double run() {
    if (tiled_.plan.square) {
      load_transposed();
      sum_within_rows();
    } else {
      std::fill_n(sums_, pitch_ * kLanes, T{0});
    }
    int counts[kLanes] = {};
    Stream streams[kLanes][kMaxStreams];
    for (int c = block_.first_coupling; c < block_.first_coupling + block_.couplings; ++c) {
      const Coupling coupling = tiled_.plan.couplings[c];
      if (coupling.column_map != kIdentityMap) {
        add_mapped_rows(coupling, &tiled_.patches[tiled_.coupling_patches[c]]);
        continue;
      }
      // Each entry is written, and counted only if it exists: a branch here is unpredictable.
      for (int i = 0; i < rows_; ++i) {
        const Index source = source_of(coupling, i);
        streams[i][counts[i]] = {job_.x + std::max<Index>(source, 0),
                                 static_cast<T>(job_.step.a * coupling.weight)};
        counts[i] += source != kNoSource ? 1 : 0;
      }
    }
    double overlap = 0;
    for (int i = 0; i < rows_; ++i) overlap += finish_row(i, streams[i], counts[i]);
    return overlap;
  }

 private:
  static HWY_INLINE Vec splat(double value) { return hn::Set(kTag, static_cast<T>(value)); }
  Index row_start(int i) const { return start_ + Index{i} * columns_; }
  Index source_of(const Coupling& coupling, int i) const {
    return source_row(coupling, tiled_.plan.row_maps.data(), tile_.first_row + i);
  }

  void load_transposed() {
    const T* rows[kLanes];
    for (int i = 0; i < kLanes; ++i) rows[i] = job_.x + row_start(std::min(i, rows_ - 1));
    T* HWY_RESTRICT out = transposed_;
    const int columns = columns_;
    for (int column = 0; column < columns; column += kLanes) {
      Vec v[kLanes];
#pragma GCC unroll 16
      for (int i = 0; i < kLanes; ++i) v[i] = hn::LoadU(kTag, rows[i] + column);
      transpose(kTag, v);
#pragma GCC unroll 16
      for (int i = 0; i < kLanes; ++i, out += kLanes) hn::Store(v[i], kTag, out);
    }
    hn::Store(hn::Zero(kTag), kTag, out);
  }

  void sum_within_rows() {
    const Column* group = &tiled_.neighbour_groups[tiled_.block_groups[tile_.block]];
    const double* diagonal = &tiled_.plan.diagonals[block_.in_row.column_diagonal];
    const Index columns = columns_;
    const Index pitch = pitch_;
    const T* HWY_RESTRICT in = transposed_;
    T* HWY_RESTRICT out = sums_;
    const Vec weight = splat(tiled_.plan.neighbour_weight);
    for (Index column = 0; column < columns; column += kLanes, out += kLanes) {
      Vec v[kLanes];
#pragma GCC unroll 16
      for (int i = 0; i < kLanes; ++i) {
        v[i] = splat(diagonal[column + i]) * hn::Load(kTag, in + (column + i) * kLanes);
      }
      for (int slots = *group++; slots > 0; --slots, group += kLanes) {
#pragma GCC unroll 16
        for (int i = 0; i < kLanes; ++i) {
          v[i] = hn::MulAdd(weight, hn::Load(kTag, in + Index{group[i]} * kLanes), v[i]);
        }
      }
      transpose(kTag, v);
#pragma GCC unroll 16
      for (int i = 0; i < kLanes; ++i) hn::Store(v[i], kTag, out + i * pitch);
    }
  }

  /// One column map on kRows rows at once, which share the decoding of each patch and keep that
  /// many loads in flight.
  template <int kRows>
  HWY_INLINE void add_patches(const MappedRows& mapped, int first) const {
    const hn::RebindToSigned<TagOf<T>> integers;
    const auto last_lane = hn::Set(integers, kLanes - 1);
    const Vec scale = splat(mapped.weight);
    const auto* shuffles =
        std::get < sizeof(T) == sizeof(double)
            ? 0
            : 1 > (std::pair(tiled_.shuffles.data(), tiled_.narrow_shuffles.data()));
    for (const Patch* next = mapped.patches; next->target != kNoColumn; ++next) {
      const Patch patch = *next;
      const auto lanes = hn::LoadU(integers, shuffles + patch.shuffle);
      const auto order = hn::IndicesFromVec(kTag, lanes & last_lane);
      const Vec weights =
          hn::IfThenZeroElse(hn::RebindMask(kTag, lanes < hn::Zero(integers)), scale);
#pragma GCC unroll 16
      for (int i = 0; i < kRows; ++i) {
        const Vec window = hn::LoadU(kTag, mapped.sources[first + i] + patch.source);
        T* target = mapped.sums[first + i] + patch.target;
        hn::Store(hn::MulAdd(weights, hn::TableLookupLanes(window, order), hn::Load(kTag, target)),
                  kTag, target);
      }
    }
  }

  void add_mapped_rows(const Coupling& coupling, const Patch* patches) {
    MappedRows mapped;
    mapped.patches = patches;
    mapped.weight = coupling.weight;
    int count = 0;
    for (int i = 0; i < rows_; ++i) {
      const Index source = source_of(coupling, i);
      mapped.sources[count] = job_.x + std::max<Index>(source, 0);
      mapped.sums[count] = sums_ + i * pitch_;
      count += source != kNoSource ? 1 : 0;
    }
    for (int first = 0; kLanes >= 8 && first + 8 <= count; first += 8)
      add_patches<8>(mapped, first);
    if (kLanes >= 4 && (count & 4) != 0) add_patches<4>(mapped, count & 8);
    if (kLanes >= 2 && (count & 2) != 0) add_patches<2>(mapped, count & 12);
    if ((count & 1) != 0) add_patches<1>(mapped, count & 14);
  }

  double finish_row(int i, Stream* streams, int count) {
    const Step step = job_.step;
    const Index start = row_start(i);
    if (tiled_.plan.square) {
      const double diagonal = tiled_.plan.diagonals[block_.row_diagonal + tile_.first_row + i];
      streams[count++] = {job_.x + start, static_cast<T>(step.a * diagonal + step.b)};
    }
    if (step.c != 0) streams[count++] = {job_.z + start, static_cast<T>(step.c)};

    const std::span<const Stream> all(streams, count);
    T* sum = sums_ + i * pitch_;
    T* y = job_.y + start;
    const int columns = columns_;
    int column = 0;
    for (; column + 4 * kLanes <= columns; column += 4 * kLanes)
      add_streams<4>(all, column, sum, y);
    for (; column + kLanes <= columns; column += kLanes) add_streams<1>(all, column, sum, y);
    if (column < columns) {
      // A whole vector would overwrite the next row, which another thread may own.
      add_streams<1>(all, column, sum, sum);
      hn::SafeCopyN(columns - column, kTag, sum + column, y + column);
    }
    return job_.overlaps != nullptr ? dot(job_.x + start, y, columns) : 0;
  }

  /// out ← a·sum + Σ streams, on kVectors vectors from `column`.
  template <int kVectors>
  HWY_INLINE void add_streams(std::span<const Stream> streams, Index column, const T* sum,
                              T* out) const {
    const Vec scale = splat(job_.step.a);
    Vec v[kVectors];
#pragma GCC unroll 16
    for (Index k = 0; k < kVectors; ++k) v[k] = scale * hn::Load(kTag, sum + column + k * kLanes);
    for (const Stream& stream : streams) {
      const Vec weight = hn::Set(kTag, stream.weight);
#pragma GCC unroll 16
      for (Index k = 0; k < kVectors; ++k) {
        v[k] = hn::MulAdd(weight, hn::LoadU(kTag, stream.row + column + k * kLanes), v[k]);
      }
    }
#pragma GCC unroll 16
    for (Index k = 0; k < kVectors; ++k) hn::StoreU(v[k], kTag, out + column + k * kLanes);
  }

  static double dot(const T* x, const T* y, int size) {
    Vec sum = hn::Zero(kTag);
    int i = 0;
    for (; i + kLanes <= size; i += kLanes) {
      sum = hn::MulAdd(hn::LoadU(kTag, x + i), hn::LoadU(kTag, y + i), sum);
    }
    double total = hn::GetLane(hn::SumOfLanes(kTag, sum));
    for (; i < size; ++i) total += x[i] * y[i];
    return total;
  }

  const StepJob<T>& job_;
  const TilePlan& tiled_;
  Tile tile_;
  const Block& block_;
  int rows_;
  int columns_;
  Index pitch_;  // of `sums_`: an odd number of vectors, which spreads the rows over the cache sets
  Index start_;
  T* sums_;
  T* transposed_;
};

template <class T>
void step_tiles_of(const StepJob<T>& job, Range tiles, double* scratch) {
  for (int t = tiles.first; t < tiles.last; ++t) {
    const double overlap =
        TileStep<T>(job, job.tiled->tiles[t], reinterpret_cast<T*>(scratch)).run();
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

Index scratch_size(const TilePlan& tiled) {
  return 16 * (divide_up<Index>(tiled.longest_row, 16) * 16 + 16);
}

void step_tiles(const StepJob<double>& job, Range tiles, double* scratch) {
  HWY_DYNAMIC_DISPATCH(step_doubles)(job, tiles, scratch);
}

void step_tiles(const StepJob<float>& job, Range tiles, double* scratch) {
  HWY_DYNAMIC_DISPATCH(step_floats)(job, tiles, scratch);
}

}  // namespace robin::cpu
#endif
