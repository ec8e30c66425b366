// Both kernels take several vectors at a time: parallel streams keep more loads in flight. They
// work in whole SIMD vectors, and so run into the zeros that pad the last chunk.
#include "kernels/cpu/chunk_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/chunk_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace robin::cpu::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using ChunkTag = hn::CappedTag<double, 8>;

template <int kCount>
HWY_INLINE void dot_group(Basis group, const double* w, double* out) {
  const ChunkTag d;
  hn::Vec<ChunkTag> sums[kCount];
  for (auto& sum : sums) sum = hn::Zero(d);
  for (Index e = 0; e < group.size; e += static_cast<Index>(hn::Lanes(d))) {
    const auto value = hn::Load(d, w + e);
#pragma GCC unroll 4
    for (int i = 0; i < kCount; ++i) {
      sums[i] = hn::MulAdd(hn::Load(d, group[i].data + e), value, sums[i]);
    }
  }
  for (int i = 0; i < kCount; ++i) out[i] = hn::GetLane(hn::SumOfLanes(d, sums[i]));
}

void dots_simd(Basis chunk, const double* w, double* out) {
  int i = 0;
  for (; i + 4 <= chunk.count; i += 4) dot_group<4>(chunk.slice(i, 4), w, out + i);
  for (; i + 2 <= chunk.count; i += 2) dot_group<2>(chunk.slice(i, 2), w, out + i);
  for (; i < chunk.count; ++i) dot_group<1>(chunk.slice(i, 1), w, out + i);
  dot_group<1>(as_basis({const_cast<double*>(w), chunk.size}), w, out + i);
}

template <int kCount>
HWY_INLINE void combine_group(Basis group, const double* c, double scale, double* y) {
  const ChunkTag d;
  for (Index e = 0; e < group.size; e += static_cast<Index>(hn::Lanes(d))) {
    auto sum = scale == 0 ? hn::Zero(d) : hn::Set(d, scale) * hn::Load(d, y + e);
#pragma GCC unroll 4
    for (int i = 0; i < kCount; ++i) {
      sum = hn::MulAdd(hn::Set(d, c[i]), hn::Load(d, group[i].data + e), sum);
    }
    hn::Store(sum, d, y + e);
  }
}

void combine_simd(Basis chunk, const double* c, double scale, double* y) {
  if (chunk.count == 0) combine_group<0>(chunk, c, scale, y);
  int i = 0;
  for (; i + 4 <= chunk.count; i += 4, scale = 1)
    combine_group<4>(chunk.slice(i, 4), c + i, scale, y);
  for (; i + 2 <= chunk.count; i += 2, scale = 1)
    combine_group<2>(chunk.slice(i, 2), c + i, scale, y);
  if (i < chunk.count) combine_group<1>(chunk.slice(i, 1), c + i, scale, y);
}

}  // namespace robin::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace robin::cpu {

HWY_EXPORT(dots_simd);
HWY_EXPORT(combine_simd);

void chunk_dots(Basis chunk, const double* w, double* out) {
  HWY_DYNAMIC_DISPATCH(dots_simd)(chunk, w, out);
}

void chunk_combine(Basis chunk, const double* c, double scale, double* y) {
  HWY_DYNAMIC_DISPATCH(combine_simd)(chunk, c, scale, y);
}

}  // namespace robin::cpu
#endif
