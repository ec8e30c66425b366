// The literal model of two edges against its algebra, and the fast kernel against that model.
#include "engine/operators.hpp"
#include "model/terms.hpp"
#include "robin/robin.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/literal_model.hpp"

namespace robin::test {
namespace {

const Sector kTwoSeams{1.17, 2, 0, 0.41, 1.93, LeftEdge{1, -0.7, 0.52, 0.63}};

/// A seam of width w moves ξ up and α down by wλ.
LiteralTwoEdges literal_two_edges(int nodes) {
  return {nodes, 1.17, {-0.7 + 1.17, 0.52 - 1.17}, {0.41 + 2 * 1.17, 1.93 - 2 * 1.17}, 0.63};
}

TEST(LiteralModel, SatisfiesTheTwoBoundaryAlgebra) {
  for (int nodes = 1; nodes <= 8; ++nodes) {
    SCOPED_TRACE(nodes);
    const LiteralTwoEdges model = literal_two_edges(nodes);
    ASSERT_EQ(model.dimension(), 1 << nodes);
    std::vector<Matrix> g;
    std::vector products(2, identity(model.dimension()));  // J and I
    for (int j = 0; j <= nodes; ++j)
      products[j % 2] = products[j % 2] * g.emplace_back(model.generator(j));
    const auto expect_equal = [](const Matrix& a, const Matrix& b) {
      EXPECT_LT(distance(a, b), 1e-12);
    };
    const auto is_edge = [&](int j) { return j == 0 || j == nodes; };
    for (int j = 0; j <= nodes; ++j) {
      expect_equal(g[j] * g[j], (is_edge(j) ? model.fugacity(j, 2) : 2 * std::cos(1.17)) * g[j]);
      for (int k = j + 2; k <= nodes; ++k) expect_equal(g[j] * g[k], g[k] * g[j]);
      if (is_edge(j)) continue;
      for (const int k : {j - 1, j + 1})
        expect_equal(g[j] * g[k] * g[j], (is_edge(k) ? model.fugacity(k, 1) : 1) * g[j]);
    }
    for (const int i : {0, 1}) {
      expect_equal(products[i] * products[1 - i] * products[i], 0.63 * products[i]);
      EXPECT_GT(distance(products[i], 0 * products[i]), 0.1);
    }
  }
}

TEST(TwoEdgeKernel, EqualsTheLiteralHamiltonianAtEveryCut) {
  for (int nodes = 1; nodes <= (kSanitized ? 7 : 10); ++nodes) {
    const LiteralTwoEdges model = literal_two_edges(nodes);
    const Matrix expected = model.hamiltonian();
    const LinkTerms terms = hamiltonian_terms(Chain(kTwoSeams), nodes);
    for (int cut = 0; cut < nodes; ++cut) {
      SCOPED_TRACE(testing::Message() << "N " << nodes << ", cut " << cut);
      EXPECT_LT(distance(dense(terms, cut), expected), 1e-12);
      const LinkLayout layout(terms, cut);
      const auto itself = cpu_backend().load(plan_for(VectorSide::kRight, terms, layout));
      EXPECT_LT(distance(flipped(dense(cpu_backend(), *itself, layout)), expected), 1e-12);
    }
    for (const LinkState& state : link_states(kTwoSeams, nodes, 1 << nodes))
      ASSERT_EQ(state.pattern, model.notation(static_cast<int>(state.rank)));
  }
}

TEST(TwoEdgeKernel, WithDefectsEqualsTheLiteralHamiltonianAtEveryCut) {
  for (int i = 0; i < (kSanitized ? 7 : 10) * 6; ++i) {
    const int nodes = 1 + i / 6;
    Sector sector = kTwoSeams;
    sector.defects = 1 + i % 3;
    sector.left->beta12 = 1;
    sector.left->links = parity_of(i);
    SCOPED_TRACE(i);
    const LiteralTwoEdges model(nodes, 1.17, {-0.7 + 1.17, 0.52 - 1.17},
                                {0.41 + 2 * 1.17, 1.93 - 2 * 1.17}, NAN, sector.defects, i % 2);
    ASSERT_EQ(count_states(sector, nodes), model.dimension());
    if (model.dimension() == 0) continue;
    const Matrix expected = model.hamiltonian();
    const LinkTerms terms = hamiltonian_terms(Chain(sector), nodes);
    for (int cut = 0; cut < nodes; ++cut) EXPECT_LT(distance(dense(terms, cut), expected), 1e-12);
    Matrix by_words(model.dimension(), model.dimension());
    for_each_entry({sector, nodes},
                   [&](Index row, Index column, double value) { by_words(row, column) = value; });
    EXPECT_LT(distance(by_words, expected), 1e-12);
    for (const LinkState& state : link_states(sector, nodes, model.dimension())) {
      ASSERT_EQ(state.pattern, model.notation(static_cast<int>(state.rank)));
      ASSERT_EQ(link_ranks(sector, nodes, state.pattern)[0], state.rank);
    }
  }
}

TEST(TwoEdgeKernel, TheRuleForOneWordGivesEachLiteralGenerator) {
  for (int nodes = 1; nodes <= 6; ++nodes) {
    const LiteralTwoEdges model = literal_two_edges(nodes);
    for (int j = 0; j <= nodes; ++j) {
      using enum MatrixJob::Kind;
      Matrix found(1 << nodes, 1 << nodes);
      for_each_entry({kTwoSeams, nodes, j == 0 ? kLeftRobin : (j == nodes ? kRobin : kBond), j},
                     [&](Index row, Index column, double value) { found(row, column) = value; });
      EXPECT_LT(distance(found, model.generator(j)), 1e-12) << "N " << nodes << ", j " << j;
    }
  }
}

TEST(TwoEdgeKernel, RightGroundStatesHaveTheKnownSums) {
  int nodes = 1;
  for (const double expected : {2, 6, 33, 286, 4420, 109820, 4799134}) {
    const Sector sector{times_pi(1 / 3.0L), 0, 0, 0.0, {}, LeftEdge{0, 0.0}};
    const SpectrumResult found = run(SpectrumJob{sector, nodes, {}, false, VectorSide::kRight});
    EXPECT_NEAR(found.size.levels[0].energy, -++nodes, 1e-12);
    EXPECT_NEAR(std::reduce(vectors_of(found).begin(), vectors_of(found).end()) /
                    std::ranges::min(vectors_of(found)),
                expected, 1e-7 * expected);
  }
}

}  // namespace
}  // namespace robin::test
