// The choice of Arnoldi's filter, and its correction from what the Ritz values show.
#pragma once

#include "solver/filter.hpp"

namespace robin {

/// What an iteration has shown so far.
struct Sighting {
  std::vector<double> strengths;  // the filter's Ritz values, descending
  int iterations;                 // since the Krylov sequence began
  bool may_narrow;  // the Ritz values are credible, and little is lost by starting again
  bool stalled;     // the residual has stopped falling
};

class Steering {
 public:
  /// The problem has bounds. `capacity` is the size of the Krylov basis.
  Steering(const Problem& problem, int capacity, bool in_floats)
      : problem_(problem), capacity_(capacity), in_floats_(in_floats) {}

  Filter first() const;
  /// A better filter, if this one is far off.
  std::optional<Filter> corrected(const Filter& filter, const Sighting& seen) const;
  /// The same cut with half the gain, which magnifies rounding less.
  Filter gentler(const Filter& filter, double lowest) const;
  /// Amplifies `lowest` but not `other`, if a filter can part them.
  std::optional<Filter> parting(double lowest, double other) const;

 private:
  double usual_gain() const;
  double raised(double cut, double reach) const;
  Filter cut_at(double cut, double lowest, double gain) const;

  const Problem& problem_;
  int capacity_;
  bool in_floats_;
};

/// How many levels above the wanted ones the filter leaves undamped.
inline int spare_levels(int levels) { return 1 + levels / 4; }

}  // namespace robin
