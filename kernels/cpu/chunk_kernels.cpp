// The kernels take several vectors at a time: parallel streams keep more loads in flight. They
// work in whole SIMD vectors, and so run into the zeros that pad the last chunk.
#include "kernels/cpu/chunk_kernels.hpp"

#include <algorithm>

#include "kernels/cpu/simd_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/chunk_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace robin::cpu::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class T>
using ChunkTag = hn::CappedTag<T, 64 / sizeof(T)>;

/// With kSquare, w·w follows. Each sum waits for its last term, so one more costs no time.
template <int kCount, bool kSquare, class T>
HWY_INLINE void dot_group(VectorSetOf<T> group, const T* w, double* out) {
  const ChunkTag<T> d;
  hn::Vec<ChunkTag<T>> sums[kCount + 1];
  for (auto& sum : sums) sum = hn::Zero(d);
  for (Index e = 0; e < group.size; e += static_cast<Index>(hn::Lanes(d))) {
    const auto value = hn::Load(d, w + e);
#pragma GCC unroll 4
    for (int i = 0; i < kCount; ++i) {
      sums[i] = hn::MulAdd(hn::Load(d, group[i].data + e), value, sums[i]);
    }
    if constexpr (kSquare) sums[kCount] = hn::MulAdd(value, value, sums[kCount]);
  }
  for (int i = 0; i < kCount + (kSquare ? 1 : 0); ++i)
    out[i] = hn::GetLane(hn::SumOfLanes(d, sums[i]));
}

template <class T>
void dots_of(VectorSetOf<T> chunk, const T* w, double* out) {
  int i = 0;
  for (; i + 4 <= chunk.count; i += 4) dot_group<4, false>(chunk.slice(i, 4), w, out + i);
  const VectorSetOf<T> rest = chunk.after(i);
  if (rest.count == 0) return dot_group<0, true>(rest, w, out + i);
  if (rest.count == 1) return dot_group<1, true>(rest, w, out + i);
  if (rest.count == 2) return dot_group<2, true>(rest, w, out + i);
  dot_group<3, true>(rest, w, out + i);
}

template <int kCount, class T>
HWY_INLINE void combine_group(VectorSetOf<T> group, const double* c, double scale, T* y) {
  const ChunkTag<T> d;
  hn::Vec<ChunkTag<T>> weights[kCount + 1];  // one more, since there may be none
  for (int i = 0; i < kCount; ++i) weights[i] = hn::Set(d, static_cast<T>(c[i]));
  for (Index e = 0; e < group.size; e += static_cast<Index>(hn::Lanes(d))) {
    auto sum = scale == 0 ? hn::Zero(d) : hn::Set(d, static_cast<T>(scale)) * hn::Load(d, y + e);
#pragma GCC unroll 4
    for (int i = 0; i < kCount; ++i) {
      sum = hn::MulAdd(weights[i], hn::Load(d, group[i].data + e), sum);
    }
    hn::Store(sum, d, y + e);
  }
}

template <class T>
void combine_of(VectorSetOf<T> chunk, const double* c, double scale, T* y) {
  if (chunk.count == 0) combine_group<0>(chunk, c, scale, y);
  int i = 0;
  for (; i + 4 <= chunk.count; i += 4, scale = 1)
    combine_group<4>(chunk.slice(i, 4), c + i, scale, y);
  for (; i + 2 <= chunk.count; i += 2, scale = 1)
    combine_group<2>(chunk.slice(i, 2), c + i, scale, y);
  if (i < chunk.count) combine_group<1>(chunk.slice(i, 1), c + i, scale, y);
}

/// kColumns vectors of V·Q, from kRotatedElements of each of the `count` vectors of V. Each load
/// serves all those sums, which stay in registers.
template <int kColumns, class T>
HWY_INLINE void rotate_group(const T* in, int count, const T* q, VectorSetOf<T> out) {
  const ChunkTag<T> d;
  constexpr auto kLanes = static_cast<Index>(hn::MaxLanes(d));
  for (Index e = 0; e < kRotatedElements; e += 2 * kLanes) {
    hn::Vec<ChunkTag<T>> sums[kColumns][2];
    for (auto& pair : sums) pair[0] = pair[1] = hn::Zero(d);
    for (Index i = 0; i < count; ++i) {
      const auto low = hn::Load(d, in + i * kRotatedElements + e);
      const auto high = hn::Load(d, in + i * kRotatedElements + e + kLanes);
#pragma GCC unroll 4
      for (Index j = 0; j < kColumns; ++j) {
        const auto weight = hn::Set(d, q[j * count + i]);
        sums[j][0] = hn::MulAdd(weight, low, sums[j][0]);
        sums[j][1] = hn::MulAdd(weight, high, sums[j][1]);
      }
    }
#pragma GCC unroll 4
    for (int j = 0; j < kColumns; ++j) {
      hn::Store(sums[j][0], d, out[j].data + e);
      hn::Store(sums[j][1], d, out[j].data + e + kLanes);
    }
  }
}

template <class T>
void rotate_of(VectorSetOf<T> chunk, const T* q, int columns, T* scratch) {
  const Index count = chunk.count;
  for (Index left = chunk.size; left > 0;
       left -= kRotatedElements, chunk.data += kRotatedElements) {
    for (int i = 0; i < count; ++i)
      std::copy_n(chunk[i].data, kRotatedElements, scratch + i * kRotatedElements);
    int j = 0;
    for (; j + 4 <= columns; j += 4)
      rotate_group<4>(scratch, chunk.count, q + j * count, chunk.after(j));
    for (; j < columns; ++j) rotate_group<1>(scratch, chunk.count, q + j * count, chunk.after(j));
  }
}

// Highway dispatches to plain functions only.
constexpr auto& rotate_doubles = rotate_of<double>;
constexpr auto& rotate_floats = rotate_of<float>;
constexpr auto& dots_doubles = dots_of<double>;
constexpr auto& dots_floats = dots_of<float>;
constexpr auto& combine_doubles = combine_of<double>;
constexpr auto& combine_floats = combine_of<float>;

}  // namespace robin::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace robin::cpu {

HWY_EXPORT(dots_doubles);
HWY_EXPORT(dots_floats);
HWY_EXPORT(combine_doubles);
HWY_EXPORT(combine_floats);
HWY_EXPORT(rotate_doubles);
HWY_EXPORT(rotate_floats);

void chunk_rotate(VectorSetOf<double> chunk, const double* q, int columns, double* scratch) {
  HWY_DYNAMIC_DISPATCH(rotate_doubles)(chunk, q, columns, scratch);
}

void chunk_rotate(VectorSetOf<float> chunk, const float* q, int columns, float* scratch) {
  HWY_DYNAMIC_DISPATCH(rotate_floats)(chunk, q, columns, scratch);
}

void chunk_dots(VectorSetOf<double> chunk, const double* w, double* out) {
  HWY_DYNAMIC_DISPATCH(dots_doubles)(chunk, w, out);
}

void chunk_combine(VectorSetOf<double> chunk, const double* c, double scale, double* y) {
  HWY_DYNAMIC_DISPATCH(combine_doubles)(chunk, c, scale, y);
}

void chunk_dots(VectorSetOf<float> chunk, const float* w, double* out) {
  HWY_DYNAMIC_DISPATCH(dots_floats)(chunk, w, out);
}

void chunk_combine(VectorSetOf<float> chunk, const double* c, double scale, float* y) {
  HWY_DYNAMIC_DISPATCH(combine_floats)(chunk, c, scale, y);
}

}  // namespace robin::cpu
#endif
