#include "kernels/cpu/reflections.hpp"

#include <algorithm>

#include "kernels/cpu/simd_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/reflections.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace robin::cpu::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Runs the chain along kStrands vectors at once, which hides the wait for each result. The entries
/// of a strand lie `along` apart, and the strands `across`. Each is loaded and stored only once.
template <int kStrands, class D>
HWY_INLINE void run_chain(D d, std::span<const Reflection> chain, double* at, Index along,
                          Index across) {
  hn::Vec<D> first[kStrands];
  hn::Vec<D> second[kStrands];
#pragma GCC unroll 4
  for (int i = 0; i < kStrands; ++i) {
    first[i] = hn::LoadU(d, at + i * across);
    second[i] = hn::LoadU(d, at + i * across + along);
  }
  for (const Reflection& reflection : chain) {
    const auto tau = hn::Set(d, reflection.tau);
    const auto v2 = hn::Set(d, reflection.second);
    const auto v3 = hn::Set(d, reflection.third);
#pragma GCC unroll 4
    for (int i = 0; i < kStrands; ++i) {
      const auto third = hn::LoadU(d, at + i * across + 2 * along);
      const auto sum = tau * hn::MulAdd(v3, third, hn::MulAdd(v2, second[i], first[i]));
      hn::StoreU(first[i] - sum, d, at + i * across);
      first[i] = hn::NegMulAdd(v2, sum, second[i]);
      second[i] = hn::NegMulAdd(v3, sum, third);
    }
    at += along;
  }
#pragma GCC unroll 4
  for (int i = 0; i < kStrands; ++i) {
    hn::StoreU(first[i], d, at + i * across);
    hn::StoreU(second[i], d, at + i * across + along);
  }
}

constexpr int kStrandsAtOnce = 4;
constexpr Index kDoublesInLine = 8;

void reflect_columns_simd(std::span<const Reflection> chain, Panel panel) {
  const hn::CappedTag<double, 8> d;
  constexpr auto kLanes = static_cast<int>(hn::MaxLanes(d));
  int row = 0;
  for (; row + kStrandsAtOnce * kLanes <= panel.width; row += kStrandsAtOnce * kLanes)
    run_chain<kStrandsAtOnce>(d, chain, panel.corner + row, panel.stride, kLanes);
  for (; row + kLanes <= panel.width; row += kLanes)
    run_chain<1>(d, chain, panel.corner + row, panel.stride, 0);
  for (; row < panel.width; ++row)
    run_chain<1>(hn::CappedTag<double, 1>(), chain, panel.corner + row, panel.stride, 0);
}

void reflect_rows_simd(std::span<const Reflection> chain, Panel panel) {
  const hn::CappedTag<double, 1> d;
  int column = 0;
  for (; column + kStrandsAtOnce <= panel.width; column += kStrandsAtOnce) {
    // The parts of the columns are too short for the hardware's prefetcher.
    for (int later = column + 2 * kStrandsAtOnce;
         later < std::min(panel.width, column + 3 * kStrandsAtOnce); ++later) {
      for (Index row = 0; row < std::ssize(chain) + 2; row += kDoublesInLine)
        hwy::Prefetch(panel.corner + later * panel.stride + row);
    }
    run_chain<kStrandsAtOnce>(d, chain, panel.corner + column * panel.stride, 1, panel.stride);
  }
  for (; column < panel.width; ++column)
    run_chain<1>(d, chain, panel.corner + column * panel.stride, 1, 0);
}

}  // namespace robin::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace robin::cpu {

HWY_EXPORT(reflect_columns_simd);
HWY_EXPORT(reflect_rows_simd);

void reflect_columns(std::span<const Reflection> chain, Panel panel) {
  HWY_DYNAMIC_DISPATCH(reflect_columns_simd)(chain, panel);
}

void reflect_rows(std::span<const Reflection> chain, Panel panel) {
  HWY_DYNAMIC_DISPATCH(reflect_rows_simd)(chain, panel);
}

}  // namespace robin::cpu
#endif
