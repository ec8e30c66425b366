// Schur forms of large matrices, and the solve of a whole matrix through one.
#include "solver/dense.hpp"

#include "solver/arnoldi.hpp"
#include "solver/eigen_view.hpp"
#include "solver/francis.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

Matrix with_entries(int size, const std::function<double(int, int)>& entry) {
  Matrix a(size, size);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) a(i, j) = entry(i, j);
  }
  return a;
}

void expect_schur_form(const Matrix& a, const SchurForm& form) {
  const auto q = view(form.q);
  const double scale = 1e-13 * (1 + view(a).norm());
  EXPECT_LT((view(a).lazyProduct(q) - q.lazyProduct(view(form.t))).norm(), scale);
  EXPECT_LT((q.transpose().lazyProduct(q) - Dense::Identity(a.rows, a.rows)).norm(), 1e-12);
  for (int j = 0; j < a.rows; ++j) {
    EXPECT_FALSE(form.splits_pair(j) && form.splits_pair(j + 1));
    for (int i = j + 2; i < a.rows; ++i) ASSERT_EQ(form.t(i, j), 0);
  }
}

TEST(Francis, ReducesHessenbergMatricesOfEveryKind) {
  for (const int size : {1, 2, 3, 4, 33, 34, 35, 36, 101}) {
    const auto noise = [&](int i, int j) { return i <= j + 1 ? Noise{3}(i * size + j) : 0; };
    const std::vector<std::function<double(int, int)>> kinds{
        noise,
        [](int, int) { return 0; },
        [&](int i, int j) {
          return i == (j + 1) % size ? 1 : 0;
        },  // on which the usual shifts stall
        [](int i, int j) { return std::abs(i - j) == 1 ? 1 : 0; },
        [&](int i, int j) { return i == j + 1 && i % 3 == 0 ? 0 : noise(i, j); },
        [&](int i, int j) { return noise(i, j) * std::pow(0.8, i + j); }};
    for (const auto& kind : kinds) {
      const Matrix a = with_entries(size, kind);
      SchurForm form{with_entries(size, [](int i, int j) { return i == j ? 1 : 0; }), a, {}};
      ASSERT_TRUE(reduce_hessenberg(form.t, form.q)) << size;
      expect_schur_form(a, form);
    }
  }
}

TEST(SchurForms, AreSortedAsFarAsAskedFor) {
  const Matrix a = with_entries(70, [](int i, int j) { return Noise{4}(70 * i + j); });
  const std::vector<Complex> expected = eigenvalues(a, Order::kAscending, false);
  for (const int count : {1, 20, 70}) {
    SchurForm form = real_schur(a);
    sort_schur_form(form, Order::kAscending, count);
    expect_schur_form(a, form);
    for (int i = 0; i < count; ++i) EXPECT_NEAR(form.values[i].real(), expected[i].real(), 1e-11);
  }
}

// Level 1 is coupled to the last, which only the whole matrix shows.
TEST(WholeMatrices, ShowHowObliqueTheUnwantedLevelsAre) {
  constexpr int kSize = 80;
  constexpr double kCondition = 1e3;
  class Coupled : public Operator {
    void step(Step step, Vector x, Vector z, Vector y) override {
      for (int i = 0; i < kSize; ++i) {
        const double product =
            i * x.data[i] + (i == 1 ? kCondition * (kSize - 2) * x.data[kSize - 1] : 0);
        y.data[i] = step.a * product + step.b * x.data[i] + (step.c != 0 ? step.c * z.data[i] : 0);
      }
    }
  } op;
  const Storage room = cpu_backend().allocate(kSize, kSize + 2);
  Problem problem = problem_for({10}, cpu_backend(), op, room.vectors);
  problem.prior.bounds = {0, kSize};
  const std::vector<Eigenvalue> levels = arnoldi(problem).found.levels;
  EXPECT_NEAR(levels[1].error / levels[0].error, kCondition, 1);
  EXPECT_NEAR(levels[2].error / levels[0].error, 1, 1e-3);
}

// With most levels wanted, the whole matrix is taken as it is.
TEST(WholeMatrices, GiveTheSameLevelsCellsAndErrorsWhenReduced) {
  const Sector two_edges{.lambda = times_pi(0.5L), .left = LeftEdge{.beta12 = 5}};
  for (const auto& [sector, nodes] : {std::pair{example(), 10},
                                      {{times_pi(1 / 3.0L), 1, 1}, 9},
                                      {{times_pi(0.5L)}, 9},
                                      {{times_pi(0.9L), 2, 0, 1.0, 0.4}, 10},
                                      {two_edges, 7}}) {
    const Chain chain(sector);
    const auto size = static_cast<int>(*chain.boundary().dimension(nodes));
    const auto levels_up_to = [&, nodes = nodes](int count) {
      return solve(chain, nodes, {count}, cpu_backend(), {.wants_structure = true}).levels;
    };
    const auto all = levels_up_to(size);
    const auto some = levels_up_to(size / 3);
    for (std::size_t j = 0; j < some.size(); ++j) {
      EXPECT_LE(std::abs(some[j].value - all[j].value), some[j].error + all[j].error)
          << nodes << " " << j;
      EXPECT_EQ(some[j].repetition.has_value(), all[j].repetition.has_value());
      if (some[j].repetition) {
        EXPECT_EQ(some[j].repetition->multiplicity, all[j].repetition->multiplicity);
        EXPECT_EQ(some[j].repetition->eigenvectors, all[j].repetition->eigenvectors);
      } else {
        EXPECT_NEAR(std::log10(some[j].error / all[j].error), 0, 1) << nodes << " " << j;
      }
    }
  }
}

}  // namespace
}  // namespace robin::test
