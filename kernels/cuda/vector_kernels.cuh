// Products with, and updates from, several vectors at once. Coefficients stay on the device.
#pragma once

#include <cub/block/block_reduce.cuh>

#include "kernels/backend.hpp"
#include "kernels/cuda/context.cuh"
#include "kernels/gram_schmidt.hpp"

namespace robin::gpu {

/// Products that share one read of w.
inline constexpr int kFusedDots = 8;

using BlockReduce = cub::BlockReduce<double, kThreads>;
inline constexpr std::size_t kReduceBytes = sizeof(BlockReduce::TempStorage);

/// Valid in thread 0. The order of the sum is fixed.
__device__ inline double block_sum(double value) {
  auto& storage = *reinterpret_cast<BlockReduce::TempStorage*>(shared_memory);
  const double sum = BlockReduce(storage).Sum(value);
  __syncthreads();  // the storage may be used again at once
  return sum;
}

/// partials[term][block] for the terms v_0·w, …, w·w. blockIdx.y picks kDots of them.
template <class T, int kDots>
static __global__ void __launch_bounds__(kThreads)
    partial_dots_kernel(BasisOf<T> basis, const T* w, double* partials) {
  const int first = static_cast<int>(blockIdx.y) * kDots;
  T sums[kDots] = {};
  for (Index e = thread_in_grid(); e < basis.size; e += grid_threads()) {
    const T value = __ldg(w + e);
#pragma unroll
    for (int i = 0; i < kDots; ++i) {
      sums[i] += value * (first + i < basis.count ? __ldg(basis[first + i].data + e) : value);
    }
  }
#pragma unroll
  for (int i = 0; i < kDots; ++i) {
    if (first + i > basis.count) break;
    const double sum = block_sum(sums[i]);
    if (threadIdx.x == 0) partials[Index{first + i} * gridDim.x + blockIdx.x] = sum;
  }
}

/// y ← y + factor · c · x, and each block's part of y·y afterwards.
template <class T>
static __global__ void __launch_bounds__(kThreads)
    update_and_square_kernel(Index size, const T* x, const double* c, double factor, T* y,
                             double* partials) {
  const auto weight = static_cast<T>(factor * __ldg(c));
  T square = 0;
  for (Index e = thread_in_grid(); e < size; e += grid_threads()) {
    const T value = y[e] + weight * __ldg(x + e);
    y[e] = value;
    square += value * value;
  }
  const double sum = block_sum(square);
  if (threadIdx.x == 0) partials[blockIdx.x] = sum;
}

/// A block for each term.
static __global__ void __launch_bounds__(kThreads)
    finish_dots_kernel(const double* partials, int per_term, double* products) {
  double sum = 0;
  for (int i = thread_in_block(); i < per_term; i += kThreads) {
    sum += partials[Index{blockIdx.x} * per_term + i];
  }
  sum = block_sum(sum);
  if (threadIdx.x == 0) products[blockIdx.x] = sum;
}

/// y ← scale·y + factor · Σ c_i v_i.
template <class T>
__device__ void combine_elements(BasisOf<T> basis, const double* c, T factor, T scale, T* y) {
  for (Index e = thread_in_grid(); e < basis.size; e += grid_threads()) {
    T sum = 0;
    for (int i = 0; i < basis.count; ++i)
      sum += static_cast<T>(__ldg(c + i)) * __ldg(basis[i].data + e);
    y[e] = scale != 0 ? scale * y[e] + factor * sum : factor * sum;
  }
}

template <class T>
static __global__ void __launch_bounds__(kThreads)
    combine_kernel(BasisOf<T> basis, const double* c, double factor, double scale, T* y) {
  combine_elements<T>(basis, c, factor, scale, y);
}

/// y ← a·x + b·y.
template <class T>
static __global__ void __launch_bounds__(kThreads)
    convert_kernel(Index size, double a, const OtherScalar<T>* x, double b, T* y) {
  for (Index e = thread_in_grid(); e < size; e += grid_threads())
    y[e] = static_cast<T>(b != 0 ? a * __ldg(x + e) + b * y[e] : a * __ldg(x + e));
}

/// The second removal of a double Gram–Schmidt, fused with the normalisation.
template <class T>
static __global__ void __launch_bounds__(kThreads)
    normalise_kernel(BasisOf<T> basis, const double* products, T* w) {
  const Remainder rest = remainder_after<T>(products, basis.count);
  combine_elements<T>(basis.first(rest.vectors), products, -rest.scale, rest.scale, w);
}

/// V ← V·Q in place. A block stages `span` elements of every vector before it writes any.
template <class T>
static __global__ void __launch_bounds__(kThreads)
    rotate_kernel(BasisOf<T> basis, const double* q, int columns, int span) {
  T* staged = reinterpret_cast<T*>(shared_memory);
  for (Index first = Index{blockIdx.x} * span; first < basis.size;
       first += Index{gridDim.x} * span) {
    for (int item = thread_in_block(); item < basis.count * span; item += kThreads) {
      const Index e = first + item % span;
      if (e < basis.size) staged[item] = basis[item / span].data[e];
    }
    __syncthreads();
    for (int item = thread_in_block(); item < columns * span; item += kThreads) {
      const int column = item / span;
      const int lane = item % span;
      if (first + lane >= basis.size) continue;
      const double* weights = q + Index{column} * basis.count;
      T sum = 0;
      for (int i = 0; i < basis.count; ++i)
        sum += static_cast<T>(__ldg(weights + i)) * staged[i * span + lane];
      basis[column].data[first + lane] = sum;
    }
    __syncthreads();
  }
}

}  // namespace robin::gpu
