// Link states, and the operators on them. The basis is in ascending order of the words.
#pragma once

#include <memory>
#include <span>

#include "robin/types.hpp"

namespace robin {

/// One state of the basis, with all its connections.
struct LinkState {
  static constexpr int kDefect = -1;
  static constexpr int kBoundary = -2;
  static constexpr int kLeftBoundary = -3;
  static constexpr int kSeam = -4;  ///< only from `link_partners`

  std::int64_t rank = 0;
  std::uint64_t word = 0;  ///< node 1 is the lowest bit
  /// The bulk nodes: ( and ) an arc, | a defect, b a boundary link, s a line into the seam;
  /// l a link to the left boundary. Two edges have no seams.
  std::string pattern{};
  /// For each of the N + w nodes, from 0: the other end of its arc, or one of the above.
  std::vector<int> partners{};
};

/// Up to `count` states from rank `first` on, and at most a million. They depend on no angle.
std::vector<LinkState> link_states(const Sector& sector, int nodes, std::int64_t count,
                                   std::int64_t first = 0);

/// The words of the same states alone. They take eight bytes each, and only the memory limits them.
std::vector<std::uint64_t> link_words(const Sector& sector, int nodes, std::int64_t count,
                                      std::int64_t first = 0);

/// For each of these words and each of its N nodes: the other end of its arc, or a kind of line.
std::vector<std::int8_t> link_partners(const Sector& sector, int nodes,
                                       std::span<const std::uint64_t> words);

/// The ranks of words; or of patterns or rows of bits, which stand one after the other. Both throw
/// InvalidInput for one that is no state.
std::vector<std::int64_t> link_ranks(const Sector& sector, int nodes,
                                     std::span<const std::uint64_t> words);
std::vector<std::int64_t> link_ranks(const Sector& sector, int nodes, std::string_view patterns);

/// An operator on link states. `run` stores it, and a `LinkOperator` applies it.
struct MatrixJob {
  enum Kind { kHamiltonian, kRobin, kBond, kLeftRobin, kVirasoro, kTransfer, kSpinForm };

  Sector sector;
  int nodes = 0;
  Kind kind = kHamiltonian;  ///< H, F, e_j, f₀, L_n, D(u) or the `SpinForm`
  int bond = 0;              ///< j, from 1 to N − 1
  Options options{};
  int mode = 0;               ///< n, with |n| < N
  std::optional<double> u{};  ///< if absent, `default_spectral_parameter`
  OwnCouplings couplings{};   ///< of H, which with them is any sum of generators
};

/// The couplings at which H is this operator, all of them given. Empty if there are none.
OwnCouplings couplings_of(const MatrixJob& job);

/// Compressed columns, counted from 0. Column j is the image of state j.
struct SparseMatrix {
  std::vector<std::int64_t> starts;  ///< of each column in `rows` and `values`, and then their end
  std::vector<std::int64_t> rows;
  std::vector<double> values;
};

/// D(u) is not sparse, and comes only as a `LinkOperator`.
SparseMatrix run(const MatrixJob& job);

/// The same entries in the same order, without the memory.
void for_each_entry(
    const MatrixJob& job,
    const std::function<void(std::int64_t row, std::int64_t column, double value)>& visit);

/// An operator A on link states, in the paper's normalisation and with no stored matrix.
class LinkOperator {
 public:
  explicit LinkOperator(const MatrixJob& job);
  LinkOperator(LinkOperator&&) noexcept;
  LinkOperator& operator=(LinkOperator&&) noexcept;
  ~LinkOperator();

  std::int64_t dimension() const;
  /// The packed word of a basis state; node 1 is the lowest bit.
  std::uint64_t word(std::int64_t index) const;

  /// y ← Ax. In both, x and y may be one vector.
  void apply(std::span<const double> x, std::span<double> y) const;
  /// y ← Aᵀx.
  void apply_transposed(std::span<const double> x, std::span<double> y);

 private:
  struct Implementation;
  std::unique_ptr<Implementation> self_;
};

/// The `LinkOperator` H.
class Hamiltonian : public LinkOperator {
 public:
  Hamiltonian(const Sector& sector, int nodes, const Options& options = {})
      : LinkOperator({.sector = sector, .nodes = nodes, .options = options}) {}
};

/// A symmetric chain of occupations n_j with the spectrum of H, for other solvers and at any size:
///   Σ_j [n_j ≠ n_{j+1}] (wall_energy − swap_j) + first_field · n_1 + last_field · n_N.
struct SpinForm {
  int ones = 0;  ///< Σ_j n_j
  double wall_energy = 0;
  double first_field = 0;
  double last_field = 0;
};

SpinForm spin_form(const Sector& sector, int nodes);

}  // namespace robin
