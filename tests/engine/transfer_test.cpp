#include "engine/transfer.hpp"

#include "model/terms.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/literal_model.hpp"

namespace robin::test {
namespace {

TEST(Transfer, MatchesTheReference) {
  for (const Json& line : reference("transfer")) {
    const Chain chain(sector_of(line));
    const double u = times_pi(line["u"].get<double>());
    const std::vector<double> expected = line["eigenvalues"];
    const auto found = in_paper_normalisation(
        transfer_eigenvalues(chain, line["N"], u, {999}, cpu_backend()), chain, u);
    EXPECT_LT(largest_difference(converged_values(found), expected), 1e-12 * std::abs(expected[0]))
        << line;
  }
}

TEST(Transfer, IsACommutingCrossingSymmetricFamilyThatGeneratesH) {
  for (const Sector& sector :
       {example(), Sector{0.9, 0, 0, 0.3, 1.1}, Sector{2.4, 2, 3, -0.4, 0.9}}) {
    for (const int nodes : {6, 7}) {
      const Chain chain(sector);
      const auto d = [&](double u) {
        TransferOperator op(chain, nodes, u, cpu_backend());
        return dense(cpu_backend(), op, op.layout());
      };
      const Matrix at_u = d(0.21);
      const Matrix at_v = d(0.55);
      const double scale = std::max(1.0, distance(at_u, 0 * at_u));
      EXPECT_LT(distance(at_u * at_v, at_v * at_u), 1e-12 * scale * distance(at_v, 0 * at_v));
      EXPECT_LT(distance(d(sector.lambda - 0.21), at_u), 1e-12 * scale);
      EXPECT_LT(distance(d(0), identity(at_u.rows)), 1e-13);

      // D′(0) = −(2/sin λ) (H + a constant).
      const double step = 1e-6;
      const Matrix slope = (-std::sin(sector.lambda) / (4 * step)) * (d(step) + -1 * d(-step));
      const Matrix h = dense(balanced(hamiltonian_terms(chain, nodes), chain), 3);
      EXPECT_LT(distance(slope, h + (slope(0, 0) - h(0, 0)) * identity(h.rows)), 1e-7);
    }
  }
}

TEST(Transfer, IterationAgreesWithTheDenseSolve) {
  const auto leading = [](int levels) {
    return converged_values(
        transfer_eigenvalues(Chain(example()), 10, 0.56, {levels}, cpu_backend()));
  };
  const std::vector<double> all = leading(210);
  EXPECT_LT(largest_difference(leading(4), std::span(all).first(4)), 1e-11 * std::abs(all[0]));
}

TEST(Transfer, GivesTheWeightsEvenWhereItsNormalisationVanishes) {
  for (const std::string u : {"0.18pi", "0.3pi"}) {
    const Json sequences =
        cli_json("transfer --lambda 0.6pi --w 3 --d 1 --N 2:14:2 --u " + u)["sequences"];
    const Json& level = sequences[0]["levels"][0];
    EXPECT_NEAR(level["weight"], -0.125, 3 * level["error"].get<double>());
    EXPECT_LT(level["error"], 1e-3);
  }
}

TEST(Transfer, NamesItsZerosAndKeepsItsDefaultOffThem) {
  const Json moved = cli_json("transfer --model 1,4 --N 2:12:2");
  EXPECT_DOUBLE_EQ(moved["parameters"]["u"], times_pi(3 / 16.0L));
  const Json& sequence = moved["sequences"][0];
  EXPECT_NEAR(sequence["levels"][0]["weight"], sequence["predicted"],
              3 * sequence["levels"][0]["error"].get<double>());
  for (const std::string job : {"--u 0.5pi --N 2:12:2", "--u 0.1pi --N 6"}) {
    const Outcome outcome = cli("transfer --lambda 0.6pi " + job);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("D(u) vanishes"));
  }
  EXPECT_THAT(cli("transfer --lambda 0.6pi --u 0.49999pi --N 6").err, HasSubstr("move --u"));
}

}  // namespace
}  // namespace robin::test
