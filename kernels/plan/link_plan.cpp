#include "kernels/plan/link_plan.hpp"

#include <algorithm>
#include <array>

#include "kernels/plan/half_moves.hpp"

namespace robin {
namespace {

enum Side { kLeft, kRight };

Side opposite(Side side) { return side == kLeft ? kRight : kLeft; }

/// A term under construction: the block that it reaches, and the move on each half.
struct Image {
  LinkBlock block;
  std::array<HalfMove, 2> move{};

  int& lines(Side side) { return side == kLeft ? block.left : block.right; }

  Image only(Side side, HalfMove::Kind kind, int at, Word bonds = 0) const {
    Image image = *this;
    image.move[side] = {kind, at, -1, bonds};
    if (kind == HalfMove::kCutArc) image.lines(side) += 2;
    return image;
  }
  Image joined(Side side, int line) const {
    Image image = *this;
    image.move[side] = move[side].then_join(line);
    image.lines(side) -= 2;
    return image;
  }
  Image crossed(int more) const {
    Image image = *this;
    image.block.crossing += more;
    return image;
  }
  /// Joins lines i and i + 1 of the whole state, counted from 0 and from the left.
  Image with_lines_joined(int i) const {
    const int on_left = block.left - block.crossing;
    if (i + 1 < on_left) return joined(kLeft, i);
    if (i + 1 == on_left) return crossed(1);
    return joined(kRight, block.lines() - 2 - i);
  }
};

/// Bonds of one weight, which share their maps. H has a single such group.
struct BondGroup {
  double weight;
  std::array<Word, 2> bonds{};  // as seen from each half's outer end
};

std::vector<BondGroup> bond_groups(const LinkTerms& terms) {
  std::vector<BondGroup> groups;
  for (int j = 0; j + 1 < terms.nodes; ++j) {
    const double weight = terms.bond_weight(j);
    if (weight == 0) continue;
    auto group = std::ranges::find(groups, weight, &BondGroup::weight);
    if (group == groups.end()) group = groups.insert(group, {weight});
    group->bonds[kLeft] |= bit(j);
    group->bonds[kRight] |= bit(terms.nodes - 2 - j);
  }
  return groups;
}

/// All bonds of the left half share their maps. If their weights differ, those go into the maps.
struct LeftBonds {
  LeftBonds(const LinkTerms& terms, int nodes) {
    bool differ = false;
    for (int j = 0; j + 1 < nodes; ++j) {
      if (terms.bond_weight(j) == 0) continue;
      differ = differ || (group.weight != 0 && group.weight != terms.bond_weight(j));
      group.weight = terms.bond_weight(j);
      group.bonds[kLeft] |= bit(j);
    }
    if (!differ) return;
    group.weight = 1;
    weights = std::span(terms.weights).subspan(1);
  }

  BondGroup group{0};
  std::span<const double> weights;
};

class LinkPlanner {
 public:
  LinkPlanner(const LinkTerms& terms, const LinkLayout& layout, int threads)
      : terms_(terms),
        layout_(layout),
        threads_(threads),
        nodes_{layout.left_nodes(), layout.right_nodes()},
        groups_(bond_groups(terms)),
        left_(terms, layout.left_nodes()),
        builder_(left_.group.weight) {}

  BlockedPlan build() {
    for (const auto& [block, base] : layout_.bases()) {
      self_ = {block};
      builder_.begin_block(
          layout_.rows(block), layout_.columns(block),
          has_left_diagonal() ? row_terms_with_edge(block.left) : row_terms(block.left),
          row_diagonal(block.right));
      add_bonds();
      add_robin();
      if (terms_.left_weight() != 0) add_left_edge();
    }
    return builder_.finish();
  }

 private:
  /// All but those that reconnect the left half, which are terms within a row.
  void add_bonds() {
    for (int j = 0; j + 1 < nodes_[kRight]; ++j)
      couple(self_.only(kRight, HalfMove::kReconnect, j), terms_.bond_weight(terms_.nodes - 2 - j));
    add_neighbouring_lines(kLeft, left_.group);
    for (const BondGroup& group : groups_) add_neighbouring_lines(kRight, group);
    if (nodes_[kLeft] > 0) add_bond_at_cut(terms_.bond_weight(nodes_[kLeft] - 1));
  }

  /// A bond between two lines of one half, each of which may be the end of a crossing arc.
  void add_neighbouring_lines(Side side, const BondGroup& group) {
    if ((group.bonds[side] & low_bits(nodes_[side])) == 0) return;
    const double weight = group.weight;
    const int lines = self_.lines(side);
    const int free_lines = lines - self_.block.crossing;
    const int t = self_.block.lines();
    for (int i = 0; i + 1 < lines; ++i) {
      const Image image =
          self_.only(side, HalfMove::kIfNeighbours, i, group.bonds[side]).joined(side, i);
      if (i + 1 < free_lines) {
        couple(image,
               terms_.join(weight, t, self_.block.left_links, side == kLeft ? i : t - 2 - i));
      } else if (i + 1 == free_lines) {  // the line moves over to the other half
        couple(image.crossed(-1), weight);
      } else {  // the far ends of two crossing arcs meet as well
        const int far = self_.lines(opposite(side)) - (lines - i);
        couple(image.joined(opposite(side), far).crossed(-2), weight);
      }
    }
  }

  void add_bond_at_cut(double weight) {
    const auto ends = [&](HalfMove::Kind left, HalfMove::Kind right) {
      return self_.only(kLeft, left, nodes_[kLeft] - 1).only(kRight, right, nodes_[kRight] - 1);
    };
    const LinkBlock block = self_.block;
    const Image lines = ends(HalfMove::kIfLine, HalfMove::kIfLine);
    if (block.crossing > 0) {
      couple(lines, weight * terms_.beta);
    } else {
      couple(lines.crossed(1),
             terms_.join(weight, block.lines(), block.left_links, block.left - 1));
    }
    // The far end of the arc takes over whatever the line on the other side led to.
    for (const Side side : {kLeft, kRight}) {
      const Image image = side == kLeft ? ends(HalfMove::kCutArc, HalfMove::kIfLine)
                                        : ends(HalfMove::kIfLine, HalfMove::kCutArc);
      couple(block.crossing > 0 ? image.joined(side, self_.lines(side) - 1) : image.crossed(1),
             weight);
    }
    couple(ends(HalfMove::kCutArc, HalfMove::kCutArc).crossed(2), weight);
  }

  void add_robin() {
    const LinkBlock block = self_.block;
    const auto add_joins = [&](const Image& cut) {
      terms_.for_each_robin_join(block.lines(), [&](int i, double weight) {
        couple(i < 0 ? cut : cut.with_lines_joined(i), weight);
      });
    };
    const Image ends_in_line = self_.only(kRight, HalfMove::kIfLine, 0);
    if (block.right > block.crossing) {
      couple(ends_in_line, terms_.robin_on_line(block.lines(), block.left_links));
    } else if (block.crossing > 0) {
      add_joins(ends_in_line.crossed(-1));
    }
    add_joins(self_.only(kRight, HalfMove::kCutArc, 0));
  }

  /// f₀ keeps a state whose first node is a left link, which costs nothing on a row's diagonal.
  bool has_left_diagonal() const {
    const LinkBlock& block = self_.block;
    return terms_.left_weight() != 0 && block.left > block.crossing && block.left_links > 0;
  }

  void add_left_edge() {
    const LinkBlock block = self_.block;
    // Without a left half, the first node is the innermost of the right one.
    const Side side = nodes_[kLeft] > 0 ? kLeft : kRight;
    const int node = side == kLeft ? 0 : nodes_[kRight] - 1;
    const Image starts_with_line = self_.only(side, HalfMove::kIfLine, node);
    if (self_.lines(side) > block.crossing) {
      if (!has_left_diagonal()) couple(starts_with_line, terms_.left_on_line(block.left_links));
    } else if (block.crossing > 0) {
      couple(starts_with_line.crossed(-1), terms_.left_on_arc(block.left_links));
    }
    couple(self_.only(side, HalfMove::kCutArc, node), terms_.left_on_arc(block.left_links));
  }

  void couple(Image image, TermWeight term) {
    image.block.left_links = term.left_links;
    couple(image, term.weight);
  }

  void couple(const Image& image, double weight) {
    const auto source = layout_.bases().find(image.block);
    if (weight == 0 || source == layout_.bases().end()) return;
    builder_.couple(source->second, layout_.columns(image.block), map(kRight, image.move[kRight]),
                    map(kLeft, image.move[kLeft]), weight);
  }

  MapHandle map(Side side, HalfMove move) {
    const int lines = self_.lines(side);
    const auto [entry, is_new] = maps_[side].try_emplace({lines, move});
    if (is_new) {
      const HalfPatterns& half = patterns(side, lines);
      entry->second = side == kLeft ? builder_.add_column_map(half.tabulate(move, left_.weights))
                                    : builder_.add_row_map(half.tabulate(move));
    }
    return entry->second;
  }

  RowTerms row_terms(int lines) {
    const auto [entry, is_new] = row_terms_.try_emplace(lines);
    if (is_new) {
      std::vector<HalfMap> bonds;
      for (int j = 0; j + 1 < nodes_[kLeft]; ++j) {
        if (has(left_.group.bonds[kLeft], j))
          bonds.push_back(
              patterns(kLeft, lines).tabulate({HalfMove::kReconnect, j}, left_.weights));
      }
      entry->second = builder_.add_row_terms(bonds, loops(kLeft, lines));
    }
    return entry->second;
  }

  RowTerms row_terms_with_edge(int lines) {
    const auto [entry, is_new] = edge_row_terms_.try_emplace(lines, row_terms(lines));
    if (is_new) {
      std::vector<double> diagonal = loops(kLeft, lines);
      const HalfMap kept = patterns(kLeft, lines).tabulate({HalfMove::kIfLine, 0});
      for (std::size_t i = 0; i < kept.size(); ++i)
        diagonal[i] += kept[i] != kNoRow ? terms_.left_on_line(1).weight : 0;
      entry->second.column_diagonal = builder_.add_diagonal(diagonal);
    }
    return entry->second;
  }

  int row_diagonal(int lines) {
    const auto [entry, is_new] = row_diagonals_.try_emplace(lines);
    if (is_new) entry->second = builder_.add_diagonal(loops(kRight, lines));
    return entry->second;
  }

  std::vector<double> loops(Side side, int lines) {
    const HalfPatterns& half = patterns(side, lines);
    std::vector<double> diagonal(half.size());
    for (const BondGroup& group : groups_)
      half.add_loops(group.bonds[side], group.weight * terms_.beta, diagonal);
    return diagonal;
  }

  const HalfPatterns& patterns(Side side, int lines) {
    return patterns_[side].try_emplace(lines, nodes_[side], lines, threads_).first->second;
  }

  const LinkTerms& terms_;
  const LinkLayout& layout_;
  int threads_;
  std::array<int, 2> nodes_;
  std::vector<BondGroup> groups_;
  LeftBonds left_;
  PlanBuilder builder_;
  Image self_;
  std::array<std::map<int, HalfPatterns>, 2> patterns_;
  std::array<std::map<std::pair<int, HalfMove>, MapHandle>, 2> maps_;
  std::map<int, RowTerms> row_terms_;
  std::map<int, RowTerms> edge_row_terms_;
  std::map<int, int> row_diagonals_;
};

}  // namespace

BlockedPlan link_plan(const LinkTerms& terms, const LinkLayout& layout, int threads) {
  return LinkPlanner(terms, layout, threads).build();
}

BlockedPlan outer_arc_plan(const LinkLayout& to, const LinkLayout& from) {
  const HalfMove move{to.left_nodes() < from.left_nodes() ? HalfMove::kAddOuterArc
                                                          : HalfMove::kStripOuterArc};
  PlanBuilder builder(0);
  std::map<int, MapHandle> maps;  // by the lines of the left half
  for (const auto& [block, base] : to.bases()) {
    builder.begin_block(to.rows(block), to.columns(block));
    const auto source = from.bases().find(block);
    if (source == from.bases().end()) continue;
    const auto [map, is_new] = maps.try_emplace(block.left);
    if (is_new)
      map->second =
          builder.add_column_map(HalfPatterns(to.left_nodes(), block.left).tabulate(move));
    builder.couple(source->second, from.columns(block), kIdentity, map->second, 1);
  }
  return builder.finish(from.size());
}

}  // namespace robin
