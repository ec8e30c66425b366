// A solve takes any sum of generators, and needs no hint.
#include "engine/link_solve.hpp"
#include "model/terms.hpp"
#include "solver/dense.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

Eigenvalues lowest_of(const LinkModel& model, int levels) {
  const Options options{.levels = levels};
  const SearchPlan plan = search_plan_for(model, options, {});
  const auto vectors = static_cast<int>(plan.room(plan.searches() - 1).best);
  return solve_on_link_states(model, {options, cpu_backend(), {}, vectors});
}

TEST(LinkModels, AnySumWithoutHintsHasTheLevelsOfItsDenseMatrix) {
  std::mt19937 random(33);
  for (const auto& [sector, nodes] :
       {std::pair{example(), 11}, {random_two_edges(random, 0.5), 8}}) {
    const Chain chain(sector);
    OperatorSum sum = chain.boundary().edge_terms();
    for (int j = 1; j < nodes; ++j)
      sum = sum + std::uniform_real_distribution(-1.5, -0.2)(random) * bond_generator(j);
    const LinkModel model{chain.boundary().generators(nodes), sum};
    const auto exact = eigenvalues(dense(weighted(model.basis, sum), 4), Order::kAscending, false);
    for (const Complex level : exact) EXPECT_LT(std::abs(level), model.bounds(0).range.high);
    for (const int levels : {1, 4}) {
      const Eigenvalues found = lowest_of(model, levels);
      ASSERT_TRUE(found.converged());
      for (int j = 0; j < levels; ++j) EXPECT_NEAR(found.levels[j].real(), exact[j].real(), 1e-10);
    }
  }
}

TEST(LinkModels, TheHintsOfASectorSaveStepsAndChangeNoLevel) {
  const Chain chain(example());
  const LinkModel model = link_model(chain, 16);
  const Eigenvalues hinted = lowest_of(model, 1);
  const Eigenvalues plain = lowest_of({model.basis, model.hamiltonian}, 1);
  EXPECT_NEAR(plain.levels[0].real(), hinted.levels[0].real(),
              plain.levels[0].error + hinted.levels[0].error);
  EXPECT_LT(hinted.steps, plain.steps);
}

}  // namespace
}  // namespace robin::test
