// The input is noise around a large mean, so one step gives two checks. The noise depends on the
// index alone, so the host can work out sampled components, which show any wrong index. And x·y is
// nearly the mean's square times the sum of all entries, which shows a term that is wrong or
// missing anywhere in the vector.
#include "engine/step_check.hpp"

#include <fmt/format.h>

#include <cfloat>
#include <set>
#include <typeinfo>

namespace robin {
namespace {

/// Each mean is as large as still leaves the noise well above the rounding of a component.
struct CheckedPrecision {
  const char* name;
  double mean;
  double epsilon;
};
constexpr CheckedPrecision kInDoubles{"doubles", 0x1p33, DBL_EPSILON};
constexpr CheckedPrecision kInFloats{"floats", 0x1p6, FLT_EPSILON};

/// y starts as this multiple of the mean, so that one component that is not written outweighs all
/// the others. The step scales it back to one mean.
constexpr double kUnwritten = 0x1p60;
constexpr Step kCheckedStep{0.75, -0.375, 1 / kUnwritten};
constexpr double kOtherTerms = 2;  // bounds b·x and c·y together, in means

/// A fault that touches a twentieth of the components escapes so many once in half a million times.
constexpr Index kMostSamples = 256;
constexpr Index kFewestStatesInSample = 32;

/// A left plan gathers from the images of each state.
template <class Terms, class Layout>
WordRules rules_of_images(const Terms& terms, const Layout& layout) {
  return [=](const BlockedPlan& /*plan*/, Index component, const auto& visit) {
    for_each_image(terms, layout.word_at(component),
                   [&](Word image, double weight) { visit(layout.index_of(image), weight); });
  };
}

/// A right plan gathers from preimages. The rules do not list those, so the plan proposes them.
WordRules rules_of_preimages(const LinkTerms& terms, const LinkLayout& layout) {
  return [=](const BlockedPlan& plan, Index component, const auto& visit) {
    std::set<Index> sources;
    for_each_entry(plan, component, [&](Index source, double) { sources.insert(source); });
    const Word word = layout.word_at(component);
    for (const Index source : sources) {
      for_each_image(terms, layout.word_at(source), [&](Word image, double weight) {
        if (image == word) visit(source, weight);
      });
    }
  };
}

}  // namespace

DeviceFault::DeviceFault(const Message& finding)
    : Error("backend", "the GPU has failed its check: " + finding,
            "please run `robin-bench report`, as gpu-report does, and send us robin-report.json") {}

StepCheck::StepCheck(const PlanWithRules& planned) : entries_(sum_of_entries(planned.plan)) {
  const Index size = planned.plan.size;
  const Index strata = std::min(kMostSamples, divide_up(size, kFewestStatesInSample));
  for (Index k = 0; k < strata; ++k) {
    const Index first = size * k / strata;
    add_sample(planned,
               first + static_cast<Index>(scramble(k) % (size * (k + 1) / strata - first)));
  }
  add_sample(planned, size - 1);
}

void StepCheck::add_sample(const PlanWithRules& planned, Index component) {
  constexpr double kOtherRoundings = 16;  // of the weights, the input and the step's scalars
  Sample& sample = samples_.emplace_back();
  places_.push_back({component, 1});
  planned.rules(planned.plan, component,
                [&](Index source, double weight) { sample.terms.emplace_back(source, weight); });
  // The rules merge the terms of the diagonal, which may cancel. The plan keeps them apart.
  double magnitude = kOtherTerms;
  double additions = 0;
  for_each_entry(planned.plan, component, [&](Index /*source*/, double weight) {
    magnitude += std::abs(weight);
    ++additions;
  });
  sample.roundings = (kOtherRoundings + additions) * magnitude;
}

void StepCheck::run(Backend& backend, bool in_floats, BlockedOperator& op, VectorSet v) const {
  const CheckedPrecision precision = in_floats ? kInFloats : kInDoubles;
  const double mean = precision.mean;
  const Noise x{1, mean};
  backend.fill(v[0], x);
  backend.fill(v[1], {2, kUnwritten * mean});
  const double sum = op.step_and_dot(kCheckedStep, v[0], v[1]) / mean / mean;
  std::vector<double> found(places_.size());
  backend.gather(v[1], places_, found);

  const auto require = [&](const std::string& what, double value, long double right,
                           long double allowed) {
    if (std::abs(value - right) <= allowed) return;
    throw DeviceFault(fmt::format("in a step on {} states in {}, {} is {}, but should be {}",
                                  v.size, precision.name, what, value, static_cast<double>(right)));
  };
  for (std::size_t k = 0; k < places_.size(); ++k) {
    const Index component = places_[k].first;
    long double right = kCheckedStep.b * x(component) + mean;
    for (const auto& [source, weight] : samples_[k].terms)
      right += static_cast<long double>(kCheckedStep.a) * weight * x(source);
    require(fmt::format("component {}", component), found[k], right,
            samples_[k].roundings * precision.epsilon * mean);
  }
  // The noise moves each product of two components by up to 2/mean of itself.
  const auto size = static_cast<double>(v.size);
  require("the sum over all components", sum,
          kCheckedStep.a * entries_.value + (kCheckedStep.b + 1) * size,
          3 / mean * (entries_.magnitude + kOtherTerms * size));
}

PlanWithRules plan_with_rules(VectorSide side, const LinkTerms& terms, const LinkLayout& layout,
                              int threads) {
  return {plan_for(side, terms, layout, threads), side == VectorSide::kLeft
                                                      ? rules_of_images(terms, layout)
                                                      : rules_of_preimages(terms, layout)};
}

PlanWithRules plan_with_rules(const SpinTerms& terms, const SpinLayout& layout, int threads) {
  return {spin_plan(terms, layout, threads), rules_of_images(terms, layout)};
}

OperatorPair load_checked(PlanWithRules planned, Backend& backend, Backend* floats,
                          VectorSet room) {
  if (backend.name() == "cpu" || !planned.rules)
    return backend.load_both(std::move(planned.plan), floats);
  const StepCheck check(planned);
  try {
    OperatorPair ops = backend.load_both(std::move(planned.plan), floats);
    if (floats != nullptr)
      check.run(*floats, true, *ops.floats, floats->reuse(room.first(1), room.size));
    check.run(backend, false, *ops.doubles, backend.reuse(room.first(2), room.size));
    return ops;
  } catch (const Error& error) {
    // A plain Error is a call that failed, as after an illegal address. Other kinds have own
    // remedies.
    if (typeid(error) != typeid(Error)) throw;
    throw DeviceFault(error.cause());
  }
}

}  // namespace robin
