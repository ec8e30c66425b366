#include "bench/csr.hpp"

#include <algorithm>

#include "kernels/cpu/host_limits.hpp"
#include "kernels/parallel.hpp"
#include "kernels/word_rows.hpp"

namespace robin::bench {

Csr::Csr(const LinkTerms& terms, int threads)
    : size_(terms.size(kBinomials)), threads_(cpu::threads_or_default(threads)) {
  const Index rows = std::min<Index>(divide_up(size_, Index{8} * threads_), 1 << 22);
  const Index most = rows * (terms.nodes + std::min(terms.seam_width, terms.nodes) + 2);
  for (Index first = 0; first < size_; first += rows) {
    const auto memory = cpu::allocate_doubles(most + most / 2 + 1);  // only what is written counts
    slabs_.push_back({first, std::vector<std::int32_t>(std::min(rows, size_ - first) + 1), memory,
                      memory.get(), reinterpret_cast<std::int32_t*>(memory.get() + most)});
  }
  for_each_in_parallel(std::ssize(slabs_), threads_, [&](Index number) {
    Slab& slab = slabs_[number];
    Entry entries[kMaxEntries];
    std::int32_t next = 0;
    for (Index row = 0; row + 1 < std::ssize(slab.offsets); ++row) {
      for (const Entry& entry :
           std::span(entries, list_images(terms, kBinomials, slab.first_row + row, entries))) {
        slab.columns[next] = static_cast<std::int32_t>(entry.rank);
        slab.values[next++] = entry.weight;
      }
      slab.offsets[row + 1] = next;
    }
  });
}

double Csr::bytes() const {
  double total = 4.0 * static_cast<double>(size_);
  for (const Slab& slab : slabs_) total += 12.0 * slab.offsets.back();
  return total;
}

void Csr::step(Step step, const double* x, double* y) const {
  for_each_in_parallel(std::ssize(slabs_), threads_, [this, step, x, y](Index number) {
    const Slab& slab = slabs_[number];
    double* out = y + slab.first_row;
    for (Index row = 0; row + 1 < std::ssize(slab.offsets); ++row) {
      double sum = 0;
      for (Index k = slab.offsets[row]; k < slab.offsets[row + 1]; ++k)
        sum += slab.values[k] * x[slab.columns[k]];
      out[row] = step.c != 0 ? step.a * sum + step.c * out[row] : step.a * sum;
    }
  });
}

}  // namespace robin::bench
