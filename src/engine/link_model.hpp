// What a solve on link states takes: a basis, a sum of generators, and hints about its spectrum.
#pragma once

#include "engine/engines.hpp"

namespace robin {

/// What is known beforehand. Without any of it a solve is slower, but just as right.
struct SpectrumHints {
  bool is_real = false;
  /// As in `Boundary`. Without it, the norm of the operator bounds the levels.
  std::function<SpectrumBounds(int failed)> bounds{};
  bool suits_floats = false;
  int vectors_for_floats = kBestVectorsForFloats;  // of a ground state
  bool has_crowded_ground_state = true;
  /// The usual distance of low levels, which stands in for a gap that was not seen.
  double level_spacing = 1;

  // The rest take some work, and are asked only if the solve has a use for them.

  std::function<std::optional<Guide>()> guide{};
  /// A point just above the highest level, within those bounds.
  std::function<double(Interval)> top{};
  /// `Prior::guess`, from a smaller model.
  std::function<std::optional<Interval>(const SolveContext&)> pilot{};
  /// `Prior::upper_bound`, if the basis may hide the ground state from a random vector.
  std::function<double(const SolveContext&)> variational_bound{};
};

struct LinkModel {
  LinkTerms basis;  // the states, the rules of the generators and their balance, with no weights
  OperatorSum hamiltonian;
  SpectrumHints hints{};

  Index dimension() const { return basis.size(kBinomials); }
  SpectrumBounds bounds(int failed) const;
};

/// H of a sector, with all that integrability and the spin form say of it. It refers to the chain.
LinkModel link_model(const Chain& chain, int nodes);

}  // namespace robin
