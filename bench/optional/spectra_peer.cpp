// GCC 12 reports this inside Eigen's own storage, once Spectra has inlined it.
#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 12
#pragma GCC diagnostic ignored "-Wuse-after-free"
#endif
#include <Spectra/GenEigsSolver.h>

#include "bench/peers.hpp"

namespace robin::bench {
namespace {

struct SpectraOperator {
  using Scalar = double;
  const Csr& matrix;

  Index rows() const { return matrix.size(); }
  Index cols() const { return matrix.size(); }
  void perform_op(const double* x, double* y) const { matrix.step({}, x, y); }
};

}  // namespace

std::vector<double> spectra_levels(const Csr& matrix, int levels) {
  SpectraOperator op{matrix};
  Spectra::GenEigsSolver<SpectraOperator> solver(op, levels, peer_basis_size(levels));
  solver.init();
  solver.compute(Spectra::SortRule::SmallestReal, 10'000, kPeerTolerance);
  std::vector<double> values;
  for (const auto& value : solver.eigenvalues()) values.push_back(value.real());
  return values;
}

}  // namespace robin::bench
