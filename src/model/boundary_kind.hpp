// The kinds of boundary, and what can be said of each without a sector. Other code asks a kind what
// it has, and never which it is.
#pragma once

#include <memory>
#include <span>

#include "robin/types.hpp"

namespace robin {

class Boundary;

struct BoundaryKind {
  const char* name;    // in the key of a model, and so in checkpoints: "two edges"
  const char* title;   // in messages: "two Robin edges"
  const char* legend;  // of a drawing of its link states

  bool has_real_spectrum;  // and rigorous bounds on it
  bool has_spin_form;      // a real symmetric one
  bool has_transfer_matrix;
  bool has_kac_labels;  // which name the one conformal tower of a sector
  bool has_left_links;  // lines that end on the left edge

  /// Whether a sector is of this kind.
  bool (*describes)(const Sector&);
  /// Throws InvalidInput for a count that is out of range. The angles are not checked.
  std::shared_ptr<const Boundary> (*make)(const Sector&);
};

/// One of the things that a kind may have.
using Ability = bool BoundaryKind::*;

// Each is defined in its own file in model/boundaries.
extern const BoundaryKind kOneEdge;
extern const BoundaryKind kTwoEdges;

std::span<const BoundaryKind* const> boundary_kinds();
const BoundaryKind& kind_of(const Sector& sector);

/// Throws InvalidInput, saying which kinds `what` is for, unless `kind` has this ability.
void require(const BoundaryKind& kind, Ability ability, const std::string& parameter,
             const std::string& what, const Message& remedy);

}  // namespace robin
