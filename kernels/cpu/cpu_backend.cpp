#include "kernels/cpu/cpu_backend.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/cpu/chunk_kernels.hpp"
#include "kernels/cpu/host_limits.hpp"
#include "kernels/cpu/tile_kernel.hpp"
#include "kernels/orthonormalize.hpp"
#include "kernels/parallel.hpp"

namespace robin::cpu {
namespace {

/// Elements per chunk: that much of 60 vectors fits in a second-level cache.
constexpr Index kChunk = 2048;

/// Elements per run of tiles, at most.
constexpr Index kLongestRun = 1 << 18;

/// A step costs at least this many times as much for each element as a sum does.
constexpr Index kStepCost = 4;

/// A thread is worth waking for a sum over this many elements.
int useful_threads(Index size, int threads) {
  return static_cast<int>(std::clamp<Index>(size / 16384, 1, threads));
}

template <class T>
VectorSetOf<T> chunk_of(VectorSet basis, Index first) {
  VectorSetOf<T> chunk = elements_of<T>(basis);
  chunk.data += first;
  chunk.size = std::min(kChunk, basis.size - first);
  return chunk;
}

/// Calls work(first) for each chunk.
template <class Work>
void for_each_chunk(Index size, int threads, Work work) {
  for_each_range(divide_up(size, kChunk), useful_threads(size, threads),
                 [&](Index first, Index end) {
                   for (Index chunk = first; chunk < end; ++chunk) work(chunk * kChunk);
                 });
}

/// v[i] ← value(i).
template <class T, class Value>
void set_each(Vector v, int threads, Value value) {
  for_each_range(v.size, useful_threads(v.size, threads),
                 [to = elements_of<T>(v), value](Index first, Index end) {
                   const Value own = value;  // a local copy, which no store can change
#pragma omp simd
                   for (Index i = first; i < end; ++i) to[i] = static_cast<T>(own(i));
                 });
}

/// Calls work(first, partial) for each chunk and adds up its `terms` partial results. Chunks are
/// grouped by the size alone, so the sum is the same for any number of threads.
template <class Work>
std::vector<double> sum_chunks(Index size, int terms, int threads, Work work) {
  const Index span = divide_up<Index>(divide_up(size, kChunk), 512) * kChunk;
  const Index groups = divide_up(size, span);
  std::vector<long double> sums(groups * terms);
  for_each_range(groups, useful_threads(size, threads), [&](Index first_group, Index end) {
    std::vector<double> partial(terms);
    for (Index first = first_group * span; first < std::min(size, end * span); first += kChunk) {
      work(first, partial.data());
      long double* of_group = &sums[first / span * terms];
      for (int i = 0; i < terms; ++i) of_group[i] += partial[i];
    }
  });
  for (Index i = std::ssize(sums) - 1; i >= terms; --i) sums[i - terms] += sums[i];
  return {sums.begin(), sums.begin() + terms};
}

/// Each thread has one for all operators, of which a rank may have thousands.
double* thread_scratch(Index size) {
  thread_local std::shared_ptr<double> scratch;
  thread_local Index capacity = 0;
  if (capacity < size) {
    scratch = allocate_doubles(size);
    capacity = size;
  }
  return scratch.get();
}

template <class T>
class TiledOperator final : public BlockedOperator {
 public:
  TiledOperator(BlockedPlan plan, int threads)
      : tiled_(std::move(plan), simd_lanes(sizeof(T))),
        threads_(useful_threads(kStepCost * tiled_.plan.size, threads)) {
    // Long runs of tiles keep neighbouring rows in one core's cache. They shorten towards the
    // end, so that the threads finish together.
    const auto position = [&](int t) {
      const Block& block = tiled_.plan.blocks[tiled_.tiles[t].block];
      return block.base + Index{tiled_.tiles[t].first_row} * block.columns;
    };
    for (int t = 0; t < std::ssize(tiled_.tiles); ++t) {
      const Index length = std::min(kLongestRun, (tiled_.plan.size - position(t)) / 8 / threads_);
      if (runs_.empty() || position(t) - position(runs_.back().first) > length)
        runs_.push_back({t});
      runs_.back().last = t + 1;
    }
  }

  void step(Step step, Vector x, Vector z, Vector y) override {
    run({&tiled_, step, elements_of<T>(x), elements_of<T>(z), elements_of<T>(y), nullptr});
  }

  double step_and_dot(Step step, Vector x, Vector y) override {
    std::vector<double> overlaps(tiled_.tiles.size());
    run({&tiled_, step, elements_of<T>(x), elements_of<T>(y), elements_of<T>(y), overlaps.data()});
    return static_cast<double>(std::accumulate(overlaps.begin(), overlaps.end(), 0.0L));
  }

  ThreeTerm three_term(Step step, Vector x, double x_norm, Vector y) override {
    const double overlap = step_and_dot(step, x, y) / x_norm / x_norm;
    const double removal = -overlap;
    const auto square = sum_chunks(y.size, 1, threads_, [&](Index first, double* partial) {
      const VectorSetOf<T> chunk = chunk_of<T>(as_set(x), first);
      chunk_combine(chunk, &removal, 1, elements_of<T>(y) + first);
      chunk_dots(chunk.first(0), elements_of<T>(y) + first, partial);
    });
    return {overlap, std::sqrt(square[0])};
  }

 private:
  void run(const StepJob<T>& job) {
    for_each_in_parallel(std::ssize(runs_), threads_, [&](Index r) {
      step_tiles(job, runs_[r], thread_scratch(scratch_size(tiled_.longest_row)));
    });
  }

  TilePlan<T> tiled_;
  int threads_;
  std::vector<Range> runs_;
};

template <class T>
class CpuBackend final : public Backend {
 public:
  explicit CpuBackend(int threads) : threads_(threads_or_default(threads)) {}

  std::string name() const override { return "cpu"; }
  std::string hardware() const override {
    return processor_name() + ", " + simd_name() + ", " + std::to_string(threads_) +
           (threads_ == 1 ? " thread" : " threads");
  }
  Index free_memory() const override { return available_memory(); }
  int best_row_length() const override { return best_columns(); }
  int threads() const override { return threads_; }

  std::unique_ptr<Backend> in_floats() const override {
    return std::make_unique<CpuBackend<float>>(threads_);
  }

  Storage allocate(Index size, int count) override {
    const auto memory = allocate_doubles(stride_for<T>(size) * count);
    return {memory, {memory.get(), size, stride_for<T>(size), count}};
  }
  VectorSet reuse(VectorSet memory, Index size) override {
    const VectorSet vectors = vectors_within<T>(memory, size);
    // In fresh memory, a write would make the system clear a huge page. A read does not.
    for_each_in_parallel(vectors.count, useful_threads(size, threads_), [&](Index number) {
      const auto i = static_cast<int>(number);
      const std::span padding(elements_of<T>(vectors[i]) + size, elements_of<T>(vectors[i + 1]));
      if (!std::ranges::all_of(padding, [](T value) { return value == 0; }))
        std::ranges::fill(padding, T{0});
    });
    return vectors;
  }
  std::unique_ptr<BlockedOperator> load(BlockedPlan plan) override {
    return std::make_unique<TiledOperator<T>>(std::move(plan), threads_);
  }

  OperatorPair load_both(BlockedPlan plan, Backend* floats) override {
    if (floats == nullptr) return {load(std::move(plan)), nullptr};
    OperatorPair pair;
    for_each_in_parallel(2, useful_threads(plan.size, threads_), [&](Index which) {
      (which == 0 ? pair.floats : pair.doubles) = (which == 0 ? floats : this)->load(plan);
    });
    return pair;
  }

  void upload(std::span<const double> host, Vector v, Index first) override {
    std::ranges::copy(host, elements_of<T>(v) + first);
  }
  void download(Vector v, Index first, std::span<double> host) override {
    std::copy_n(elements_of<T>(v) + first, host.size(), host.begin());
  }
  void fill(Vector v, Noise noise) override { set_each<T>(v, threads_, noise); }
  void convert(double a, Vector x, double b, Vector y) override {
    const auto* from = elements_of<OtherScalar<T>>(x);
    const T* before = elements_of<T>(y);
    if (b == 0) return set_each<T>(y, threads_, [=](Index i) { return a * from[i]; });
    set_each<T>(y, threads_, [=](Index i) { return a * from[i] + b * before[i]; });
  }
  void wait() override {}

  std::vector<double> sum_products(BlockShape block, std::span<const int> sets, Vector x,
                                   Vector y) override {
    const ProductSums<T> sum{block, sets.data(), elements_of<T>(x), elements_of<T>(y), x.size};
    std::vector<double> sums(count_sums(block, sets));
    for_each_in_batches(std::ssize(sums), threads_, [&](Index i) { sums[i] = sum(i); });
    return sums;
  }

  std::vector<double> dots(VectorSet basis, Vector w) override {
    return sum_chunks(w.size, basis.count + 1, threads_, [&](Index first, double* partial) {
      chunk_dots(chunk_of<T>(basis, first), elements_of<T>(w) + first, partial);
    });
  }

  void combine(VectorSet basis, std::span<const double> c, double scale, Vector y) override {
    for_each_chunk(y.size, threads_, [&](Index first) {
      chunk_combine(chunk_of<T>(basis, first), c.data(), scale, elements_of<T>(y) + first);
    });
  }

  std::vector<double> add_and_dot(VectorSet basis, std::span<const double> c, Vector w) override {
    return sum_chunks(w.size, basis.count + 1, threads_, [&](Index first, double* partial) {
      chunk_combine(chunk_of<T>(basis.last(static_cast<int>(c.size())), first), c.data(), 1,
                    elements_of<T>(w) + first);
      chunk_dots(chunk_of<T>(basis, first), elements_of<T>(w) + first, partial);
    });
  }

  std::vector<double> orthonormalize_with(KrylovHints hints, VectorSet basis, Vector w) override {
    return orthonormalize_on_host<T>(*this, hints, basis, w);
  }

  void rotate(VectorSet basis, std::span<const double> q, int columns) override {
    const std::vector<T> weights(q.begin(), q.end());
    const Index scratch = kRotatedElements * basis.count;
    for_each_chunk(basis.size, threads_, [&](Index first) {
      chunk_rotate(chunk_of<T>(basis, first), weights.data(), columns,
                   reinterpret_cast<T*>(thread_scratch(scratch)));
    });
  }

 private:
  int threads_;
};

}  // namespace

// Longer rows read fewer others. But a tile has a SIMD vector for each column, twice, and has to
// stay in the second-level cache. Both lengths were found by trial.
int best_columns() {
  constexpr int kDoublesInAvx512 = 8;
  return simd_lanes(sizeof(double)) < kDoublesInAvx512 ? 8192 : 2048;
}

std::unique_ptr<Backend> make_backend(int threads) {
  return std::make_unique<CpuBackend<double>>(threads);
}

}  // namespace robin::cpu
