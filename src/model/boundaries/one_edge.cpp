// The paper's model: a free left edge, and a Robin edge with its seam on the right.
#include "model/kac.hpp"
#include "model/real_boundary.hpp"

namespace robin {
namespace {

class OneEdge final : public RealBoundary {
 public:
  explicit OneEdge(const Sector& sector)
      : RealBoundary(kOneEdge, sector),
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
  bool has_spin_form() const override { return true; }
  SpinChain spin_form(int nodes) const override {
    require_states(nodes);
    return spin_chain_of(edge_, words(nodes));
  }

  std::vector<RobinPart> robin_parts() const override { return {{sector()}}; }

  Prediction predict(Parity parity) const override {
    const auto [width, defects] = seam();
    const int nodes = smallest_size(parity);
    const Real g = edge_.coupling();
    const Real q = g * magnetization(nodes) + (mod_pi(edge_.x1()) - mod_pi(edge_.x2())) / kPi;
    Prediction prediction{{}, defects + 1.0, weight_of_charge(g, q), {}};

    // Where α is a multiple of π/2, or that plus λ/2, q = ±(r − g (s − 1/2)) at every λ.
    const auto is_at = [&](Real shift) {
      return std::abs(std::sin(2 * edge_.alpha() - shift)) < 2e-12L;
    };
    if (!is_at(0) && !is_at(edge_.lambda())) return prediction;
    const bool is_even = (nodes + width + defects) % 2 == 0;
    if (is_at(0)) prediction.s += is_even ? 0.5 : -0.5;
    const Real r = (is_even ? q : -q) + g * (prediction.s - 0.5);
    prediction.r = static_cast<double>(std::lround(2 * r)) / 2;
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
    .has_transfer_matrix = true,
    .has_kac_labels = true,
    .has_left_links = false,
    .has_right_links = true,
    .has_field = true,
    .describes =
        [](const Sector& sector) {
          return sector.boundary == RightBoundary::kRobin && !sector.left;
        },
    .make = [](const Sector& sector) -> std::shared_ptr<const Boundary> {
      return std::make_shared<OneEdge>(sector);
    }};

}  // namespace robin
