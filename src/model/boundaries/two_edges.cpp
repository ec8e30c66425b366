// A Robin edge on each side (docs/two-edges.md). A seam then only shifts its edge's angles, every
// word is a state, and levels may be complex.
#include <fmt/format.h>

#include <algorithm>

#include "model/energies.hpp"
#include "model/kac.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

class TwoEdges final : public Boundary {
 public:
  explicit TwoEdges(const Sector& sector)
      : Boundary(kTwoEdges, sector),
        right_(sector.lambda, sector.seam_width, sector.xi, sector.alpha),
        left_(sector.lambda, sector.left->seam_width, sector.left->xi, sector.left->alpha),
        beta12_(sector.left->beta12) {
    if (sector.defects != 0) {
      throw InvalidInput("d", "this version has no defects between two Robin edges",
                         "leave out " + mention("d") + " and " + mention("s"));
    }
    check_count("left-w", left_.seam_width());
  }

  WordSet words(int nodes) const override { return WordSet::all(nodes); }
  Seam seam() const override { return {}; }

  void check_angles() const override {
    right_.check();
    if (!(std::abs(beta12_) < 1e6))
      throw InvalidInput("beta12", "beta12 is out of range", "give a number between -1e6 and 1e6");
    try {
      left_.check();
    } catch (const SingularCoupling& singular) {
      throw on_the_left(singular);
    } catch (const InvalidInput& refusal) {
      throw on_the_left(refusal);
    }
  }

  std::vector<RobinEdge> edges() const override { return {right_, left_}; }

  LinkTerms generators(int nodes) const override {
    LinkTerms terms = generators_with(right_, nodes);
    const int width = left_.seam_width();
    terms.left = {left_.shifted_fugacity(-width), left_.shifted_fugacity(-width - 1), beta12_};
    return terms;
  }

  OperatorSum edge_terms() const override {
    return static_cast<double>(-1 / left_.gamma(0)) * left_generator() +
           static_cast<double>(-1 / right_.gamma(0)) * right_generator();
  }

  // A short chain has what the edges add. Each further node adds the bulk energy at the bottom, and
  // at the top minus that of π − λ, since −e_j are the generators there.
  SpectrumBounds bounds(int nodes, int failed) const override {
    const int few = short_size(nodes);
    const auto levels = all_levels(balanced_terms(few));
    const auto bulk = [&](double lambda) {
      return (nodes - few) * static_cast<double>(bulk_energy(lambda));
    };
    const double lambda = sector().lambda;
    const Interval scaled{levels.front().real() + bulk(lambda),
                          levels.back().real() - bulk(static_cast<double>(kPi) - lambda)};
    const double margin = (0.5 + 0.04 * scaled.width()) * (1 + failed * failed);
    return {{scaled.low - margin, scaled.high + margin}};
  }

  /// Not with a huge field.
  bool suits_floats(int nodes) const override { return edge_norm(balanced_terms(nodes)) <= nodes; }

  bool has_crowded_ground_state(int nodes) const override {
    constexpr double kCrowdedGap = 0.05;  // in conformal weight
    const auto levels = all_levels(balanced_terms(short_size(nodes)));
    return (levels[1] - levels[0]).real() * short_size(nodes) <
           kCrowdedGap * kPi * right_.velocity();
  }

  // An estimate. The weight 1/Γ(0) of an edge's generator has poles at x₁ and x₂. Without a
  // symmetric form nothing bounds the effect of an error in it, so this takes the generator's norm
  // for that.
  Real sensitivity(int nodes, Real /*energy*/) const override {
    Real total = 2 * right_.lambda() * nodes;
    for (const RobinEdge& edge : edges()) {
      const Real slip =
          std::abs(edge.xi()) + std::abs(edge.alpha()) + (edge.seam_width() + 1) * edge.lambda();
      const Real poles = 1 + 1 / std::abs(std::tan(edge.x1())) + 1 / std::abs(std::tan(edge.x2()));
      total += slip * poles * (1 + edge.fugacity(kPi / 2)) / std::abs(edge.gamma(0));
    }
    return total;
  }

  std::optional<InvalidInput> refusal_of_weights(Parity parity) const override {
    if (has_real_weights(parity)) return std::nullopt;
    const auto [slope, offset] = cosine_for(parity);
    // Rounded inwards, so that both ends work as they are printed.
    const auto low =
        static_cast<double>(std::ceil((-1 - offset) / slope * 1e6L - 1e-7L) / 1e6L + 0);
    const auto high =
        static_cast<double>(std::floor((1 - offset) / slope * 1e6L + 1e-7L) / 1e6L + 0);
    const Parity other = parity == Parity::kEven ? Parity::kOdd : Parity::kEven;
    Message remedy = fmt::format("at these angles take it from {} to {}", low, high);
    if (has_real_weights(other)) remedy += ", or add " + mention("parity", name_of(other));
    return InvalidInput("beta12",
                        fmt::format("beta12 = {} gives complex conformal weights for {} N", beta12_,
                                    name_of(parity)),
                        remedy + ". `spectrum` works at any beta12");
  }

  Prediction predict(Parity parity) const override {
    return {{}, 1, towers(parity, 0)[0].weight, {}};
  }

  // There is a tower for each whole k, with the charge q = ϑ/π + 2k + Σ (⌊x₁/π⌋ − ⌊x₂/π⌋).
  std::vector<TowerModule> towers(Parity parity, double reach) const override {
    const Real cosine = cosine_for(parity).at(beta12_);
    // The square root in acos would make 1e-8 of the rounding at either end.
    Real charge = std::abs(cosine) > 1 - 1e-14L ? (cosine > 0 ? 0 : 1) : std::acos(cosine) / kPi;
    for (const RobinEdge& edge : edges())
      charge += std::floor(edge.x1() / kPi) - std::floor(edge.x2() / kPi);
    const Real nearest = std::remainder(charge, 2.0L);
    const auto weight = [&](int k) {
      return static_cast<double>(weight_of_charge(right_.coupling(), nearest + 2 * k));
    };
    std::vector<TowerModule> modules{{weight(0)}};
    for (const int step : {-1, 1}) {
      for (int k = step; weight(k) <= weight(0) + reach; k += step) modules.push_back({weight(k)});
    }
    std::ranges::sort(modules, {}, &TowerModule::weight);
    return modules;
  }

 private:
  /// cos ϑ = slope · β₁₂ + offset.
  struct Cosine {
    Real slope;
    Real offset;

    Real at(Real beta12) const { return slope * beta12 + offset; }
  };

  template <class Refusal>
  static Refusal on_the_left(const Refusal& refusal) {
    return {"left-" + refusal.parameter(), "on the left edge, " + refusal.cause(),
            refusal.remedy()};
  }

  /// Of the same parity, and with so few states that a dense solve costs nothing.
  static int short_size(int nodes) { return std::min(nodes, 6 - nodes % 2); }

  LinkTerms balanced_terms(int nodes) const {
    return balanced(hamiltonian_terms(*this, nodes), right_);
  }

  Cosine cosine_for(Parity parity) const {
    const Real lambda = right_.lambda();
    const Real left = left_.alpha() - left_.seam_width() * lambda;
    const Real right = right_.alpha() - right_.seam_width() * lambda;
    return {1 + std::cos(lambda),
            parity == Parity::kEven ? std::cos(left + right - lambda) : -std::cos(left - right)};
  }

  bool has_real_weights(Parity parity) const {
    return std::abs(cosine_for(parity).at(beta12_)) <= 1 + 1e-12L;
  }

  RobinEdge right_;
  RobinEdge left_;
  double beta12_;
};

}  // namespace

constinit const BoundaryKind kTwoEdges{
    .name = "two edges",
    .title = "two Robin edges",
    .legend = "● node   ┃ boundary   ( ) arc   l link to the left   b link to the right",
    .has_transfer_matrix = false,
    .has_kac_labels = false,
    .has_left_links = true,
    .has_right_links = true,
    .has_field = true,
    .describes =
        [](const Sector& sector) {
          return sector.boundary == RightBoundary::kRobin && sector.left.has_value();
        },
    .make = [](const Sector& sector) -> std::shared_ptr<const Boundary> {
      return std::make_shared<TwoEdges>(sector);
    }};

}  // namespace robin
