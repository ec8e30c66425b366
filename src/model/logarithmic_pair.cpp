#include "model/logarithmic_pair.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/rational.hpp"

namespace robin {
namespace {

/// A cell further up its tower lies above a hundred levels, and needs more nodes than fit in
/// memory.
constexpr int kHighestLevel = 8;

/// 0 if there is no pair.
std::int64_t level_of_pair(const MinimalModel& model, std::int64_t s) {
  return s <= model.p_prime ? 0 : (s % model.p_prime) * (s / model.p_prime * model.p - 1);
}

bool is_within_reach(const MinimalModel& model, int s) {
  const std::int64_t level = level_of_pair(model, s);
  return level >= 1 && level <= kHighestLevel && s <= kMaxNodes;
}

Message labels_to_try(const MinimalModel& model) {
  std::vector<int> labels;
  for (int s = 1; s <= kMaxNodes && labels.size() < 5; ++s) {
    if (is_within_reach(model, s)) labels.push_back(s);
  }
  if (labels.empty()) return "take a " + mention("model") + " with smaller p and p'";
  return "take " + mention("s") + fmt::format(" from {}", fmt::join(labels, ", "));
}

}  // namespace

LogarithmicPair::LogarithmicPair(const MinimalModel& model, int s) : model_(model), s_(s) {
  if (is_within_reach(model, s)) return;
  std::string cause =
      fmt::format("has its cell at level {} and on {} nodes or more, which is beyond reach",
                  level_of_pair(model, s), Index{s} - 1);
  if (level_of_pair(model, s) == 0)
    cause = "has the weight of its reflection, and a cell at level 0 has no coupling";
  if (s <= model.p_prime || s % model.p_prime == 0)
    cause = fmt::format("has no Jordan cell, since it must exceed {0} and be no multiple of {0}",
                        model.p_prime);
  throw InvalidInput("s", fmt::format("in {}, s = {} {}", model.text(), s, cause),
                     labels_to_try(model));
}

Sector LogarithmicPair::sector() const {
  return {.lambda = model_.lambda(),
          .seam_width = (s_ - lower_s()) / 2,
          .defects = (s_ + lower_s()) / 2 - 1,
          .boundary = RightBoundary::kFused};
}

Sector LogarithmicPair::kac_sector(int s) const {
  return {.lambda = model_.lambda(), .defects = s - 1, .boundary = RightBoundary::kKac};
}

template <class Number>
std::map<Monomial, Number> LogarithmicPair::verma_singular_vector() const {
  const auto number = [](Fraction value) { return Number(value.numerator) / value.denominator; };
  return VermaModule<Number>(number(model_.central_charge()),
                             number(model_.weight(2, 2 * lower_s())))
      .singular_vector(level());
}

std::map<Monomial, Real> LogarithmicPair::singular_vector() const {
  std::map<Monomial, Real> vector = verma_singular_vector<Real>();
  const Real leading = vector.at({level()});
  for (auto& [monomial, factor] : vector) factor /= leading;
  std::erase_if(vector, [&](const auto& term) { return lower_s() == 1 && term.first.back() == 1; });
  return vector;
}

// β = −lim ⟨A†A⟩ / (Δ_{1,s} − Δ_{1,s₀} − n) as g moves. Where A begins with L₋₁ⁿ, Zamolodchikov's
// formula gives ⟨A†A⟩ = B (Δ_{1,s₀} − Δ_{r,j}) to first order. Here (r, j) are the null labels, and
// B = 2 (−g)^(1−2n) Π (k − gl) over −r < k ≤ r and −j < l ≤ j, without (0, 0) and (r, j).
template <class Number>
Number LogarithmicPair::coupling() const {
  const Number g = Number(model_.p) / model_.p_prime;
  const int r = null_r();
  const int j = null_s();
  const auto slope = [&](int label_r, int label_s) {  // 4 dΔ/dg
    return Number(label_s * label_s - 1) - Number(label_r * label_r - 1) / (g * g);
  };
  const Number leading = verma_singular_vector<Number>().at({level()});
  Number beta = Number(-2) * (slope(1, lower_s()) - slope(r, j)) /
                (slope(1, s_) - slope(1, lower_s())) / leading / leading;
  for (int k = 1 - r; k <= r; ++k) {
    for (int l = 1 - j; l <= j; ++l) {
      if ((k != 0 || l != 0) && (k != r || l != j)) beta = beta * (Number(k) - g * l);
    }
  }
  for (int power = 1; power < 2 * level(); ++power) beta = beta / (g * -1);
  return beta;
}

Real LogarithmicPair::predicted() const { return coupling<Real>(); }

std::optional<Fraction> LogarithmicPair::exact() const try {
  return coupling<Rational>().narrowed();
} catch (const std::overflow_error&) {
  return std::nullopt;
}

}  // namespace robin
