// The kinds of boundary, and what can be said of each without a sector. Other code asks a kind what
// it has, and never which it is.
#pragma once

#include <array>
#include <memory>
#include <span>

#include "robin/types.hpp"

namespace robin {

class Boundary;

struct BoundaryKind {
  const char* name;    // in figures, and for Robin edges in the key of a model: "two edges"
  const char* title;   // in messages: "two Robin edges"
  const char* legend;  // of a drawing of its link states

  bool has_transfer_matrix;
  bool has_kac_labels;   // which name the one conformal tower of a sector
  bool has_left_links;   // lines that end on the left edge
  bool has_right_links;  // on the right edge, and so fugacities and half-integer labels
  bool has_field;        // ξ, and the generator F whose weight it sets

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
extern const BoundaryKind kKacEdge;
extern const BoundaryKind kFusedEdge;

std::span<const BoundaryKind* const> boundary_kinds();
const BoundaryKind& kind_of(const Sector& sector);

inline constexpr std::array kRightBoundaries{RightBoundary::kRobin, RightBoundary::kKac,
                                             RightBoundary::kFused};

/// Throws InvalidInput, saying which kinds `what` is for, unless `kind` has this ability.
void require(const BoundaryKind& kind, Ability ability, const std::string& parameter,
             const std::string& what, const Message& remedy);

}  // namespace robin
