// Follows a solution of the Bethe equations while they change, by a tangent step and Newton's
// method.
#pragma once

#include <functional>
#include <optional>

#include "bethe/complex_roots.hpp"
#include "solver/linear.hpp"

namespace robin {

/// Called between steps. It throws to stop the work.
using Poll = std::function<void()>;

/// How the equations change as t goes from 0 to 1.
struct Leg {
  std::function<BetheCouplings(double t)> couplings;
  double first_stride = 1;
  int most_strides = 0;  // that may be tried
  /// For roots that are only a guess. The defects that they have are then taken away on the way.
  bool starts_from_guess = false;
};

struct ComplexEnergy {
  std::complex<long double> value;  // less the chain's constant
  double error = 0;
};

class Continuation {
 public:
  Continuation(ComplexRoots roots, const Poll& poll) : roots_(std::move(roots)), poll_(&poll) {}

  const ComplexRoots& roots() const { return roots_; }

  /// Returns false if the roots were lost. They are of no use then.
  bool follow(const Leg& leg);
  /// At the end of a leg. The error is that of rounding, as the equations pass it on.
  ComplexEnergy energy() const;
  /// At the end of a leg: about how far the unknowns may lie from the solution.
  double uncertainty() const;

 private:
  std::vector<Complex> defects_of(ComplexRoots& roots, double t) const;
  void linearise(const ComplexRoots& roots);
  std::vector<Complex> tangent(const Leg& leg, double t, double stride);
  std::optional<double> correct(ComplexRoots& roots, double t);

  ComplexRoots roots_;
  const Poll* poll_;
  std::vector<Complex> guess_defects_;  // at t = 0; empty unless the leg starts from a guess
  std::optional<ComplexLu> jacobian_;   // near `roots_`, in their unknowns
};

}  // namespace robin
