// A solve takes any sum of generators, and needs no hint.
#include "engine/link_solve.hpp"
#include "model/terms.hpp"
#include "solver/dense.hpp"
#include "tests/support/helpers.hpp"
#include "vectors/eigenvectors.hpp"

namespace robin::test {
namespace {

Eigenvalues lowest_of(const LinkModel& model, int levels, const SolveRequest& request = {}) {
  const Options options{.levels = levels};
  const SearchPlan plan = search_plan_for(model, options, request);
  const auto vectors = static_cast<int>(plan.room(plan.searches() - 1).best);
  return solve_on_link_states(model, {options, cpu_backend(), request, vectors});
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

TEST(LinkModels, AMeasurementFindsACopyOfTheGroundStateThatNoHintForetold) {
  OwnCouplings cut_in_two{.bonds = std::vector(17, 1.0)};
  cut_in_two.bonds[9] = 0;
  const Chain chain(kac(times_pi(0.75L), 0, 0), 18, cut_in_two);
  LinkModel model = link_model(chain, 18);
  model.hints.has_crowded_ground_state = false;
  std::size_t copies = 0;
  const SolveRequest request{.side = VectorSide::kBoth, .on_pair = [&](const PairedVectors& pair) {
                               copies = pair.copies_of(0).size();
                             }};
  ASSERT_TRUE(search_plan_for(model, {}, request).screens_next_level());
  EXPECT_TRUE(lowest_of(model, 1, request).converged());
  EXPECT_EQ(copies, 2U);
}

}  // namespace
}  // namespace robin::test
