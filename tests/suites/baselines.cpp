#include <cstring>

#include "model/terms.hpp"
#include "tests/suites/backend_suite.hpp"
#include "tests/support/literal_model.hpp"

namespace robin::test {

void check_baselines(Backend& backend,
                     const std::function<std::unique_ptr<Baselines>(const LinkTerms&)>& make) {
  const Matrix h = LiteralModel(9, 2, 1, 1.1, 0.3, 0.9).hamiltonian();
  const auto baselines = make(hamiltonian_terms(Chain({1.1, 2, 1, 0.3, 0.9}), 9));
  const Storage storage = backend.allocate(h.rows, 2);
  backend.fill(storage.vectors[0], {1});
  backend.wait();
  baselines->plain_step({}, storage.vectors[0], storage.vectors[1]);
  Matrix x(1, h.rows);
  x.data = host_copy(backend, storage.vectors[0]);
  EXPECT_LT(largest_difference(host_copy(backend, storage.vectors[1]), (x * h).data), 1e-12);

  for (const bool wide : {false, true}) {
    const DeviceCsr csr = baselines->assemble(wide);
    const auto integers = [&](void* data, Index count) {
      const auto raw =
          host_copy(backend, {static_cast<double*>(data), wide ? count : (count + 1) / 2});
      std::vector<Index> values(count);
      const Index width = wide ? 8 : 4;
      for (Index i = 0; i < count; ++i)
        std::memcpy(&values[i], reinterpret_cast<const char*>(raw.data()) + i * width, width);
      return values;
    };
    const auto offsets = integers(csr.offsets, csr.rows + 1);
    const auto columns = integers(csr.columns, csr.entries);
    const auto values = host_copy(backend, {csr.values, csr.entries});
    Matrix stored(h.rows, h.rows);
    for (int row = 0; row < h.rows; ++row) {
      for (Index k = offsets[row]; k < offsets[row + 1]; ++k)
        stored(static_cast<int>(columns[k]), row) = values[k];
    }
    EXPECT_LT(distance(stored, h), 1e-12);
  }
}

}  // namespace robin::test
