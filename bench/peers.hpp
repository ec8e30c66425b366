// What a user would run in our place. Each is defined only where its library is installed.
#pragma once

#include <functional>

#include "bench/csr.hpp"
#include "bench/optional/baselines.hpp"

namespace robin::bench {

/// The peers' tolerance is relative, so this asks for residuals of about 1e-12.
inline constexpr double kPeerTolerance = 1e-13;

inline int peer_basis_size(int levels) { return 2 * levels + 18; }

/// The lowest levels, in any order.
std::vector<double> spectra_levels(const Csr& matrix, int levels);
std::vector<double> arpack_levels(const Csr& matrix, int levels);

struct Peer {
  const char* name;
  std::vector<double> (*levels)(const Csr& matrix, int levels);
};

/// Those that this build has.
inline std::vector<Peer> peers() {
  return {
#ifdef ROBIN_HAS_SPECTRA
      {"csr+spectra", spectra_levels},
#endif
#ifdef ROBIN_HAS_ARPACK
      {"csr+arpack", arpack_levels},
#endif
  };
}

/// Which peers there are, and which BLAS ARPACK has.
std::string peers_note();

#ifdef ROBIN_HAS_CUDA
bool has_cusparse();
/// Where it was found, or that it was not.
std::string cusparse_note();
#else
inline std::string cusparse_note() { return "cuSPARSE cannot be timed by a build without CUDA"; }
#endif

/// y ← a·Aᵀx + c·y by cuSPARSE, for fixed x and y.
std::function<void()> cusparse_product(const DeviceCsr& matrix, Step step, Vector x, Vector y);

}  // namespace robin::bench
