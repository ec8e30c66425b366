#include <arpack.h>

#include <array>

#include "bench/peers.hpp"

namespace robin::bench {

std::vector<double> arpack_levels(const Csr& matrix, int levels) {
  const auto size = static_cast<a_int>(matrix.size());
  const a_int basis = peer_basis_size(levels);
  const a_int work_size = 3 * basis * (basis + 2);
  std::vector<double> residual(size);
  std::vector<double> vectors(matrix.size() * basis);
  std::vector<double> exchange(3 * matrix.size());
  std::vector<double> work(work_size);
  std::array<a_int, 11> settings{1, 0, 10'000, 1,
                                 0, 0, 1};  // exact shifts, restarts, a plain problem
  std::array<a_int, 14> places{};
  a_int request = 0;
  a_int info = 0;
  for (;;) {
    dnaupd_c(&request, "I", size, "SR", levels, kPeerTolerance, residual.data(), basis,
             vectors.data(), size, settings.data(), places.data(), exchange.data(), work.data(),
             work_size, &info);
    if (request != 1 && request != -1) break;
    matrix.step({}, &exchange[places[0] - 1], &exchange[places[1] - 1]);
  }
  if (info != 0) return {};
  std::vector<a_int> select(basis);
  std::vector<double> real(levels + 1);
  std::vector<double> imaginary(levels + 1);
  std::vector<double> more_work(Index{3} * basis);
  dneupd_c(0, "A", select.data(), real.data(), imaginary.data(), vectors.data(), size, 0, 0,
           more_work.data(), "I", size, "SR", levels, kPeerTolerance, residual.data(), basis,
           vectors.data(), size, settings.data(), places.data(), exchange.data(), work.data(),
           work_size, &info);
  real.resize(info == 0 ? levels : 0);
  return real;
}

}  // namespace robin::bench
