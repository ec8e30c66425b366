// What a boundary condition decides: the basis, the terms of H, what is known of the spectrum
// before a solve, and the prediction. docs/extending.md shows how to add one.
#pragma once

#include "kernels/link_terms.hpp"
#include "model/bethe_chain.hpp"
#include "model/boundary_kind.hpp"
#include "model/edge.hpp"
#include "model/operator_sum.hpp"
#include "robin/fraction.hpp"
#include "robin/results.hpp"

namespace robin {

/// What the lines of a link state can be, besides links to an edge.
struct Seam {
  int width = 0;    // w
  int defects = 0;  // d
};

/// For comparison only: nothing of it enters a fit.
struct Prediction {
  std::optional<double> r;  // on a Robin edge only at some α, and then perhaps a half, like s
  double s = 1;
  Real weight = 0;
  std::optional<Fraction> exact;
  int null_level = 0;  // as in `TowerModule`
};

/// The levels of one predicted tower: a Verma module, or its quotient by one singular vector.
struct TowerModule {
  double weight;
  int null_level = 0;  // of that vector; 0 if there is none
};

/// The levels of a sector of one Robin edge, less those of another.
struct RobinPart {
  Sector whole;
  std::optional<Sector> removed{};
};

/// The boundary of one sector. Its basis depends on no angle. All else may be asked for only once
/// `check_angles` has passed, as it has in a `Chain`.
class Boundary {
 public:
  /// Throws InvalidInput for a negative or absurd w or d.
  Boundary(const BoundaryKind& kind, const Sector& sector);
  virtual ~Boundary() = default;

  const BoundaryKind& kind() const { return kind_; }
  const Sector& sector() const { return sector_; }

  // What this one model has. It may be asked at any angles.

  /// And rigorous bounds on it.
  virtual bool has_real_spectrum() const { return false; }
  /// Sectors of one Robin edge, whose sums and differences have its spectrum. They are integrable.
  virtual bool has_robin_parts() const { return false; }
  /// Its own, or those of its parts.
  virtual bool has_bethe_equations() const { return has_robin_parts(); }
  /// A real symmetric one.
  virtual bool has_spin_form() const { return false; }
  /// Then it is of one size, with no boundary energy and no 1/N law.
  virtual bool has_own_couplings() const { return false; }
  /// For messages: "two Robin edges".
  const char* title() const { return has_own_couplings() ? "couplings of your own" : kind_.title; }

  // The basis.

  virtual WordSet words(int nodes) const = 0;
  virtual Seam seam() const = 0;

  /// If N must have one.
  virtual std::optional<Parity> only_parity() const { return std::nullopt; }

  /// Of a parity that has states.
  int smallest_size(Parity parity) const;
  bool has_states(int nodes) const;
  /// Empty if it exceeds 64 bits.
  std::optional<std::int64_t> dimension(int nodes) const;
  /// The `wanted` number of levels, or the number of states if that is smaller.
  int levels_at(int nodes, int wanted) const;
  /// Those of them that have states. Throws InvalidInput if none has.
  std::vector<Parity> parities_among(std::vector<Parity> parities) const;
  /// Throws InvalidInput if there are no states on so many nodes.
  void require_states(int nodes) const;

  // The terms.

  /// Throws InvalidInput, or SingularCoupling.
  virtual void check_angles() const = 0;
  /// Those that have a field. The right edge comes first.
  virtual std::vector<RobinEdge> edges() const = 0;
  /// The rules of the generators, all with the weight 0.
  virtual LinkTerms generators(int nodes) const = 0;
  /// J_j, from j = 1.
  virtual double bond(int /*j*/) const { return 1; }
  /// What H has besides −Σ J_j e_j.
  virtual OperatorSum edge_terms() const = 0;
  /// Throws InvalidInput unless there is one.
  virtual SpinChain spin_form(int nodes) const;
  /// If it has Bethe equations of its own.
  virtual BetheChain bethe_chain(int nodes) const { return BetheChain(spin_form(nodes)); }

  // The spectrum.

  /// Their levels together are those of this sector.
  virtual std::vector<RobinPart> robin_parts() const { return {}; }

  /// Those with states on so many nodes whose levels are all among its own.
  virtual std::vector<DefectSector> reducible_into(int /*nodes*/) const { return {}; }
  /// The β₁₂ at which it is one of those, for the sector without defects.
  virtual std::optional<double> reducible_beta12(Parity /*parity*/) const { return {}; }

  /// For a complex spectrum, this is an estimate for the real parts. Its margin grows with the
  /// number of searches that have `failed`.
  virtual SpectrumBounds bounds(int nodes, int failed) const = 0;
  /// Whether single precision leaves enough digits to start a solve on link states from.
  virtual bool suits_floats(int nodes) const = 0;
  /// Whether the link basis can be so oblique that a random vector holds next to none of it. The
  /// spin form is then solved first, for an upper bound.
  virtual bool may_hide_ground_state(int /*nodes*/) const { return false; }
  /// Whether a second level may have nearly the lowest energy, as in a complex pair or a Jordan
  /// cell. One vector alone cannot show how sensitive such a ground state is.
  virtual bool has_crowded_ground_state(int /*nodes*/) const { return false; }
  /// How far a level at `energy` can move, for each relative change of all the angles.
  virtual Real sensitivity(int nodes, Real energy) const = 0;

  // The prediction.

  /// The refusal of a job that measures conformal weights, if there are no real ones.
  virtual std::optional<InvalidInput> refusal_of_weights(Parity /*parity*/) const { return {}; }
  /// The lowest weight.
  virtual Prediction predict(Parity parity) const = 0;
  /// By ascending weight, up to `reach` above the lowest.
  virtual std::vector<TowerModule> towers(Parity parity, double reach) const;

 protected:
  /// Throws InvalidInput for a negative or absurd count.
  static void check_count(const char* parameter, int count);
  /// The basis and the e_j.
  LinkTerms bulk_generators(int nodes) const;
  /// The generators with `edge` on the right. The states show `seam().width` of its seam, and the
  /// rest only shifts α.
  LinkTerms generators_with(const RobinEdge& edge, int nodes) const;

 private:
  const BoundaryKind& kind_;
  Sector sector_;
};

inline std::shared_ptr<const Boundary> boundary_of(const Sector& sector) {
  return kind_of(sector).make(sector);
}

}  // namespace robin
