// Within a block, the row decides the arcs of the right half and the places of its lines, and the
// column those of the left half. So their shares follow from the sums of whole rows and columns.
// Only an arc across the cut needs more: the columns' sums over the rows that end it at one node.
#include "measure/connectivity.hpp"

#include "model/link_state.hpp"

namespace robin {
namespace {

/// The patterns of one half with some number of lines, with their nodes as the whole chain counts
/// them. Lines count from the outer end.
struct HalfTable {
  HalfTable(int nodes, int line_count, int mirror) {
    const auto placed = [&](int node) { return mirror > 0 ? mirror - 1 - node : node; };
    for (Index rank = 0; rank < kBinomials.patterns(nodes, line_count); ++rank) {
      const Pattern pattern = unrank_pattern(kBinomials, rank, nodes, line_count);
      auto& [arcs, lines] = patterns.emplace_back();
      for (int node = 0; node < nodes; ++node) {
        if (has(pattern.lines, node)) lines.push_back(placed(node));
        if (has(pattern.opens, node))
          arcs.emplace_back(placed(node), placed(partner(pattern, node)));
      }
    }
  }

  struct Ends {
    std::vector<std::pair<int, int>> arcs;
    std::vector<int> lines;
  };
  std::vector<Ends> patterns;
};

class ShareCounter {
 public:
  explicit ShareCounter(const LinkSpace& space) : space_(space), nodes_(space.layout.nodes()) {}

  void add(Vector left, Vector right, Complex weight, Connectivity& shares) {
    const LinkLayout& layout = space_.layout;
    for (const auto& entry : layout.bases()) {
      const LinkBlock& block = entry.first;
      const HalfTable& columns = table(layout.left_nodes(), block.left, 0);
      const HalfTable& rows = table(layout.right_nodes(), block.right, nodes_);
      const RowSets sets = row_sets(rows, block);
      const std::vector<double> sums = space_.backend.sum_products(
          {entry.second, layout.rows(block), layout.columns(block)}, sets.packed(), left, right);

      const double* sum = sums.data();
      const auto add_half = [&](const HalfTable& half, int free_lines, bool is_mirrored) {
        for (const auto& [arcs, lines] : half.patterns) {
          const Complex share = weight * *sum++;
          for (const auto& [one, other] : arcs) shares.arcs[one][other] += share;
          for (int i = 0; i < free_lines; ++i)
            of_line(shares, block, is_mirrored ? block.lines() - 1 - i : i)[lines[i]] += share;
        }
      };
      add_half(rows, block.right - block.crossing, true);
      add_half(columns, block.left - block.crossing, false);
      for (const auto& [end, members] : sets.by_end) {
        const auto [depth, node] = end;
        for (const auto& column : columns.patterns)
          shares.arcs[column.lines[block.left - depth]][node] += weight * *sum++;
      }
    }
  }

 private:
  /// All the rows, and then those in which the arc at some depth from the cut ends at some node.
  struct RowSets {
    std::vector<int> all;
    std::map<std::pair<int, int>, std::vector<int>> by_end;

    /// As `ProductSums` takes them.
    std::vector<int> packed() const {
      std::vector<int> sets(by_end.size() + 2);
      int number = 0;
      const auto append = [&](const std::vector<int>& members) {
        sets[number++] = static_cast<int>(sets.size());
        sets.insert(sets.end(), members.begin(), members.end());
      };
      append(all);
      for (const auto& [end, members] : by_end) append(members);
      append({});
      return sets;
    }
  };

  static RowSets row_sets(const HalfTable& rows, LinkBlock block) {
    RowSets sets;
    for (int row = 0; row < std::ssize(rows.patterns); ++row) {
      sets.all.push_back(row);
      for (int depth = 1; depth <= block.crossing; ++depth)
        sets.by_end[{depth, rows.patterns[row].lines[block.right - depth]}].push_back(row);
    }
    return sets;
  }

  Connectivity::Shares& of_line(Connectivity& shares, LinkBlock block, int line) const {
    const int kind = kind_of_line(space_.terms.roles(block.lines()), block.left_links, line);
    if (kind == LinkState::kDefect) return shares.defect;
    if (kind == LinkState::kSeam) return shares.seam;
    return kind == LinkState::kBoundary ? shares.edge : shares.left_edge;
  }

  const HalfTable& table(int nodes, int lines, int mirror) {
    return tables_.try_emplace({lines, mirror}, nodes, lines, mirror).first->second;
  }

  const LinkSpace& space_;
  int nodes_;
  std::map<std::pair<int, int>, HalfTable> tables_;
};

}  // namespace

std::vector<Connectivity> connectivity_of(const PairedVectors& pair, bool has_left_edge) {
  const int nodes = pair.space.layout.nodes();
  const Connectivity::Shares none(nodes);
  ShareCounter counter(pair.space);
  std::vector<Connectivity> all;
  for (int level = 0; level < std::ssize(pair.found.levels); ++level) {
    if (pair.found.first_copy_of(level) < level) {
      all.push_back(all.back());
      continue;
    }
    Connectivity shares{std::vector(nodes, none),
                        none,
                        none,
                        none,
                        has_left_edge ? none : Connectivity::Shares(),
                        pair.error_of_mean(level, 1),
                        static_cast<int>(pair.copies_of(level).size())};
    for (const auto& [a, b, weight] : pair.mean_over_copies(level))
      counter.add(pair.left.parts()[a], pair.right.parts()[b], weight, shares);
    for (int i = 0; i < nodes; ++i) {  // each arc has been counted from one of its ends
      for (int j = 0; j < i; ++j) shares.arcs[i][j] = shares.arcs[j][i] += shares.arcs[i][j];
    }
    all.push_back(std::move(shares));
  }
  return all;
}

}  // namespace robin
