// The library. It prints nothing, never exits and keeps no global state. Calls may run side by
// side, but one Hamiltonian serves one thread at a time. Failures are the types of errors.hpp.
#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "robin/errors.hpp"
#include "robin/types.hpp"

namespace robin {

const char* version();

/// λ = (p′ − p)π/p′, for the model LM(p, p′).
double crossing_parameter(int p, int p_prime);

struct Level {
  double energy = 0;
  double error = 0;
  bool converged = false;  ///< if false, trust neither number
};

struct Spectrum {
  int nodes = 0;
  std::vector<Level> levels;     ///< ascending
  bool ill_conditioned = false;  ///< Engine::kSpin would give smaller errors
};

/// The lowest `options.levels` levels on `nodes` bulk nodes, or all if there are fewer.
Spectrum lowest_levels(const Sector& sector, int nodes, const Options& options = {});

struct Weight {
  double value = 0;  ///< Δ + k
  double error = 0;
  bool resolved = false;  ///< if false, the sizes do not support it: trust neither number

  /// `auto [value, error] = weight` binds the two numbers alone.
  template <std::size_t Index>
  double& get() {
    return Index == 0 ? value : error;
  }
  template <std::size_t Index>
  const double& get() const {
    return Index == 0 ? value : error;
  }
};

struct Weights {
  std::vector<Spectrum> sizes;
  std::vector<Weight> levels;  ///< empty if fewer than five sizes converged
  double predicted = 0;        ///< Δ from theory, for comparison
};

/// Solves the sizes of one parity up to `max_nodes` (0: a default that takes seconds) and
/// extrapolates them.
Weights conformal_weights(const Sector& sector, Parity parity, int max_nodes = 0,
                          const Options& options = {});

/// H on link states, in the paper's normalisation. The basis is in ascending order of `word`.
class Hamiltonian {
 public:
  Hamiltonian(const Sector& sector, int nodes, const Options& options = {});
  Hamiltonian(Hamiltonian&&) noexcept;
  Hamiltonian& operator=(Hamiltonian&&) noexcept;
  ~Hamiltonian();

  std::int64_t dimension() const;
  /// The packed word of a basis state; node 1 is the lowest bit.
  std::uint64_t word(std::int64_t index) const;

  /// y ← Hx, one word at a time on one core.
  void apply(std::span<const double> x, std::span<double> y) const;
  /// y ← Hᵀx, on the blocked kernel and many times faster.
  void apply_transposed(std::span<const double> x, std::span<double> y);

 private:
  struct Implementation;
  std::unique_ptr<Implementation> self_;
};

}  // namespace robin

template <>
struct std::tuple_size<robin::Weight> : std::integral_constant<std::size_t, 2> {};
template <std::size_t Index>
struct std::tuple_element<Index, robin::Weight> : std::type_identity<double> {};
