// The stored matrix on the CPU, as a careful user would build it: 32-bit indices, merged and sorted
// entries, huge pages, and one parallel pass of assembly.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/link_terms.hpp"

namespace robin::bench {

/// Aᵀ in compressed rows, in the order of ascending words.
class Csr {
 public:
  Csr(const LinkTerms& terms, int threads);

  Index size() const { return size_; }
  double bytes() const;
  /// y ← a·Aᵀx + c·y; y is not read if c = 0.
  void step(Step step, const double* x, double* y) const;

 private:
  /// Consecutive rows, few enough for 32-bit offsets.
  struct Slab {
    Index first_row = 0;
    std::vector<std::int32_t> offsets;
    std::shared_ptr<double> memory;
    double* values = nullptr;
    std::int32_t* columns = nullptr;
  };

  Index size_;
  int threads_;
  std::vector<Slab> slabs_;
};

/// About what the matrix will take, before it is built.
inline double csr_bytes_estimate(int nodes, Index size) {
  return 9.0 * nodes * static_cast<double>(size);
}

}  // namespace robin::bench
