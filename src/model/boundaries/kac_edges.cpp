// The two boundaries on which no loop ends (docs/kac-boundaries.md). Their states are those of one
// Robin edge that have no boundary link. A Kac edge has a field, and a fused one has none.
#include <fmt/format.h>

#include <algorithm>

#include "model/kac.hpp"
#include "model/real_boundary.hpp"

namespace robin {
namespace {

/// A Robin edge at α = 0 never removes a boundary link, so its H is block triangular. The states
/// without one give the Kac levels, and the others those of the Robin sector with one more defect.
RobinPart kac_part(double lambda, int seam_width, int defects, double xi) {
  return {{lambda, seam_width, defects, xi, 0.0}, Sector{lambda, seam_width, defects + 1, xi, 0.0}};
}

/// Without a seam the levels do not depend on ξ, and the default is far from any pole.
RobinPart seamless_part(double lambda, int defects) {
  return kac_part(lambda, 0, defects, default_kac_field(lambda, 0));
}

/// Δ_{r,s}, whose module has lost the singular vector at level rs.
Prediction kac_prediction(double lambda, int r, int s) {
  Prediction prediction{r, 1.0 * s, kac_weight(Bulk(lambda).coupling(), r, s), {}, r * s};
  if (const auto model = minimal_model(lambda)) {
    prediction.exact = model->weight(2 * r, 2 * s);
    prediction.weight = prediction.exact->value();
  }
  return prediction;
}

class ClosedEdge : public RealBoundary {
 public:
  ClosedEdge(const BoundaryKind& kind, const Sector& sector) : RealBoundary(kind, sector) {
    const Message robin = ", or take " + mention("boundary", "robin");
    if (sector.alpha) {
      throw InvalidInput("alpha",
                         fmt::format("no loop ends on {}, so it has no fugacities", kind.title),
                         "leave out " + mention("alpha") + ", " + mention("beta1") + " and " +
                             mention("beta2") + robin);
    }
    if (sector.left) {
      throw InvalidInput(
          "boundary",
          fmt::format("a Robin edge on the left needs one on the right, and not {}", kind.title),
          "leave out " + mention("beta12") + " and the options of the left edge" + robin);
    }
  }

  /// The unmatched zeros of a word are its defects in the bulk, of which there are at most d.
  WordSet words(int nodes) const final {
    const auto [width, defects] = seam();
    if (parity_of(nodes) != only_parity()) return WordSet::none(nodes);
    return WordSet::with_ones(nodes, static_cast<int>((Index{nodes} + width - defects) / 2),
                              defects);
  }
  Seam seam() const final { return {sector().seam_width, sector().defects}; }
  std::optional<Parity> only_parity() const final {
    return parity_of(seam().width + seam().defects);
  }

  /// F is the projector P = Σ_k (−1)^k s((w − k)λ) e_N ⋯ e_{N+k}, with P² = s((w + 1)λ) P.
  LinkTerms generators(int nodes) const final {
    const Bulk bulk(sector().lambda);
    const int width = seam().width;
    const auto s = [&](int k) { return static_cast<double>(bulk.s(k * bulk.lambda())); };
    LinkTerms terms = bulk_generators(nodes);
    terms.robin_loop = s(width + 1);
    for (int k = 0; k <= std::min(width, nodes); ++k)
      terms.phi[k] = (k % 2 == 0 ? 1 : -1) * s(width - k);
    return terms;
  }
};

class KacEdge final : public ClosedEdge {
 public:
  explicit KacEdge(const Sector& sector)
      : ClosedEdge(kKacEdge, sector),
        xi_(sector.xi.value_or(default_kac_field(sector.lambda, sector.seam_width))),
        edge_(sector.lambda, sector.seam_width, xi_, 0.0) {}

  void check_angles() const override {
    edge_.check_range();
    if (!has_seam()) return;
    check_regular(edge_.x1(), "xi + (w+1) lambda", "change xi, w or lambda");
    check_regular(edge_.x2(), "xi", "change xi");
  }
  std::vector<RobinEdge> edges() const override {
    return has_seam() ? std::vector{edge_} : std::vector<RobinEdge>{};
  }
  OperatorSum edge_terms() const override {
    if (!has_seam()) return {};
    return static_cast<double>(1 / (edge_.s(edge_.x1()) * edge_.s(edge_.x2()))) * right_generator();
  }
  std::vector<RobinPart> robin_parts() const override {
    const auto [width, defects] = seam();
    return {has_seam() ? kac_part(sector().lambda, width, defects, xi_)
                       : seamless_part(sector().lambda, defects)};
  }

  // At r = 0 the two Robin sectors have the same tower, so their difference has none.
  std::optional<InvalidInput> refusal_of_weights(Parity /*parity*/) const override {
    if (label_r() > 0) return std::nullopt;
    return InvalidInput("xi",
                        fmt::format("at xi = {} this Kac boundary has r = 0, where neither its "
                                    "boundary energy nor a conformal weight is known",
                                    angle_text(xi_)),
                        "leave out " + mention("xi") + ". `spectrum` works at any xi");
  }
  Prediction predict(Parity /*parity*/) const override {
    return kac_prediction(sector().lambda, label_r(), seam().defects + 1);
  }

 private:
  bool has_seam() const { return seam().width > 0; }
  int label_r() const {
    if (!has_seam()) return 1;
    const Real turns = std::floor(edge_.x1() / kPi) - std::floor(edge_.x2() / kPi);
    return seam().width + 1 - static_cast<int>(turns);
  }

  double xi_;
  RobinEdge edge_;
};

/// No e_j raises the number t of lines, so H is block triangular, with a block for each t. That
/// block is the Kac boundary with t defects and no seam.
class FusedEdge final : public ClosedEdge {
 public:
  explicit FusedEdge(const Sector& sector) : ClosedEdge(kFusedEdge, sector) {
    if (!sector.xi) return;
    throw InvalidInput("xi", "a fused boundary has no field",
                       "leave out " + mention("xi") + ", or take " + mention("boundary", "kac"));
  }

  void check_angles() const override {}
  std::vector<RobinEdge> edges() const override { return {}; }
  OperatorSum edge_terms() const override { return {}; }
  std::vector<RobinPart> robin_parts() const override {
    std::vector<RobinPart> parts;
    for (const int lines : line_counts()) parts.push_back(seamless_part(sector().lambda, lines));
    return parts;
  }

  bool has_crowded_ground_state(int /*nodes*/) const override { return line_counts().size() > 1; }

  Prediction predict(Parity /*parity*/) const override {
    const Prediction lowest = factors().front();
    return {{}, seam().defects + 1.0, lowest.weight, lowest.exact};
  }
  std::vector<TowerModule> towers(Parity /*parity*/, double reach) const override {
    std::vector<TowerModule> modules;
    for (const Prediction& factor : factors()) {
      if (modules.empty() || factor.weight <= modules[0].weight + reach)
        modules.push_back({static_cast<double>(factor.weight), factor.null_level});
    }
    return modules;
  }

 private:
  std::vector<int> line_counts() const {
    const auto [width, defects] = seam();
    std::vector<int> counts;
    for (int lines = std::abs(width - defects); lines <= width + defects; lines += 2)
      counts.push_back(lines);
    return counts;
  }

  /// The Kac modules (1, t + 1), by ascending weight.
  std::vector<Prediction> factors() const {
    std::vector<Prediction> all;
    for (const int lines : line_counts())
      all.push_back(kac_prediction(sector().lambda, 1, lines + 1));
    std::ranges::stable_sort(all, {}, &Prediction::weight);
    return all;
  }
};

constexpr const char* kClosedLegend =
    "● bulk node   ○ seam node   ┃ boundary   ( ) arc   | defect   s into the seam";

}  // namespace

constinit const BoundaryKind kKacEdge{
    .name = "a Kac boundary",
    .title = "a Kac boundary",
    .legend = kClosedLegend,
    .has_transfer_matrix = false,
    .has_kac_labels = true,
    .has_left_links = false,
    .has_right_links = false,
    .has_field = true,
    .describes = [](const Sector& sector) { return sector.boundary == RightBoundary::kKac; },
    .make = [](const Sector& sector) -> std::shared_ptr<const Boundary> {
      return std::make_shared<KacEdge>(sector);
    }};

constinit const BoundaryKind kFusedEdge{
    .name = "a fused boundary",
    .title = "a fused boundary",
    .legend = kClosedLegend,
    .has_transfer_matrix = false,
    .has_kac_labels = false,
    .has_left_links = false,
    .has_right_links = false,
    .has_field = false,
    .describes = [](const Sector& sector) { return sector.boundary == RightBoundary::kFused; },
    .make = [](const Sector& sector) -> std::shared_ptr<const Boundary> {
      return std::make_shared<FusedEdge>(sector);
    }};

}  // namespace robin
