// The literal model against the algebra, and the fast kernel against the literal model.
#include <hwy/targets.h>

#include "engine/operators.hpp"
#include "model/link_state.hpp"
#include "model/terms.hpp"
#include "solver/dense.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/literal_model.hpp"

namespace robin::test {
namespace {

constexpr double kLambda = 1.17;
constexpr double kXi = 0.41;
constexpr double kAlpha = 1.93;

void for_each_sector(int max_nodes,
                     const std::function<void(const LiteralModel&, const Chain&, int)>& check) {
  for (int w = 0; w <= 6; ++w) {
    for (int d = 0; d <= 6; ++d) {
      const Chain chain({kLambda, w, d, kXi, kAlpha});
      for (int nodes = 1; nodes <= max_nodes; ++nodes) {
        SCOPED_TRACE(testing::Message() << "N " << nodes << ", w " << w << ", d " << d);
        const LiteralModel literal(nodes, w, d, kLambda, kXi, kAlpha);
        ASSERT_EQ(literal.dimension(), chain.boundary().dimension(nodes));
        if (literal.dimension() > 0) check(literal, chain, nodes);
      }
    }
  }
}

TEST(LiteralModel, SatisfiesTheOneBoundaryAlgebra) {
  for_each_sector(10, [](const LiteralModel& model, const Chain& chain, int nodes) {
    const int w = chain.sector().seam_width;
    const Matrix f = model.robin();
    std::vector<Matrix> e(nodes);
    for (int j = 1; j < nodes; ++j) e[j] = model.e(j);
    const auto expect_equal = [](const Matrix& a, const Matrix& b) {
      EXPECT_LT(distance(a, b), 1e-12);
    };
    expect_equal(f * f, model.fugacity(-w - 1) * f);
    for (int j = 1; j < nodes; ++j) {
      expect_equal(e[j] * e[j], 2 * std::cos(kLambda) * e[j]);
      for (int k = j + 2; k < nodes; ++k) expect_equal(e[j] * e[k], e[k] * e[j]);
      if (j == nodes - 1) return expect_equal(e[j] * f * e[j], model.fugacity(-w) * e[j]);
      expect_equal(e[j] * e[j + 1] * e[j], e[j]);
      expect_equal(e[j + 1] * e[j] * e[j + 1], e[j + 1]);
      expect_equal(e[j] * f, f * e[j]);
    }
  });
}

TEST(LinkKernel, EqualsTheLiteralHamiltonianAtEveryCut) {
  for_each_sector(10, [](const LiteralModel& model, const Chain& chain, int nodes) {
    const Matrix expected = model.hamiltonian();
    for (int cut = 0; cut < nodes; ++cut) {
      EXPECT_LT(distance(dense(hamiltonian_terms(chain, nodes), cut), expected), 1e-12)
          << "cut " << cut;
      const LinkLayout layout(chain.boundary().words(nodes), cut);
      const auto itself =
          cpu_backend().load(plan_for(VectorSide::kRight, hamiltonian_terms(chain, nodes), layout));
      EXPECT_LT(distance(flipped(dense(cpu_backend(), *itself, layout)), expected), 1e-12)
          << "untransposed, cut " << cut;
    }
    for (int i = 0; i < model.dimension(); ++i) {
      ASSERT_EQ(rank_word(kBinomials, model.word(i)), i);
      ASSERT_EQ(link_state(chain.boundary(), nodes, model.word(i)).pattern, model.notation(i));
    }
  });
}

TEST(LinkKernel, EqualsEachLiteralGeneratorAtEveryCut) {
  for_each_sector(7, [](const LiteralModel& model, const Chain& chain, int nodes) {
    for (int cut = 0; cut < nodes; ++cut) {
      EXPECT_LT(distance(dense(link_terms(chain, nodes, right_generator()), cut), model.robin()),
                1e-12);
      for (int j = 1; j < nodes; ++j)
        EXPECT_LT(distance(dense(link_terms(chain, nodes, bond_generator(j)), cut), model.e(j)),
                  1e-12);
    }
  });
}

TEST(LinkKernel, EqualsAnyWeightedSumOfLiteralGeneratorsAtEveryCut) {
  for_each_sector(8, [](const LiteralModel& model, const Chain& chain, int nodes) {
    OperatorSum sum = 0.3 * right_generator() + 0.4 * right_generator();
    Matrix expected = 0.7 * model.robin();
    for (int j = 1; j < nodes; ++j) {
      const double weight = std::array{0.0, 1.5, -0.25, 1.5, 2.0}[(j + nodes) % 5];
      sum = std::move(sum) + weight * bond_generator(j);
      expected = expected + weight * model.e(j);
    }
    const LinkTerms terms = link_terms(chain, nodes, sum);
    for (int cut = 0; cut < nodes; ++cut) {
      EXPECT_LT(distance(dense(terms, cut), expected), 1e-12) << "cut " << cut;
      EXPECT_LT(step_discrepancy(cpu_backend(), terms, cut, VectorSide::kRight), 1e-12);
    }
  });
}

TEST(LinkKernel, MatchesTheReferenceMatrices) {
  for (const Json& line : reference("link_matrices")) {
    const Chain chain(sector_of(line));
    const LinkTerms terms = hamiltonian_terms(chain, line["N"]);
    const Matrix found = dense(terms, terms.nodes / 2);
    ASSERT_EQ(found.rows, std::ssize(line["H"]));
    const auto name = [&](int rank) {
      return link_state(chain.boundary(), terms.nodes, terms.word_at(kBinomials, rank)).pattern;
    };
    for (int state = 0; state < found.rows; ++state) {
      for (int image = 0; image < found.rows; ++image) {
        EXPECT_NEAR(found(image, state), line["H"].at(name(state)).value(name(image), 0.0), 1e-13);
      }
    }
  }
}

TEST(LinkKernel, GroundStateSumsAreOeisA005161) {
  int nodes = 2;
  for (const double expected : {2, 6, 33, 286, 4420, 109820, 4799134, 340879665}) {
    const Matrix h =
        dense(hamiltonian_terms(Chain({times_pi(1 / 3.0L), 0, 0, 0.0}), nodes), nodes / 2);
    EXPECT_NEAR(eigenvalues(h, Order::kAscending, false)[0].real(), -nodes, 1e-12);
    // −H has no negative entry, so powers of it give even the smallest component to full accuracy.
    Matrix ground(h.rows, 1);
    std::ranges::fill(ground.data, 1);
    for (int power = 0; power < 1000; ++power) ground = (-1.0 / nodes) * (h * ground);
    EXPECT_NEAR(std::accumulate(ground.data.begin(), ground.data.end(), 0.0) /
                    std::ranges::min(ground.data),
                expected, 1e-3);
    ++nodes;
  }
}

TEST(LinkKernel, GeneratorsSatisfyTheYangBaxterEquations) {
  const double u = 0.31;
  const double v = 0.57;
  for_each_sector(5, [&](const LiteralModel&, const Chain& chain, int nodes) {
    if (nodes < 3) return;
    const auto weight = [](Real value) { return static_cast<double>(value); };
    const Matrix f = dense(link_terms(chain, nodes, right_generator()), 2);
    const Matrix one = identity(f.rows);
    const auto x = [&](int j, double t) {
      return weight(chain.s(kLambda - t)) * one +
             weight(chain.s(t)) * dense(link_terms(chain, nodes, bond_generator(j)), 2);
    };
    const auto k = [&](double t) {
      return weight(chain.right_edge().gamma(t)) * one + weight(chain.s(2 * t)) * f;
    };
    const int j = nodes - 1;
    EXPECT_LT(
        distance(x(j - 1, v) * x(j, u + v) * x(j - 1, u), x(j, u) * x(j - 1, u + v) * x(j, v)),
        1e-12);
    EXPECT_LT(
        distance(x(j, u - v) * k(u) * x(j, u + v) * k(v), k(v) * x(j, u + v) * k(u) * x(j, u - v)),
        1e-12);
  });
}

TEST(LinkKernel, IsRightOnEveryInstructionSet) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (const Check& check : selftest(cpu_backend())) {
      EXPECT_TRUE(check.passed()) << hwy::TargetName(target) << ": " << check.name;
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace robin::test
