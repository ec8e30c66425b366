// The action of e_j and of the Robin generator F on link states (docs/physics.md).
#pragma once

#include "kernels/pattern.hpp"

namespace robin {

/// What the t lines of a state are, from left to right.
struct LineRoles {
  int defects;
  int boundary_links;  // b
  int seam_lines;      // σ
};

ROBIN_HD inline LineRoles line_roles(int lines, int seam_width, int defects) {
  if (lines > defects + seam_width) return {defects, lines - defects - seam_width, seam_width};
  const int seam_lines = (lines + seam_width - defects) / 2;
  return {lines - seam_lines, 0, seam_lines};
}

/// The operator bond_weight · Σ_{j in bonds} e_j + robin_weight · F on one sector, after the
/// similarity that scales a state with t lines by balance^(t/2).
struct LinkTerms {
  int nodes = 0;          // N
  int seam_width = 0;     // w
  int defects = 0;        // d
  int magnetization = 0;  // m: the words have (N + m)/2 ones
  double beta = 0;        // a closed loop
  double beta1 = 0;       // a loop on the boundary, odd
  double beta2 = 0;       // a loop on the boundary, even
  double robin_loop = 0;  // B₂, where F² = B₂ F
  double phi[kMaxNodes + 1] = {};

  Word bonds = 0;  // bit j: the generator on nodes j and j + 1
  double bond_weight = 0;
  double robin_weight = 0;
  double balance = 1;

  ROBIN_HD int ones() const { return (nodes + magnetization) / 2; }
  ROBIN_HD LineRoles roles(int lines) const { return line_roles(lines, seam_width, defects); }
  ROBIN_HD double loop_weight() const { return bond_weight * beta; }

  /// The weight with which a bond joins lines i and i + 1, counted from 0, of `lines`.
  ROBIN_HD double join_weight(int lines, int i) const {
    const LineRoles role = roles(lines);
    const double scale = bond_weight * balance;
    if (role.boundary_links == 0) return i + 1 == role.defects ? scale : 0;
    const int links_after = role.defects + role.boundary_links - (i + 1);
    if (i < role.defects || links_after < 1) return 0;
    return scale * (links_after % 2 == 1 ? beta1 : beta2);
  }

  /// F is diagonal on a state whose last node is a line.
  ROBIN_HD double robin_line_weight(int lines) const {
    return roles(lines).defects == lines ? 0 : robin_weight * robin_loop;
  }

  /// Otherwise F cuts the last arc. Calls term(i, weight) for each image: the cut pattern with
  /// lines i and i + 1 joined, or as it is for i = -1. `lines` counts those before the cut.
  template <class Term>
  ROBIN_HD void for_each_robin_join(int lines, Term&& term) const {
    const int seam_lines = roles(lines).seam_lines;
    for (int k = 0; k < seam_lines; ++k) term(lines - k - 1, robin_weight * phi[k]);
    term(-1, robin_weight * phi[seam_lines] / balance);
  }
};

/// Calls visit(image, weight) for each term of the operator on one state, the diagonal last.
/// An image may come more than once.
template <class Visit>
ROBIN_HD void for_each_image(const LinkTerms& terms, Word word, Visit&& visit) {
  const Pattern state = pattern_of(word, terms.nodes);
  const int lines = count_bits(state.lines);
  const auto emit = [&](Pattern image, double weight) {
    if (weight != 0) visit(word_of(image, terms.magnetization), weight);
  };
  double diagonal = 0;
  for (int j = 0; j + 1 < terms.nodes; ++j) {
    if (!has(terms.bonds, j)) continue;
    if (is_small_arc(state, j)) {
      diagonal += terms.loop_weight();
    } else if (are_both_lines(state, j)) {
      const int i = count_bits(state.lines & low_bits(j));
      emit(with_arc(state, j, j + 1), terms.join_weight(lines, i));
    } else {
      emit(reconnect(state, j), terms.bond_weight);
    }
  }
  if (has(state.lines, terms.nodes - 1)) {
    diagonal += terms.robin_line_weight(lines);
  } else {
    const Pattern cut = cut_arc(state, terms.nodes - 1);
    terms.for_each_robin_join(
        lines, [&](int i, double weight) { emit(i < 0 ? cut : join_lines(cut, i), weight); });
  }
  emit(state, diagonal);
}

}  // namespace robin
