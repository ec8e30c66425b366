#include "model/own_couplings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/terms.hpp"
#include "solver/dense.hpp"

namespace robin {
namespace {

/// The rounding of a larger one would swamp the energies of the others.
constexpr double kLargestCoupling = 1e12;

/// The states and the generators are the sector's. Little is known of the spectrum.
class OwnChain final : public Boundary {
 public:
  OwnChain(std::shared_ptr<const Boundary> uniform, const Sector& sector, OwnCouplings couplings)
      : Boundary(uniform->kind(), sector),
        uniform_(std::move(uniform)),
        own_(std::move(couplings)) {}

  bool has_own_couplings() const override { return true; }
  WordSet words(int nodes) const override { return uniform_->words(nodes); }
  Seam seam() const override { return uniform_->seam(); }
  std::optional<Parity> only_parity() const override { return uniform_->only_parity(); }
  void check_angles() const override { uniform_->check_angles(); }
  std::vector<RobinEdge> edges() const override { return uniform_->edges(); }
  LinkTerms generators(int nodes) const override { return uniform_->generators(nodes); }
  Prediction predict(Parity parity) const override { return uniform_->predict(parity); }

  std::vector<DefectSector> reducible_into(int nodes) const override {
    return uniform_->reducible_into(nodes);
  }
  std::optional<double> reducible_beta12(Parity parity) const override {
    return uniform_->reducible_beta12(parity);
  }

  double bond(int j) const override { return own_.bonds.empty() ? 1 : own_.bonds.at(j - 1); }
  OperatorSum edge_terms() const override {
    OperatorSum sum = uniform_->edge_terms();
    for (auto& [weight, generator] : sum.terms)
      weight =
          -(generator.kind == Generator::kLeftEdge ? own_.left_edge : own_.edge).value_or(-weight);
    return sum;
  }

  // The real parts lie within the levels of the Hermitian part of the complex spin form
  // (Bendixson), and that is a sum of short segments. Only a β₁₂ with complex weights can take them
  // beyond.
  SpectrumBounds bounds(int nodes, int failed) const override {
    constexpr int kBonds = 5;
    constexpr double kMargin = 0.005;  // of the width
    const LinkTerms terms = hamiltonian_terms(*this, nodes);
    Interval range;
    const auto add = [&](double one, double other) {
      range = {range.low + std::min(one, other), range.high + std::max(one, other)};
    };
    for (int first = 0; first + 1 < nodes; first += kBonds) {
      const auto levels = hermitian_levels(terms, first, std::min(kBonds, nodes - 1 - first));
      add(levels.front().real(), levels.back().real());
    }
    // On one spin, that part of an edge's generator has the levels B₂/2 ± `radius`.
    const double lambda = sector().lambda;
    const double radius = 0.5 / (kind().has_right_links ? std::cos(lambda / 2) : std::sin(lambda));
    for (const auto& [weight, loop] : {std::pair(terms.robin_weight(), terms.robin_loop),
                                       {terms.left_weight(), terms.left.beta2}})
      add(weight * (loop / 2 - radius), weight * (loop / 2 + radius));
    const double margin = range.width() > 0 ? kMargin * range.width() : 1;
    // The filter's cut rises with the top. Far above the levels, it heeds their imaginary parts
    // less.
    return {{range.low - margin, range.high + margin + failed * failed * range.width()}};
  }

  /// Not with a huge field.
  bool suits_floats(int nodes) const override {
    return edge_norm(balanced_terms(nodes)) <= 2 * nodes * strongest_bond(nodes);
  }

  /// Weak bonds leave nearly free pieces, and bonds of both signs give complex levels.
  bool has_crowded_ground_state(int nodes) const override {
    constexpr double kWeak = 0.1;  // of the strongest
    constexpr double kAsGoodAsCut = 1e-3;
    int weak = 0;
    for (int j = 1; j < nodes; ++j) {
      if (bond(j) <= kAsGoodAsCut * strongest_bond(nodes)) return true;
      weak += bond(j) < kWeak * strongest_bond(nodes) ? 1 : 0;
    }
    return weak > 1 || uniform_->has_crowded_ground_state(nodes);
  }

  // An estimate: the loop weights and the terms of F move with the angles.
  Real sensitivity(int nodes, Real energy) const override {
    const LinkTerms terms = balanced_terms(nodes);
    Real total = uniform_->sensitivity(nodes, energy) +
                 2 * kPi * (sector().seam_width + 1) * edge_norm(terms);
    for (int j = 1; j < nodes; ++j) total += 2 * sector().lambda * std::abs(bond(j) - 1);
    return total;
  }

 private:
  LinkTerms balanced_terms(int nodes) const {
    return balanced(hamiltonian_terms(*this, nodes), Bulk(sector().lambda));
  }
  double strongest_bond(int nodes) const {
    double most = 0;
    for (int j = 1; j < nodes; ++j) most = std::max(most, std::abs(bond(j)));
    return most;
  }

  /// Of some consecutive bonds. The Hermitian part of e_j is cos λ less a swap, on opposite spins.
  static std::vector<Complex> hermitian_levels(const LinkTerms& terms, int first, int bonds) {
    Matrix matrix(2 << bonds, 2 << bonds);
    for (int word = 0; word < matrix.rows; ++word) {
      for (int j = 0; j < bonds; ++j) {
        if (has(word, j) == has(word, j + 1)) continue;
        matrix(word, word) += terms.bond_weight(first + j) * terms.beta / 2;
        matrix(word ^ (3 << j), word) -= terms.bond_weight(first + j);
      }
    }
    return eigenvalues(matrix, Order::kAscending, true);
  }

  std::shared_ptr<const Boundary> uniform_;
  OwnCouplings own_;
};

void check_coupling(const char* parameter, double value, const std::string& name) {
  if (std::abs(value) <= kLargestCoupling) return;
  throw InvalidInput(parameter,
                     mention(parameter) + fmt::format(": {} = {} is out of range", name, value),
                     fmt::format("give a number between -{0:.0e} and {0:.0e}", kLargestCoupling));
}

void check_couplings(const Boundary& boundary, int nodes, const OwnCouplings& couplings) {
  const auto count = std::ssize(couplings.bonds);
  if (count != 0 && count != nodes - 1) {
    throw InvalidInput(
        "bonds",
        fmt::format("{} nodes have {} bonds, but there are {} couplings", nodes, nodes - 1, count),
        "give one for each bond");
  }
  for (int j = 0; j < count; ++j)
    check_coupling("bonds", couplings.bonds[j], fmt::format("J_{}", j + 1));
  check_coupling("edge-coupling", couplings.edge.value_or(0), "h");
  check_coupling("left-edge-coupling", couplings.left_edge.value_or(0), "h_L");
  if (couplings.edge.value_or(0) != 0 && boundary.edges().empty()) {
    throw InvalidInput("edge-coupling",
                       fmt::format("{}{} has no term on its edge", boundary.title(),
                                   boundary.kind().has_field ? " without a seam" : ""),
                       "leave out " + mention("edge-coupling"));
  }
  if (couplings.left_edge.value_or(0) != 0) {
    require(boundary.kind(), &BoundaryKind::has_left_links, "left-edge-coupling",
            "a coupling of the left edge", "add a left edge, as with " + mention("beta12", "1"));
  }
}

}  // namespace

std::shared_ptr<const Boundary> with_couplings(const Sector& sector, int nodes,
                                               const OwnCouplings& couplings) {
  check_lambda(sector.lambda);
  const auto given = boundary_of(sector);
  check_couplings(*given, nodes, couplings);
  // A field whose coupling is replaced plays no part, and may even be at a pole.
  const std::vector<RobinEdge> edges = given->edges();
  for (const RobinEdge& edge : edges) {
    if (!couplings.empty()) edge.check_range();
  }
  Sector regular = sector;
  const bool replaces_right = couplings.edge && !edges.empty();
  const bool replaces_left = couplings.left_edge && edges.size() > 1;
  if (replaces_right) regular.xi = edges[0].regular_field();
  if (replaces_left) regular.left->xi = edges[1].regular_field();
  auto uniform = boundary_of(regular);
  uniform->check_angles();
  if (!replaces_right && !replaces_left &&
      std::ranges::count(couplings.bonds, 1) == std::ssize(couplings.bonds))
    return uniform;
  return std::make_shared<OwnChain>(uniform, sector, couplings);
}

std::string couplings_key(const Boundary& boundary, int nodes) {
  if (!boundary.has_own_couplings()) return "";
  const LinkTerms terms = hamiltonian_terms(boundary, nodes);
  std::string key;
  for (int j = 1; j < nodes; ++j)
    key += fmt::format("{}{}", j == 1 ? " bonds=" : ",", 0 - terms.weights[j]);
  if (!boundary.edges().empty()) key += fmt::format(" edge-coupling={}", 0 - terms.robin_weight());
  if (boundary.kind().has_left_links)
    key += fmt::format(" left-edge-coupling={}", 0 - terms.left_weight());
  return key;
}

}  // namespace robin
