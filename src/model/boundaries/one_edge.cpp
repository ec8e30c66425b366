// The paper's model: a free left edge, and a Robin edge with its seam on the right.
#include <algorithm>

#include "model/kac.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

class OneEdge final : public Boundary {
 public:
  explicit OneEdge(const Sector& sector)
      : Boundary(kOneEdge, sector),
        edge_(sector.lambda, sector.seam_width, sector.xi, sector.alpha) {}

  WordSet words(int nodes) const override {
    return WordSet::with_ones(nodes, static_cast<int>((Index{nodes} + magnetization(nodes)) / 2));
  }
  Seam seam() const override { return {sector().seam_width, sector().defects}; }

  void check_angles() const override { edge_.check(); }
  std::vector<RobinEdge> edges() const override { return {edge_}; }
  LinkTerms generators(int nodes) const override { return generators_with(edge_, nodes); }
  OperatorSum edge_terms() const override {
    return static_cast<double>(-1 / edge_.gamma(0)) * right_generator();
  }
  SpinChain spin_form(int nodes) const override {
    require_states(nodes);
    return {edge_.lambda(), edge_.x1(), edge_.x2(), nodes, words(nodes).most_ones};
  }

  SpectrumBounds bounds(int nodes, int /*failed*/) const override {
    return spectrum_bounds(spin_form(nodes).terms());
  }

  /// Not with a huge field, or in an oblique basis.
  bool suits_floats(int nodes) const override {
    return spectrum_bands(spin_form(nodes).terms()).empty() && !may_hide_ground_state(nodes);
  }

  bool may_hide_ground_state(int nodes) const override {
    return !has_isolated_ground_state(spin_form(nodes).terms()) ||
           edge_norm(balanced(hamiltonian_terms(*this, nodes), edge_)) > 2 * nodes;
  }

  // A bound, by Hellmann and Feynman in the spin form, where each field multiplies an occupation n.
  Real sensitivity(int nodes, Real energy) const override {
    const Real lambda = edge_.lambda();
    const Real sine = std::sin(lambda);
    const Real first = -sine / std::tan(edge_.x1());
    const Real last = sine / std::tan(edge_.x2());
    const auto end = [&](Real x, Real slip, Real field, Real other_field) {
      // If every state with this node occupied lies `excess` above the level, ⟨n⟩ ≤ 1/excess².
      const Real excess = field + std::min<Real>(0, other_field) - 2 * nodes - energy;
      const Real occupation = excess > 1 ? 1 / (excess * excess) : 1;
      return occupation *
             (slip * sine / std::pow(std::sin(x), 2) + lambda * std::abs(field / std::tan(lambda)));
    };
    const Real xi = std::abs(edge_.xi());
    return lambda * sine * (nodes - 1) +
           end(edge_.x1(), xi + (edge_.seam_width() + 1) * lambda, first, last) +
           end(edge_.x2(), xi + std::abs(edge_.alpha()), last, first);
  }

  Prediction predict(Parity parity) const override {
    const auto [width, defects] = seam();
    const int nodes = smallest_size(parity);
    const Real g = edge_.coupling();
    const Real q = g * magnetization(nodes) + (mod_pi(edge_.x1()) - mod_pi(edge_.x2())) / kPi;
    Prediction prediction{{}, defects + 1, weight_of_charge(g, q), {}};

    const Real equal_fugacities = (edge_.lambda() + kPi) / 2;
    if (std::abs(std::sin(edge_.alpha() - equal_fugacities)) > 1e-12L) return prediction;
    const Real turns =
        std::floor((edge_.xi() + equal_fugacities) / kPi) - std::floor(edge_.x1() / kPi);
    const int sign = (nodes + width + defects) % 2 == 0 ? 1 : -1;
    prediction.r = sign * (width + static_cast<int>(turns));
    if (const auto model = minimal_model(edge_.lambda())) {
      prediction.exact = model->robin_weight(*prediction.r, prediction.s);
      prediction.weight = prediction.exact->value();
    }
    return prediction;
  }

 private:
  /// m: the words have (N + m)/2 ones.
  int magnetization(int nodes) const {
    const auto [width, defects] = seam();
    return parity_of(nodes) == parity_of(width + defects) ? width - defects : width + defects + 1;
  }

  RobinEdge edge_;
};

}  // namespace

constinit const BoundaryKind kOneEdge{
    .name = "one edge",
    .title = "one Robin edge",
    .legend =
        "● bulk node   ○ seam node   ┃ boundary   ( ) arc   | defect   b boundary link   s into "
        "the seam",
    .has_real_spectrum = true,
    .has_spin_form = true,
    .has_transfer_matrix = true,
    .has_kac_labels = true,
    .has_left_links = false,
    .describes = [](const Sector& sector) { return !sector.left; },
    .make = [](const Sector& sector) -> std::shared_ptr<const Boundary> {
      return std::make_shared<OneEdge>(sector);
    }};

}  // namespace robin
