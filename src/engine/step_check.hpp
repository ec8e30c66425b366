// A GPU's step is checked before a solve relies on it, at the solve's own size (docs/gpu.md).
#pragma once

#include <functional>

#include "engine/operators.hpp"
#include "kernels/plan/plan_entries.hpp"
#include "robin/errors.hpp"

namespace robin {

/// A GPU has failed its check, so nothing that it computes can be trusted.
class DeviceFault : public Error {
 public:
  explicit DeviceFault(const Message& finding);
};

/// Calls visit(source, weight) for each term of one component of a plan's step, as the rules for
/// single words have them.
using WordRules = std::function<void(const BlockedPlan& plan, Index component,
                                     const std::function<void(Index, double)>& visit)>;

struct PlanWithRules {
  BlockedPlan plan;
  WordRules rules{};  // empty for a map between two sectors, which is not checked
};

PlanWithRules plan_with_rules(VectorSide side, const LinkTerms& terms, const LinkLayout& layout,
                              int threads);
PlanWithRules plan_with_rules(const SpinTerms& terms, const SpinLayout& layout, int threads);

/// What the host expects of one step of a plan.
class StepCheck {
 public:
  explicit StepCheck(const PlanWithRules& planned);

  /// Takes that step from the first vector of `v` to the second. Throws DeviceFault if it is wrong.
  void run(Backend& backend, bool in_floats, BlockedOperator& op, VectorSet v) const;

 private:
  struct Sample {
    std::vector<std::pair<Index, double>> terms;
    double roundings = 0;  // a bound on its error, in units of the rounding of the input
  };

  void add_sample(const PlanWithRules& planned, Index component);

  EntrySum entries_;
  std::vector<Span> places_;
  std::vector<Sample> samples_;
};

/// As `Backend::load_both`. On a GPU it then takes one step in each precision, and throws
/// DeviceFault unless that is right. The steps overwrite the first two vectors of `room`.
OperatorPair load_checked(PlanWithRules planned, Backend& backend, Backend* floats, VectorSet room);

}  // namespace robin
