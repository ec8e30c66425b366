// A Robin edge on each side (docs/two-edges.md). A seam then only shifts its edge's angles, and
// levels may be complex. Without defects, every word is a state.
#include <fmt/format.h>
#include <fmt/ranges.h>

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
        beta12_(sector.left->beta12),
        defects_(sector.defects) {
    check_count("left-w", left_.seam_width());
    if (defects_ > 0 && beta12_ != LeftEdge{}.beta12) {
      throw InvalidInput("beta12", "with defects no loop touches both edges, so there is no beta12",
                         "leave it out; " + mention("left-w", "0") + " adds a plain left edge");
    }
    if (defects_ == 0 && sector.left->links != LeftEdge{}.links) {
      throw InvalidInput("left-links",
                         "without defects the links to the left edge have no fixed parity",
                         "leave out " + mention("left-links") + ", or add " + mention("d", "1"));
    }
  }

  WordSet words(int nodes) const override {
    if (defects_ == 0) return WordSet::all(nodes);
    const auto [right, left] = fewest_links(parity_of(nodes));
    return WordSet::behind_defects(nodes, (nodes - defects_ - left - right) / 2, left);
  }
  Seam seam() const override { return {0, defects_}; }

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

  bool has_bethe_equations() const override { return defects_ > 0; }
  BetheChain bethe_chain(int nodes) const override {
    require_states(nodes);
    return equations_at(nodes);
  }

  std::vector<DefectSector> reducible_into(int nodes) const override {
    constexpr Real kTyped = 1e-10L;  // a value that is printed with 12 digits counts
    std::vector<DefectSector> parts;
    for (const DefectSector part : defect_sectors(defects_ == 0 ? std::min(nodes, kMaxNodes) : 0)) {
      const TwoEdges smaller = with(part);
      if (smaller.has_states(nodes) && std::abs(*smaller.reducible_beta12(parity_of(nodes)) -
                                                beta12_) < kTyped * (1 + std::abs(beta12_)))
        parts.push_back(part);
    }
    return parts;
  }

  std::optional<double> reducible_beta12(Parity parity) const override {
    if (defects_ == 0) return std::nullopt;
    const auto [slope, offset] = cosine_for(parity);
    const Real beta12 = (std::cos(kPi * (lowest_charge(parity) - turns())) - offset) / slope;
    return std::abs(beta12) < 1e-13L ? 0
                                     : static_cast<double>(beta12);  // as rounding leaves a zero
  }

  // A short chain has what the edges add. Each further node adds the bulk energy at the bottom, and
  // at the top minus that of π − λ, since −e_j are the generators there.
  SpectrumBounds bounds(int nodes, int failed) const override {
    if (defects_ > 0) return enclosing(parity_of(nodes)).bounds(nodes, failed);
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
    return levels.size() > 1 && (levels[1] - levels[0]).real() * short_size(nodes) <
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
    return InvalidInput(
        "beta12",
        fmt::format("beta12 = {} gives complex conformal weights for {} N", beta12_,
                    name_of(parity)),
        remedy + fmt::format(". The nearest values at which the sector is reducible are {}. "
                             "`spectrum` works at any beta12",
                             fmt::join(nearest_reducible(parity), ", ")));
  }

  Prediction predict(Parity parity) const override {
    return {{}, 1, towers(parity, 0)[0].weight, {}};
  }

  // The charges of the towers are q + 2k: for each whole k, or with defects for each k ≥ 0.
  std::vector<TowerModule> towers(Parity parity, double reach) const override {
    const Real lowest = lowest_charge(parity);
    const auto weight = [&](int k) {
      return static_cast<double>(weight_of_charge(right_.coupling(), lowest + 2 * k));
    };
    std::vector<TowerModule> modules{{weight(0)}};
    for (int step = defects_ > 0 ? 1 : -1; step <= 1; step += 2) {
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

  static std::vector<DefectSector> defect_sectors(int most_defects) {
    std::vector<DefectSector> all;
    for (int defects = 1; defects <= most_defects; ++defects)
      all.insert(all.end(), {{defects, Parity::kEven}, {defects, Parity::kOdd}});
    return all;
  }

  /// Another sector between the same edges.
  TwoEdges with(DefectSector part, double beta12 = LeftEdge{}.beta12) const {
    Sector other = sector();
    other.defects = part.defects;
    other.left->links = part.left_links;
    other.left->beta12 = beta12;
    return TwoEdges(other);
  }

  // What only a sector with defects has.

  /// ε of each edge, in the order of `edges`.
  std::array<int, 2> fewest_links(Parity parity) const {
    const int left = sector().left->links == Parity::kOdd ? 1 : 0;
    return {parity_of(defects_ + left) == parity ? 0 : 1, left};
  }

  BetheChain equations_at(int nodes) const {
    BetheChain chain(nodes, words(nodes).most_ones, right_.lambda());
    const auto [right, left] = fewest_links(parity_of(nodes));
    chain.add_edge(right_.x1(), right_.x2(), right == 1);
    chain.add_edge(left_.x1(), left_.x2(), left == 1);
    return chain;
  }

  /// The sector without defects that has all the levels of this one.
  TwoEdges enclosing(Parity parity) const { return with({}, *reducible_beta12(parity)); }

  // What all sectors have.

  /// Σ (⌊x₁/π⌋ − ⌊x₂/π⌋).
  Real turns() const {
    Real sum = 0;
    for (const RobinEdge& edge : edges())
      sum += std::floor(edge.x1() / kPi) - std::floor(edge.x2() / kPi);
    return sum;
  }

  /// q = g (N − 2M − 1) + 3 − Σ y/π with defects, and otherwise ϑ/π + `turns`, modulo 2.
  Real lowest_charge(Parity parity) const {
    if (defects_ > 0) {
      const BetheChain chain = equations_at(smallest_size(parity));
      return right_.coupling() * (chain.nodes - 2 * chain.roots - 1) + 3 -
             chain.sum_of_angles() / kPi;
    }
    const Real cosine = cosine_for(parity).at(beta12_);
    // The square root in acos would make 1e-8 of the rounding at either end.
    const Real angle =
        std::abs(cosine) > 1 - 1e-14L ? (cosine > 0 ? 0 : 1) : std::acos(cosine) / kPi;
    return std::remainder(angle + turns(), 2.0L);
  }

  /// "0.5 (d = 1)", for a few values. At a generic λ, ever more defects would fill the whole range.
  std::vector<std::string> nearest_reducible(Parity parity) const {
    constexpr int kMostDefects = 4;
    constexpr std::size_t kShown = 3;
    std::vector<std::pair<double, int>> values;
    for (const DefectSector part : defect_sectors(kMostDefects)) {
      const double value = *with(part).reducible_beta12(parity);
      const auto is_same = [&](const auto& known) { return std::abs(known.first - value) < 1e-9L; };
      if (std::ranges::none_of(values, is_same)) values.emplace_back(value, part.defects);
    }
    std::ranges::sort(values, {}, [&](const auto& one) { return std::abs(one.first - beta12_); });
    values.resize(std::min(values.size(), kShown));
    std::vector<std::string> texts;
    texts.reserve(values.size());
    for (const auto& [value, defects] : values)
      texts.push_back(fmt::format("{:.12g} (d = {})", value, defects));
    return texts;
  }

  /// Of the same parity, and with so few states that a dense solve costs nothing.
  int short_size(int nodes) const {
    constexpr Index kFewStates = 64;
    while (*dimension(nodes) > kFewStates) nodes -= 2;
    return nodes;
  }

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
    return defects_ > 0 || std::abs(cosine_for(parity).at(beta12_)) <= 1 + 1e-12L;
  }

  RobinEdge right_;
  RobinEdge left_;
  double beta12_;
  int defects_;
};

}  // namespace

constinit const BoundaryKind kTwoEdges{
    .name = "two edges",
    .title = "two Robin edges",
    .legend = "● node   ┃ boundary   ( ) arc   l link to the left   | defect   b link to the right",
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
