// The action of e_j and of the Robin generators on link states (docs/physics.md).
#pragma once

#include "kernels/word_set.hpp"

namespace robin {

/// What the t lines of a state are, from left to right. Any of the `boundary_links` that go to the
/// left edge come before the defects.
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

/// The weights of the loops that touch the left edge, if the states have links to it.
struct LeftFugacities {
  double beta1 = 0;
  double beta2 = 0;
  double beta12 = 0;  // a loop that touches both edges
};

/// The weight of a term, and the links to the left edge that it leaves.
struct TermWeight {
  double weight;
  int left_links;
};

/// A weighted sum of the generators of one sector, after the similarity that scales a state with t
/// lines by balance^(t/2).
struct LinkTerms : WordSet {
  int seam_width = 0;     // w
  int defects = 0;        // d
  double beta = 0;        // a closed loop
  double beta1 = 0;       // a loop on the boundary, odd
  double beta2 = 0;       // a loop on the boundary, even
  double robin_loop = 0;  // B₂, where F² = B₂ F
  double phi[kMaxNodes + 1] = {};
  LeftFugacities left;

  double weights[kMaxNodes + 1] = {};  // of f₀, e_1, …, e_{N−1} and F
  double balance = 1;

  ROBIN_HD LineRoles roles(int lines) const { return line_roles(lines, seam_width, defects); }
  ROBIN_HD double left_weight() const { return weights[0]; }
  /// Of the bond on nodes j and j + 1, counted from 0.
  ROBIN_HD double bond_weight(int j) const { return weights[j + 1]; }
  ROBIN_HD double robin_weight() const { return weights[nodes]; }

  /// A line from one edge that meets the other closes a loop on every second occasion. It
  /// cannot pass a defect.
  ROBIN_HD double across(int left_links) const {
    if (defects > 0) return 0;
    return left_links % 2 == 1 ? left.beta12 : 1;
  }

  /// A bond of weight `bond` joins lines i and i + 1, counted from 0, of `lines`.
  ROBIN_HD TermWeight join(double bond, int lines, int left_links, int i) const {
    const double scale = bond * balance;
    if (i >= left_links) return {right_join_weight(scale, lines, left_links, i), left_links};
    if (i + 1 == left_links) return {scale * across(left_links), left_links - 1};
    return {scale * (i % 2 == 0 ? left.beta1 : left.beta2), left_links - 2};
  }

  ROBIN_HD double right_join_weight(double scale, int lines, int left_links, int i) const {
    const LineRoles role = roles(lines);
    if (role.boundary_links == 0) return i + 1 == role.defects ? scale : 0;
    const int links_after = role.defects + role.boundary_links - (i + 1);
    if (i < left_links + role.defects || links_after < 1) return 0;
    return scale * (links_after % 2 == 1 ? beta1 : beta2);
  }

  /// F keeps the pattern of a state whose last node is a line, and so does f₀ for the first node.
  ROBIN_HD TermWeight robin_on_line(int lines, int left_links) const {
    if (left_links == lines) return {robin_weight() * across(left_links), left_links - 1};
    return {left_links + roles(lines).defects == lines ? 0 : robin_weight() * robin_loop,
            left_links};
  }
  ROBIN_HD TermWeight left_on_line(int left_links) const {
    return left_links > 0 ? TermWeight{left_weight() * left.beta2, left_links}
                          : TermWeight{left_weight() * across(0), 1};
  }

  /// f₀ on an arc makes left links of both its ends.
  ROBIN_HD TermWeight left_on_arc(int left_links) const {
    return {left_weight() / balance, left_links + 2};
  }

  /// F on an arc cuts it. Calls term(i, weight) for each image: the cut pattern with
  /// lines i and i + 1 joined, or as it is for i = -1. `lines` counts those before the cut.
  template <class Term>
  ROBIN_HD void for_each_robin_join(int lines, Term&& term) const {
    const int seam_lines = roles(lines).seam_lines;
    for (int k = 0; k < seam_lines; ++k) term(lines - k - 1, robin_weight() * phi[k]);
    term(-1, robin_weight() * phi[seam_lines] / balance);
  }
};

/// Calls visit(image, weight) for each term of the operator on one state, the diagonal last.
/// An image may come more than once.
template <class Visit>
ROBIN_HD void for_each_image(const LinkTerms& terms, Word word, Visit&& visit) {
  const Pattern state = pattern_of(word, terms.nodes);
  const int lines = count_bits(state.lines);
  const int links = terms.left_links(word, state);
  const auto emit = [&](Pattern image, TermWeight term) {
    if (term.weight != 0) visit(terms.word_with(image, term.left_links), term.weight);
  };
  double diagonal = 0;
  const auto keep_pattern = [&](TermWeight term) {
    if (term.left_links != links) return emit(state, term);
    diagonal += term.weight;
  };
  for (int j = 0; j + 1 < terms.nodes; ++j) {
    const double bond = terms.bond_weight(j);
    if (bond == 0) continue;
    if (is_small_arc(state, j)) {
      diagonal += bond * terms.beta;
    } else if (are_both_lines(state, j)) {
      const int i = count_bits(state.lines & low_bits(j));
      emit(with_arc(state, j, j + 1), terms.join(bond, lines, links, i));
    } else {
      emit(reconnect(state, j), {bond, links});
    }
  }
  if (has(state.lines, terms.nodes - 1)) {
    keep_pattern(terms.robin_on_line(lines, links));
  } else {
    const Pattern cut = cut_arc(state, terms.nodes - 1);
    terms.for_each_robin_join(lines, [&](int i, double weight) {
      emit(i < 0 ? cut : join_lines(cut, i), {weight, links});
    });
  }
  if (terms.left_weight() != 0 && has(state.lines, 0)) {
    keep_pattern(terms.left_on_line(links));
  } else if (terms.left_weight() != 0) {
    emit(cut_arc(state, 0), terms.left_on_arc(links));
  }
  emit(state, {diagonal, links});
}

}  // namespace robin
