// What the blocked kernel is measured against on a GPU: a thread for each word, and a stored
// matrix. Both rank and unrank on the device. Vectors are in the order of ascending words.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/link_terms.hpp"

namespace robin {

/// One element of Aᵀx, where x(i) reads element i.
template <class Read>
ROBIN_HD double gather_images(const LinkTerms& terms, const Binomials& table, Index rank, Read x) {
  double sum = 0;
  for_each_image(terms, terms.word_at(table, rank), [&](Word image, double weight) {
    sum += weight * x(terms.rank_of(table, image));
  });
  return sum;
}

/// Aᵀ in compressed rows, in device memory. Offsets and columns have one width, as cuSPARSE wants.
struct DeviceCsr {
  std::shared_ptr<void> owner;
  Index rows = 0;
  Index entries = 0;
  bool wide = false;  // 64-bit, or else 32-bit
  void* offsets = nullptr;
  void* columns = nullptr;
  double* values = nullptr;
};

/// Each call has finished when it returns.
class Baselines {
 public:
  virtual ~Baselines() = default;
  /// y ← a·Aᵀx + c·y.
  virtual void plain_step(Step step, Vector x, Vector y) = 0;
  /// Takes 32-bit indices where they suffice, unless `force_wide`.
  virtual DeviceCsr assemble(bool force_wide) = 0;
};

namespace gpu {
std::unique_ptr<Baselines> make_baselines(int device, const LinkTerms& terms);
}

}  // namespace robin
