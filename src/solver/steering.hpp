// The choice of Arnoldi's filter, and its correction from what the Ritz values show.
//
// The filter damps the spectrum above its cut. Its gain is the logarithm of its value at the lowest
// level, and its reach is the distance from that level to the cut.
#pragma once

#include "solver/filter.hpp"
#include "solver/krylov.hpp"

namespace robin {

/// What a Krylov sequence has shown so far.
struct Observation {
  std::vector<double> filtered;  // the filter's Ritz values, descending
  int iterations;                // since the sequence began
  bool may_lower_cut;  // the Ritz values are credible, and little is lost by starting again
  bool has_stalled;
};

/// Whether the leading Ritz value is real, and far above both the damped levels and its residual.
bool is_credible(const RitzValues& ritz);

struct Retuning {
  enum Reason {
    kCutTooLow,    // it damps wanted levels
    kGainTooHigh,  // the rounding of the lowest level would swamp the others
    kCutTooHigh,   // it leaves far more levels undamped than are wanted
    kStalled,      // the basis cannot part the undamped levels
  };

  Reason reason;
  Filter filter;
};

/// "the cut is too low".
const char* name_of(Retuning::Reason reason);

class Steering {
 public:
  /// The problem has bounds. `capacity` is the size of the Krylov basis.
  Steering(const Problem& problem, int capacity, bool in_floats)
      : problem_(problem), capacity_(capacity), in_floats_(in_floats) {}

  Filter first() const;
  /// A better filter, if this one is far off.
  std::optional<Retuning> retuned(const Filter& filter, const Observation& seen) const;
  /// The same cut with half the gain, which magnifies rounding less.
  Filter gentler(const Filter& filter, double lowest) const;
  /// Amplifies `lowest` but not `other`, if a filter can part them.
  std::optional<Filter> separating(double lowest, double other) const;

 private:
  struct Reading;

  Reading read(const Filter& filter, const Observation& seen) const;
  // One for each reason. Each is empty if its reason does not hold.
  std::optional<Filter> raise_cut(const Reading& now) const;
  std::optional<Filter> lower_gain(const Reading& now) const;
  std::optional<Filter> lower_cut(const Reading& now) const;
  std::optional<Filter> raise_degree(const Reading& now) const;

  bool seeks_several() const { return problem_.goal.levels > 1; }
  double usual_gain() const;
  Filter cut_at(double cut, double lowest, double gain) const;

  const Problem& problem_;
  int capacity_;
  bool in_floats_;
};

/// How many levels above the wanted ones the filter leaves undamped.
inline int undamped_levels(int levels) { return 1 + levels / 4; }

}  // namespace robin
