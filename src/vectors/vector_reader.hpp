// Brings a solver's vectors to the host in the paper's basis, in batches that are few enough for a
// GPU and small enough for any host.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/link_terms.hpp"
#include "robin/types.hpp"
#include "solver/matrix.hpp"
#include "vectors/word_order.hpp"

namespace robin {

/// Receives the consecutive parts of a vector.
using PartReader = std::function<void(std::span<const double>)>;

/// The elements of one transfer. A megabyte takes far longer to travel than to set off.
inline constexpr Index kReadBatch = 1 << 17;

/// factor · (real + i · sign · imaginary), on a back end.
struct ComplexVector {
  Vector real;
  std::optional<Vector> imaginary{};
  double sign = 1;
  Complex factor = 1;
};

/// Sums over the components x of a vector.
struct Moments {
  long double real_square = 0;       // Σ (Re x)²
  long double imaginary_square = 0;  // Σ (Im x)²
  long double mixed = 0;             // Σ Re x · Im x
  double lowest = 0;                 // of the real parts
  double highest = 0;

  double length() const { return static_cast<double>(std::sqrt(real_square + imaginary_square)); }
};

class VectorReader {
 public:
  /// For eigenvectors of `terms` on this side. Reading undoes the balancing.
  VectorReader(const LinkTerms& terms, const LinkLayout& layout, VectorSide side, Backend& backend);
  VectorReader(const SpinTerms& terms, const SpinLayout& layout, Backend& backend);

  Backend& backend() const { return backend_; }

  Moments measure(const ComplexVector& x);
  /// That of the largest component of the real part, given the vector's moments. Of several that a
  /// symmetry makes equal it takes the first, so that rounding never decides.
  double leading_sign(const ComplexVector& x, const Moments& moments);
  /// In ascending order of the words: the real parts, or each with its imaginary part after it.
  void read(const ComplexVector& x, bool with_imaginary_parts, const PartReader& take);
  /// The inverse of `read`, for a real vector. The result stays on the host.
  std::vector<double> as_the_solver_has(std::span<const double> x) const;

 private:
  /// The factor that undoes the balancing, for a state with this number of lines.
  double unbalancing(int lines) const;
  /// Leaves these parts of the blocked vector in `real_` and `imaginary_`.
  void download(const ComplexVector& x, std::span<const Span> parts);
  /// Calls take(i, value) for some of those, which belong to states with this number of lines.
  template <class Take>
  void for_each_value(const ComplexVector& x, Span among, int lines, Take take) const;

  Backend& backend_;
  Runs for_each_run_;
  std::vector<std::pair<Span, int>> blocks_;  // each with the lines of its states
  int fewest_lines_ = 0;
  double balance_ = 1;
  int exponent_ = 0;  // of the balance, for each pair of lines
  std::vector<double> real_;
  std::vector<double> imaginary_;
};

}  // namespace robin
