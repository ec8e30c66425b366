// The solvers on operators that are no physics at all.
#include "solver/arnoldi.hpp"
#include "solver/dense.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/literal_model.hpp"

namespace robin::test {
namespace {

/// Upper bidiagonal, so its eigenvalues are its diagonal. On the CPU back end.
class Bidiagonal : public Operator {
 public:
  explicit Bidiagonal(int size) : diagonal(size), above(size) {
    for (int i = 0; i < size; ++i) diagonal[i] = std::sqrt(i / (size - 1.0));
  }
  void step(Step step, Vector x, Vector z, Vector y) override {
    for (Index i = 0; i < x.size; ++i) {
      const double product = diagonal[i] * x.data[i] + above[i] * x.data[i + 1];
      y.data[i] = step.a * product + step.b * x.data[i] + (step.c != 0 ? step.c * z.data[i] : 0);
    }
  }
  Eigenvalues lowest(int levels, std::optional<Interval> guess = {}) {
    Problem problem = problem_for({levels}, cpu_backend(), *this, std::ssize(diagonal));
    problem.bounds = {-0.01, 1.01};
    problem.guess = guess;
    problem.bands = bands;
    if (!bands.empty()) problem.bounds->high = bands.back().high;
    problem.vectors = static_cast<int>(arnoldi_room(problem.dimension, levels).best);
    return arnoldi(problem);
  }

  std::vector<double> diagonal;
  std::vector<double> above;
  std::vector<Interval> bands;
};

TEST(Arnoldi, RecoversFromAnyGuess) {
  Bidiagonal op(500);
  for (const Interval guess : {Interval{-9, -8}, {0, 0.01}, {0.5, 0.6}, {0, 5}, {0.1, 0.1}}) {
    for (const int levels : {1, 6}) {
      EXPECT_LT(largest_difference(converged_values(op.lowest(levels, guess)),
                                   std::span(op.diagonal).first(levels)),
                1e-12);
    }
  }
}

TEST(Arnoldi, TakesFewStepsHoweverFarItsBandsLieApart) {
  for (const double distance : {1e2, 1e5, 1e8}) {
    Bidiagonal op(600);
    for (int i = 200; i < 600; ++i) op.diagonal[i] += distance * (i < 400 ? 1 : 3);
    op.bands = {{-0.01, 1.01}, {distance, distance + 1.01}, {3 * distance, 3 * distance + 1.01}};
    for (const int levels : {1, 4}) {
      const Eigenvalues found = op.lowest(levels);
      EXPECT_LT(largest_difference(converged_values(found), std::span(op.diagonal).first(levels)),
                1e-12 + 1e-14 * distance);
      EXPECT_LT(found.steps, 2000);
    }
  }
}

TEST(Arnoldi, FindsEveryCopyOfAFourfoldLevel) {
  Bidiagonal op(500);
  std::fill_n(op.diagonal.begin() + 1, 4, op.diagonal[2]);
  EXPECT_LT(largest_difference(converged_values(op.lowest(7)), std::span(op.diagonal).first(7)),
            1e-12);
}

TEST(Arnoldi, OwnsUpToAJordanBlock) {
  Bidiagonal op(500);
  op.diagonal[2] = op.diagonal[1];
  op.above[1] = 0.01;
  for (const int levels : {2, 4}) {
    const Eigenvalues found = op.lowest(levels);
    EXPECT_TRUE(found.ill_conditioned);
    for (int j = 0; j < levels; ++j)
      EXPECT_NEAR(found.levels[j].value, op.diagonal[j], std::min(1e-7, found.levels[j].error));
  }
}

TEST(Arnoldi, NeverCallsAnOperatorThatIsNotLinearConverged) {
  struct Noisy : Bidiagonal {
    using Bidiagonal::Bidiagonal;
    void step(Step step, Vector x, Vector z, Vector y) override {
      Bidiagonal::step(step, x, z, y);
      y.data[0] += 1e-5 * Noise{}(++calls);
    }
    Index calls = 0;
  } op(200);
  EXPECT_FALSE(op.lowest(1).converged());
  EXPECT_LT(op.calls, 50'000);
}

TEST(Dense, ARepeatedLevelThatRoundsToAPairKeepsTwoVectors) {
  Matrix a = identity(2);
  a(0, 1) = 1e-15;
  a(1, 0) = -1e-15;
  const Matrix v = eigen_system(a, Order::kAscending, false).vectors;
  EXPECT_NEAR(std::abs(v(0, 0) * v(1, 1) - v(0, 1) * v(1, 0)), 1, 1e-12);
}

TEST(Schur, IsOrderedAndStillASimilarity) {
  for (int size = 1; size <= 14; ++size) {
    Matrix a(size, size);
    for (int i = 0; i < size * size; ++i) a.data[i] = Noise{static_cast<std::uint64_t>(size)}(i);
    for (const Order order : {Order::kAscending, Order::kFallingModulus}) {
      const SchurForm schur = ordered_schur(a, order, false);
      EXPECT_LT(distance(a * schur.q, schur.q * schur.t), 1e-13);
      for (int i = 1; i < size; ++i)
        EXPECT_GE(priority(order, schur.values[i - 1]), priority(order, schur.values[i]));
    }
  }
}

}  // namespace
}  // namespace robin::test
