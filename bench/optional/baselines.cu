#include "bench/optional/baselines.hpp"

#include <climits>
#include <numeric>

#include "kernels/cuda/context.cuh"
#include "kernels/word_rows.hpp"

namespace robin::gpu {
namespace {

struct Words {
  const LinkTerms* terms;
  const Binomials* table;
  Index size;
};

struct ReadOnly {
  const double* data;
  __device__ double operator()(Index i) const { return __ldg(data + i); }
};

__global__ void plain_kernel(Words words, Step step, const double* x, double* y) {
  for (Index i = thread_in_grid(); i < words.size; i += grid_threads()) {
    y[i] = step.a * gather_images(*words.terms, *words.table, i, ReadOnly{x}) + step.c * y[i];
  }
}

__global__ void count_kernel(Words words, Index* counts) {
  Entry entries[kMaxEntries];
  for (Index i = thread_in_grid(); i < words.size; i += grid_threads()) {
    counts[i] = list_images(*words.terms, *words.table, i, entries);
  }
}

template <class Integer>
__global__ void assemble_kernel(Words words, const Index* starts, Integer* offsets,
                                Integer* columns, double* values) {
  Entry entries[kMaxEntries];
  for (Index i = thread_in_grid(); i <= words.size; i += grid_threads()) {
    offsets[i] = static_cast<Integer>(starts[i]);
    const int count = i < words.size ? list_images(*words.terms, *words.table, i, entries) : 0;
    for (int k = 0; k < count; ++k) {
      columns[starts[i] + k] = static_cast<Integer>(entries[k].rank);
      values[starts[i] + k] = entries[k].weight;
    }
  }
}

class WordBaselines final : public Baselines {
 public:
  WordBaselines(int device, const LinkTerms& terms)
      : context_(device),
        words_{context_.keep(&terms, 1, tables_), context_.keep(&kBinomials, 1, tables_),
               terms.size(kBinomials)} {}

  void plain_step(Step step, Vector x, Vector y) override {
    context_.launch(plain_kernel, shape(), words_, step, x.data, y.data);
    context_.wait();
  }

  DeviceCsr assemble(bool force_wide) override {
    if (words_.size >= INT_MAX) throw_out_of_memory();  // 500 GB
    // One more than the rows: the scan leaves the total there.
    const auto items = static_cast<int>(words_.size + 1);
    Buffer buffer = context_.allocate(items * sizeof(Index));
    auto* starts = buffer.as<Index>();
    context_.launch(count_kernel, shape(), words_, starts);
    std::vector<Index> counts(items);
    context_.to_host(starts, counts.size(), counts.data());
    std::exclusive_scan(counts.begin(), counts.end(), counts.begin(), Index{0});
    context_.to_device(counts.data(), counts.size(), starts);

    DeviceCsr csr;
    csr.rows = words_.size;
    csr.entries = counts.back();
    csr.wide = force_wide || csr.entries > INT_MAX;
    if (csr.wide) {
      store<std::int64_t>(starts, csr);
    } else {
      store<std::int32_t>(starts, csr);
    }
    return csr;
  }

 private:
  Launch shape() const { return {dim3(stride_blocks(words_.size))}; }

  template <class Integer>
  void store(const Index* starts, DeviceCsr& csr) {
    const auto arrays = std::make_shared<std::vector<Buffer>>();
    const auto array = [&](std::size_t bytes) {
      return arrays->emplace_back(context_.allocate(bytes)).template as<void>();
    };
    csr.owner = arrays;
    csr.offsets = array((csr.rows + 1) * sizeof(Integer));
    csr.columns = array(csr.entries * sizeof(Integer));
    csr.values = static_cast<double*>(array(csr.entries * sizeof(double)));
    context_.launch(assemble_kernel<Integer>, shape(), words_, starts,
                    static_cast<Integer*>(csr.offsets), static_cast<Integer*>(csr.columns),
                    csr.values);
    context_.wait();
  }

  Context context_;
  std::vector<Buffer> tables_;
  Words words_;
};

}  // namespace

std::unique_ptr<Baselines> make_baselines(int device, const LinkTerms& terms) {
  return std::make_unique<WordBaselines>(device, terms);
}

}  // namespace robin::gpu
