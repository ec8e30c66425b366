// The solvers on operators that are no physics at all.
#include "solver/arnoldi.hpp"
#include "solver/dense.hpp"
#include "solver/filter.hpp"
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
  void step(Step step, Vector x, Vector z, Vector y) override { step_in<double>(step, x, z, y); }
  template <class T>
  void step_in(Step step, Vector x, Vector z, Vector y) const {
    const T* in = elements_of<T>(x);
    for (Index i = 0; i < x.size; ++i) {
      const double product = diagonal[i] * in[i] + above[i] * in[i + 1];
      elements_of<T>(y)[i] = static_cast<T>(step.a * product + step.b * in[i] +
                                            (step.c != 0 ? step.c * elements_of<T>(z)[i] : 0));
    }
  }
  Eigenvalues lowest(int levels, std::optional<Interval> guess = {}) {
    const Index size = std::ssize(diagonal);
    const Storage room =
        cpu_backend().allocate(size, static_cast<int>(arnoldi_room(size, levels).best));
    Problem problem = problem_for({levels}, cpu_backend(), *this, room.vectors);
    problem.prior = {symmetric ? SpectrumKind::kSymmetric : SpectrumKind::kReal,
                     Interval{-0.01, bands.empty() ? 1.01 : bands.back().high}, bands, guess};
    problem.floats = floats;
    return arnoldi(problem).found;
  }

  std::vector<double> diagonal;
  std::vector<double> above;
  std::vector<Interval> bands;
  std::optional<Floats> floats;
  bool symmetric = false;
};

/// Serves `doubles` as its operator in floats, and may be made to differ from it.
class InFloats : public Bidiagonal {
 public:
  explicit InFloats(Bidiagonal& doubles) : Bidiagonal(doubles) {
    doubles.floats = {backend_.get(), this};
  }
  void step(Step step, Vector x, Vector z, Vector y) override { step_in<float>(step, x, z, y); }

 private:
  std::unique_ptr<Backend> backend_ = cpu_backend().in_floats();
};

TEST(Floats, GiveWayToDoublesWhenTheyMislead) {
  const std::vector<std::function<void(Bidiagonal&)>> faults{
      [](Bidiagonal& op) { std::swap(op.diagonal[0], op.diagonal[1]); },
      [](Bidiagonal& op) { op.diagonal[7] = 1e30; },
      [](Bidiagonal& op) { std::ranges::fill(op.above, 0.05); }};
  for (const auto& fault : faults) {
    for (const int levels : {1, 4}) {
      Bidiagonal op(500);
      op.symmetric = levels > 1;
      InFloats floats(op);
      fault(floats);
      const Eigenvalues found = op.lowest(levels);
      EXPECT_LT(largest_difference(converged_values(found), std::span(op.diagonal).first(levels)),
                1e-12);
    }
  }
}

TEST(Arnoldi, DoesNotPassOffALevelBeyondItsBoundsAsALowOne) {
  int doubted = 0;
  for (const double cut : {0.10, 0.12, 0.14, 0.16}) {  // for degrees of both parities
    Bidiagonal op(500);
    op.diagonal.back() = 1.2;
    const Storage room = cpu_backend().allocate(500, 24);
    Problem problem = problem_for({4}, cpu_backend(), op, room.vectors);
    problem.prior = {SpectrumKind::kReal, Interval{-0.01, 1.01}, {}, Interval{0, cut}};
    const Solution solution = arnoldi(problem);
    doubted += solution.is_incomplete ? 1 : 0;
    if (solution.is_incomplete) continue;
    EXPECT_LT(largest_difference(converged_values(solution.found), std::span(op.diagonal).first(4)),
              1e-12);
  }
  EXPECT_GT(doubted, 0);
}

TEST(Floats, PartPairsThatTheyCannotResolve) {
  for (const double split : {0.0, 1e-10, 1e-8, 1e-6, 1e-4}) {
    for (const int levels : {1, 2, 3, 4}) {
      for (const int first : {0, 2}) {
        Bidiagonal op(500);
        op.symmetric = levels > 1;
        op.diagonal[first + 1] = op.diagonal[first] + split;
        const InFloats floats(op);
        const Eigenvalues found = op.lowest(levels);
        ASSERT_TRUE(found.converged()) << split << " " << levels << " " << first;
        for (int j = 0; j < levels; ++j) {
          EXPECT_NEAR(found.levels[j].real(), op.diagonal[j], found.levels[j].error + 1e-15)
              << split << " " << levels << " " << first;
        }
      }
    }
  }
}

TEST(Filter, TheQuotientGivesTheSameProductFromTheResidual) {
  Bidiagonal op(50);
  const Storage storage = cpu_backend().allocate(50, 2);
  for (const int degree : {1, 2, 7, 8, 150}) {
    const Filter filter{{0.3, 1.1}, degree};
    const double theta = 0.3 - 2.0 / degree / degree;
    for (int i = 0; i < 50; ++i) storage.vectors[0].data[i] = op.diagonal[i] - theta;
    if (degree == 150) std::fill_n(storage.vectors[0].data, 5, 0);  // far below the cut
    filter.apply_quotient(op, theta, storage.vectors[0], storage.vectors[1], cpu_backend(), [] {});
    for (int i = 5; i < 50; ++i) {
      const double chebyshev = std::cos(degree * std::acos(1 - (op.diagonal[i] - 0.3) / 0.4));
      EXPECT_NEAR(filter.value_at(theta) + storage.vectors[0].data[i], chebyshev, 1e-10) << degree;
    }
  }
}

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
      EXPECT_NEAR(found.levels[j].real(), op.diagonal[j], std::min(1e-7, found.levels[j].error));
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
  const auto pairs = eigenpairs(a, Order::kAscending, false);
  const auto &v = pairs[0].vector, &w = pairs[1].vector;
  EXPECT_NEAR(std::abs(v[0] * w[1] - w[0] * v[1]), 1, 1e-12);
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
