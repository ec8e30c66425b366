// The limit of a sequence, its error, and whether the sizes support it: all from the data alone
// (docs/extrapolation.md).
#pragma once

#include <optional>

#include "conformal/series.hpp"

namespace robin {

/// With fewer sizes, a sequence gives no limit at all.
inline constexpr int kFewestSizes = 5;

/// Why a limit is not to be believed.
enum class Doubt {
  kNone,
  kNotAsymptotic,  // the corrections have not yet taken their final form
  kNotFollowed,    // the level has no clear path through enough sizes
  kWideError,
  kComplex,  // the level is one of a complex pair, and its real part may be that of two weights
};

/// "not followed", for a doubt other than none.
const char* name_of(Doubt doubt);

struct Limit {
  double value;
  double error;
  int order;  // how many terms of the series the sizes fix
  Doubt doubt = Doubt::kNone;

  /// If not, `value` and `error` mean nothing.
  bool resolved() const { return doubt == Doubt::kNone; }
};

/// θ = 2λ/(π − λ). The velocity of sound vanishes with π − λ, and so the length grows.
inline Corrections corrections_at(Real lambda) {
  return {2 * lambda / (kPi - lambda), static_cast<double>(2.5L / (kPi - lambda))};
}

/// Samples ascend in N, and there are at least two.
Estimate estimate_limit(std::span<const Sample> samples, Corrections corrections);
/// The same over other shapes than those which suit conformal weights.
Estimate estimate_limit(std::span<const Sample> samples, Corrections corrections,
                        std::span<const Shape> shapes);

/// The one place that decides what is resolved. `samples` are those that the estimate rests on.
Limit judged(Estimate estimate, std::span<const Sample> samples, Corrections corrections);

/// With a further error, which may leave it unresolved.
void widen(Limit& limit, double error);

/// Both steps. Empty if there are too few samples.
std::optional<Limit> extrapolate(std::span<const Sample> samples, Corrections corrections);

}  // namespace robin
