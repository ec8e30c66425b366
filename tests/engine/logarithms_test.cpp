// Virasoro modes, singular vectors and the couplings of Jordan cells.
#include <numeric>

#include "conformal/coupling_limit.hpp"
#include "model/energies.hpp"
#include "model/logarithmic_pair.hpp"
#include "robin/robin.hpp"
#include "tests/accuracy/survey.hpp"
#include "tests/support/helpers.hpp"
#include "tests/support/literal_model.hpp"

namespace robin::test {
namespace {

Matrix by_products(const MatrixJob& job, bool transposed) {
  LinkOperator op(job);
  const auto size = static_cast<int>(op.dimension());
  Matrix matrix = identity(size);
  for (int j = 0; j < size; ++j) {
    const std::span<double> column(&matrix(0, j), size);
    transposed ? op.apply_transposed(column, column) : op.apply(column, column);
  }
  return transposed ? flipped(matrix) : matrix;
}

Matrix by_entries(const MatrixJob& job) {
  const auto size = static_cast<int>(*count_states(job.sector, job.nodes));
  Matrix matrix(size, size);
  for_each_entry(job, [&](Index row, Index column, double value) {
    matrix(static_cast<int>(row), static_cast<int>(column)) = value;
  });
  return matrix;
}

TEST(VirasoroModes, AreThoseOfLiteralDiagrams) {
  const auto bulk = static_cast<double>(bulk_energy(1.1));
  for (const auto& [sector, model] :
       {std::pair{fused(1.1, 2, 1), LiteralModel::without_links(7, 2, 1, 1.1, 0)},
        {Sector{1.1, 1, 1, 0.3, 0.8}, LiteralModel(7, 1, 1, 1.1, 0.3, 0.8)}}) {
    for (const int n : {-6, -2, 1, 3}) {
      const MatrixJob job{.sector = sector, .nodes = 7, .kind = MatrixJob::kVirasoro, .mode = n};
      const Matrix expected = model.virasoro(n, bulk);
      EXPECT_LT(distance(by_entries(job), expected), 1e-13);
      for (const bool transposed : {false, true})
        EXPECT_LT(distance(by_products(job, transposed), expected), 1e-12);
    }
  }
}

TEST(VirasoroModes, GiveTheWeightOfTheLowestState) {
  constexpr int kNodes = 14;
  const Sector sector = kac(times_pi(0.5L), 0, 4);  // Δ(1, 5) = 1 in LM(1,2)
  const Eigenbasis basis =
      *run(SpectrumJob{.sector = sector, .nodes = kNodes, .vectors = VectorSide::kBoth}).eigenbasis;
  const auto mean_of = [&](std::initializer_list<int> modes) {
    std::vector<double> x = basis.right;
    for (const int n : modes)
      LinkOperator({.sector = sector, .nodes = kNodes, .kind = MatrixJob::kVirasoro, .mode = n})
          .apply(x, x);
    return std::inner_product(x.begin(), x.end(), basis.left.begin(), 0.0);
  };
  EXPECT_NEAR(mean_of({0}), 1, 0.1);
  EXPECT_NEAR(mean_of({-1, 1}) - mean_of({1, -1}), 2, 0.3);  // [L₁, L₋₁] = 2L₀
}

TEST(LinkOperators, GiveTheTransferMatrixOfLiteralFaces) {
  const Json line = reference("transfer")[3];
  const MatrixJob job{.sector = sector_of(line),
                      .nodes = line["N"],
                      .kind = MatrixJob::kTransfer,
                      .u = times_pi(line["u"].get<double>())};
  const Matrix transfer = by_products(job, false);
  EXPECT_LT(distance(transfer, by_products(job, true)), 1e-12);
  const Matrix h = by_entries({job.sector, job.nodes});
  EXPECT_LT(distance(transfer * h, h * transfer), 1e-11);
  Matrix power = transfer;
  for (int k = 1; k <= 3; ++k, power = power * transfer) {
    double trace = 0;
    for (int i = 0; i < power.rows; ++i)
      trace += power(i, i) - std::pow(line["eigenvalues"][i].get<double>(), k);
    EXPECT_NEAR(trace, 0, 1e-10);
  }
  EXPECT_THAT(thrown<InvalidInput>([&] { run(job); }), HasSubstr("not sparse"));
}

MinimalModel model_named(const std::string& text) { return {text[0] - '0', text[2] - '0'}; }

double value_of(const std::string& fraction) {
  const std::size_t bar = fraction.find('/');
  return std::stod(fraction) / (bar == std::string::npos ? 1 : std::stod(fraction.substr(bar + 1)));
}

TEST(Couplings, MatchTheReference) {
  for (const Json& line : reference("couplings")) {
    SCOPED_TRACE(line.dump());
    const MinimalModel model = model_named(line["model"]);
    const auto singular_vector = LogarithmicPair(model, line["s"]).singular_vector();
    EXPECT_EQ(singular_vector.size(), line["A"].size());
    for (const auto& [parts, factor] : line["A"].items())
      EXPECT_NEAR(singular_vector.at(Json::parse("[" + parts + "]").get<Monomial>()),
                  value_of(factor), 1e-15);

    const CouplingResult result = run(CouplingJob{model.lambda(), line["s"], kSanitized ? 9 : 13});
    EXPECT_EQ(result.lower_s, line["lower_s"]);
    EXPECT_EQ(line["exact"].get<std::string>(), result.exact.value().text());
    EXPECT_NEAR(result.predicted, value_of(line["exact"]), 1e-13);
    int compared = 0;
    for (const CouplingSize& size : result.sizes) {
      const std::string nodes = std::to_string(size.nodes);
      if (!line["sizes"].contains(nodes)) continue;
      ++compared;
      EXPECT_NEAR(size.beta.value, line["sizes"][nodes].get<double>(), 1e-9);
      EXPECT_LT(size.beta.error, 1e-9);
    }
    EXPECT_EQ(compared, kSanitized ? 1 : 3);
  }
}

/// ⟨A†A⟩ for a fixed A in the Verma module of Δ(1, s₀) at this g, over Δ(1, s) − Δ(1, s₀) − n.
Real norm_over_detuning(const LogarithmicPair& pair, Real g) {
  const Real lower = kac_weight(g, 1, pair.lower_s());
  const VermaModule<Real> verma(central_charge(g), lower);
  Real norm = 0;
  for (const auto& [monomial, factor] : pair.singular_vector()) {
    std::map<Monomial, Real> state = pair.singular_vector();
    for (const int mode : monomial) {
      std::map<Monomial, Real> image;
      for (const auto& [from, own] : state) {
        for (const auto& [to, step] : verma.act(mode, from)) image[to] += own * step;
      }
      state = image;
    }
    norm += factor * state[{}];
  }
  return norm / (kac_weight(g, 1, pair.upper_s()) - lower - pair.level());
}

TEST(Couplings, HaveTheExactValueOfTheirDefinition) {
  for (const auto& [p, p_prime, s] :
       {std::tuple{2, 3, 8}, {2, 5, 9}, {1, 3, 11}, {3, 4, 7}, {4, 7, 9}, {2, 3, 13}}) {
    const MinimalModel model(p, p_prime);
    const LogarithmicPair pair(model, s);
    const Real g = Bulk(model.lambda()).coupling();
    constexpr Real kStep = 1e-5;
    const Real limit =
        -(norm_over_detuning(pair, g + kStep) + norm_over_detuning(pair, g - kStep)) / 2;
    EXPECT_NEAR(limit / pair.predicted(), 1, 1e-5) << p << "," << p_prime << " " << s;
    EXPECT_NEAR(pair.exact().value().value() / pair.predicted(), 1, 1e-12);
  }
  EXPECT_EQ(LogarithmicPair({5, 59}, 61).exact(), std::nullopt);
}

TEST(Couplings, TendToTheirValueOnlyIfProductsAreProjected) {
  if (kSanitized) GTEST_SKIP() << "it takes sizes that would last a minute";
  const CouplingJob job{crossing_parameter(2, 5), 8, 19};
  const CouplingResult result = run(job);
  ASSERT_TRUE(result.resolved);
  EXPECT_NEAR(result.beta->value, 189.0 / 8, 3 * result.beta->error);
  std::vector<Sample> plain;
  plain.reserve(result.sizes.size());
  for (const CouplingSize& size : result.sizes)
    plain.push_back({size.nodes, size.beta.value, size.beta.error});
  EXPECT_GT(extrapolate_coupling(plain, job.lambda)->value, 189.0 / 8 + 3 * result.beta->error);
}

TEST(Couplings, HaveHonestLimits) {
  const auto limits =
      survey::couplings({{2, 3}, {3, 4}, {2, 5}}, {1, 9}, kSanitized ? 1 : 2, kSanitized ? 13 : 17)
          .limits;
  const survey::Summary summary(limits);
  EXPECT_EQ(summary.beyond_three, 0) << summary.worst.job;
  EXPECT_GE(summary.good, kSanitized ? 1 : 5);
}

TEST(Couplings, TwoSeedsAgreeWithinTheErrorsWhereALevelComesNearTheCell) {
  CouplingJob job{crossing_parameter(5, 6), 7, 14, {.hardware = Hardware::kCpu}};
  const Measurement one = run(job).sizes.back().beta;
  job.options.seed = 2;
  const Measurement other = run(job).sizes.back().beta;
  EXPECT_NEAR(one.value, other.value, one.error + other.error);
  EXPECT_LT(one.error, 1e-6);
}

TEST(Couplings, FindOutThatTheirValuesAreBetterThanStated) {
  std::vector<Sample> samples;
  for (int nodes = 4; nodes <= 28; nodes += 2)
    samples.push_back({nodes, 3 * std::exp(1 / (nodes + 1.0L) - 2.0L / nodes / nodes), 1e-9});
  const Limit smooth = extrapolate_coupling(samples, 1).value();
  for (Sample& sample : samples) sample.value += sample.noise * Noise{}(sample.nodes);
  const Limit noisy = extrapolate_coupling(samples, 1).value();
  EXPECT_NEAR(smooth.value, 3, smooth.error);
  EXPECT_NEAR(noisy.value, 3, noisy.error);
  EXPECT_LT(smooth.error, 0.8 * noisy.error);
}

TEST(Couplings, AreExtrapolatedFromWhereTheyKeepTheirSign) {
  std::vector<Sample> samples{{4, 0.3, 1e-13}};
  for (int nodes = 6; nodes <= 20; nodes += 2)
    samples.push_back({nodes, -700 * (1 - 2.0L / nodes), 1e-10});
  const Limit limit = extrapolate_coupling(samples, 1).value();
  EXPECT_TRUE(limit.resolved());
  EXPECT_NEAR(limit.value, -700, limit.error);
  EXPECT_FALSE(extrapolate_coupling(std::span(samples).first(5), 1));
}

}  // namespace
}  // namespace robin::test
