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

/// Where the blocks of a grid leave their parts of some sums.
struct Sums {
  double* partials;    // [term][block]
  unsigned* finished;  // how many blocks have left theirs, for each blockIdx.y; 0 between launches
  double* totals;
};

inline constexpr std::size_t kSumBytes = kReduceBytes + sizeof(double);

/// The block that ends last adds up the parts of so many terms from `first`. Their order is fixed,
/// so the totals do not depend on which block that is.
__device__ inline void finish_sums(Sums sums, int first, int terms) {
  auto& is_last =
      *reinterpret_cast<unsigned*>(reinterpret_cast<char*>(shared_memory) + kReduceBytes);
  if (threadIdx.x == 0) {
    __threadfence();  // this block's parts are visible before it counts as finished
    is_last = atomicInc(sums.finished + blockIdx.y, gridDim.x - 1) == gridDim.x - 1 ? 1 : 0;
    __threadfence();
  }
  __syncthreads();
  if (is_last == 0) return;
  for (int term = first; term < first + terms; ++term) {
    const volatile double* partials = sums.partials + Index{term} * gridDim.x;
    double sum = 0;
    for (unsigned i = threadIdx.x; i < gridDim.x; i += kThreads) sum += partials[i];
    sum = block_sum(sum);
    if (threadIdx.x == 0) sums.totals[term] = sum;
  }
}

/// The terms v_0·w, …, w·w, of which blockIdx.y picks kDots. With the numbers of a first pass of
/// Gram–Schmidt, it does nothing unless they call for a second.
template <class T, int kDots>
static __global__ void __launch_bounds__(kThreads)
    dots_kernel(VectorSetOf<T> basis, const T* w, Sums out, const double* first_pass) {
  if (first_pass != nullptr && !needs_second_pass(remainder_after(first_pass, basis.count))) return;
  const int first = static_cast<int>(blockIdx.y) * kDots;
  T sums[kDots] = {};
  for (Index e = thread_in_grid(); e < basis.size; e += grid_threads()) {
    const T value = __ldg(w + e);
#pragma unroll
    for (int i = 0; i < kDots; ++i) {
      sums[i] += value * (first + i < basis.count ? __ldg(basis[first + i].data + e) : value);
    }
  }
  const int terms = min(kDots, basis.count + 1 - first);
#pragma unroll
  for (int i = 0; i < kDots; ++i) {
    if (i == terms) break;
    const double sum = block_sum(sums[i]);
    if (threadIdx.x == 0) out.partials[Index{first + i} * gridDim.x + blockIdx.x] = sum;
  }
  finish_sums(out, first, terms);
}

/// y ← y + factor · c · x, and the sum y·y afterwards.
template <class T>
static __global__ void __launch_bounds__(kThreads)
    update_and_square_kernel(Index size, const T* x, const double* c, double factor, T* y,
                             Sums out) {
  const auto weight = static_cast<T>(factor * __ldg(c));
  T square = 0;
  for (Index e = thread_in_grid(); e < size; e += grid_threads()) {
    const T value = y[e] + weight * __ldg(x + e);
    y[e] = value;
    square += value * value;
  }
  const double sum = block_sum(square);
  if (threadIdx.x == 0) out.partials[blockIdx.x] = sum;
  finish_sums(out, 0, 1);
}

/// From the products of a pass of Gram–Schmidt, in one block. w·w follows them both.
static __global__ void __launch_bounds__(kThreads)
    coefficients_kernel(const double* products, int count, const double* overlaps, Index stride,
                        double* coefficients) {
  for (int i = thread_in_block(); i <= count; i += kThreads)
    coefficients[i] =
        i < count ? coefficient_of(i, products, count, overlaps, stride) : products[i];
}

/// y ← scale·y + factor · Σ c_i v_i.
template <class T>
__device__ void combine_elements(VectorSetOf<T> basis, const double* c, T factor, T scale, T* y) {
  for (Index e = thread_in_grid(); e < basis.size; e += grid_threads()) {
    T sum = 0;
    for (int i = 0; i < basis.count; ++i)
      sum += static_cast<T>(__ldg(c + i)) * __ldg(basis[i].data + e);
    y[e] = scale != 0 ? scale * y[e] + factor * sum : factor * sum;
  }
}

template <class T>
static __global__ void __launch_bounds__(kThreads)
    combine_kernel(VectorSetOf<T> basis, const double* c, double factor, double scale, T* y) {
  combine_elements<T>(basis, c, factor, scale, y);
}

/// y ← a·x + b·y.
template <class T>
static __global__ void __launch_bounds__(kThreads)
    convert_kernel(Index size, double a, const OtherScalar<T>* x, double b, T* y) {
  for (Index e = thread_in_grid(); e < size; e += grid_threads())
    y[e] = static_cast<T>(b != 0 ? a * __ldg(x + e) + b * y[e] : a * __ldg(x + e));
}

/// A removal of Gram–Schmidt. The last that is needed also normalises w. `second` is null for the
/// first.
template <class T>
static __global__ void __launch_bounds__(kThreads)
    removal_kernel(VectorSetOf<T> basis, const double* first, const double* second, T* w) {
  const Remainder rest = remainder_after(first, basis.count);
  if (second == nullptr) {
    const double scale = needs_second_pass(rest) ? 1 : rest.scale;
    combine_elements<T>(basis, first, -scale, scale, w);
  } else if (needs_second_pass(rest)) {
    const Remainder last = remainder_after(second, basis.count);
    combine_elements<T>(basis.first(vectors_to_remove<T>(last, basis.count)), second, -last.scale,
                        last.scale, w);
  }
}

struct GatheredPart {
  Span part;
  Index place;  // in the output
};

/// A block copies each part.
template <class T>
static __global__ void __launch_bounds__(kThreads)
    gather_kernel(const T* v, const GatheredPart* parts, double* out) {
  const GatheredPart own = parts[blockIdx.x];
  for (Index e = threadIdx.x; e < own.part.size; e += kThreads)
    out[own.place + e] = __ldg(v + own.part.first + e);
}

/// V ← V·Q in place. A block stages `span` elements of every vector before it writes any.
template <class T>
static __global__ void __launch_bounds__(kThreads)
    rotate_kernel(VectorSetOf<T> basis, const double* q, int columns, int span) {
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
