#include "model/energies.hpp"

#include "model/kac.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

void expect_near(Real found, Real expected, double allowed) {
  EXPECT_NEAR(static_cast<double>(found - expected), 0, allowed)
      << found << " against " << expected;
}

TEST(Energies, MatchTheReference) {
  for (const Json& line : reference("energies")) {
    SCOPED_TRACE(line.dump());
    const Chain chain(sector_of(line));
    const auto expect = [&](Real found, const char* key) {
      const double expected = line[key];
      expect_near(found, expected, 1e-13 * std::max(1.0, expected * expected));
    };
    const ExactEnergies energies = exact_energies(chain);
    expect(energies.bulk, "bulk");
    expect(energies.kac, "kac");
    expect(energies.robin[0], "robin");
    expect(chain.boundary().predict(Parity::kEven).weight, "weight_even_N");
    expect(chain.boundary().predict(Parity::kOdd).weight, "weight_odd_N");
    if (!line.contains("log_kappa_kac")) continue;
    const LogKappa kappa = log_kappa(chain, times_pi(line["u"].get<double>()));
    expect(kappa.bulk, "log_kappa_bulk");
    expect(kappa.kac, "log_kappa_kac");
    expect(kappa.robin, "log_kappa_robin");
  }
}

TEST(Energies, ReachTheirClosedForms) {
  expect_near(exact_energies(Chain({times_pi(0.5L)})).bulk, -2 / kPi, 1e-15);
  const ExactEnergies stochastic = exact_energies(Chain({times_pi(1 / 3.0L), 0, 0, 0.0}));
  expect_near(stochastic.bulk, -1, 1e-15);
  expect_near(stochastic.boundary(), 0, 1e-15);
}

TEST(Energies, HoldAtTheEndsOfTheRangeAndBesideASingularity) {
  // As λ → 0, the Heisenberg chain's values; as λ → π, the bulk energy vanishes as (π − λ)².
  const ExactEnergies heisenberg = exact_energies(Chain({1e-7, 0, 0, 1.0, 0.5}));
  expect_near(heisenberg.bulk, -2 * std::log(2.0L), 1e-13);
  expect_near(heisenberg.kac, kPi / 2 - std::log(2.0L), 1e-13);
  const Chain high({static_cast<double>(kPi - 1e-6L), 0, 0, 1.0, 0.5});
  expect_near(exact_energies(high).bulk, 0, 1e-11);
  // Just above x₁ = 0 an edge state has the energy −sin λ cot x₁; just below, the site is
  // frozen empty at no cost, and the rest of the chain is the same.
  const auto robin = [](double x1) {
    return exact_energies(Chain({1.0, 0, 0, x1 - 1, 2.0})).robin[0];
  };
  const double x1 = 0x1p-22;
  expect_near(robin(x1) + std::sin(1.0L) / std::tan(Real{x1}), robin(-x1), 1e-5);
}

TEST(FreeEnergies, SatisfyTheirInversionAndCrossingRelations) {
  std::mt19937 random(5);
  for (int trial = 0; trial < 25; ++trial) {
    const Chain chain(random_sector(random));
    if (is_dense_polymers(chain)) continue;
    const Real l = chain.lambda();
    const Real room =
        std::min({l / 2, kPi - l, mod_pi(chain.right_edge().x1()), mod_pi(-chain.right_edge().x1()),
                  mod_pi(chain.right_edge().x2()), mod_pi(-chain.right_edge().x2())});
    const Real u = room / 3;  // so that u + λ stays where the integrals converge
    const LogKappa here = log_kappa(chain, u);
    const LogKappa there = log_kappa(chain, u + l);
    const auto log_abs = [](Real x) { return std::log(std::abs(x)); };
    const auto s = [&](Real x) { return chain.s(x); };
    expect_near(here.bulk + there.bulk, log_abs(s(l + u) * s(l - u)), 1e-13);
    expect_near(here.kac + there.kac,
                log_abs(s(2 * l + 2 * u) * s(2 * l - 2 * u) /
                        (s(2 * l) * s(2 * l) * s(l + 2 * u) * s(l - 2 * u))),
                1e-12);
    expect_near(here.robin + there.robin,
                log_abs(chain.right_edge().gamma(u) * chain.right_edge().gamma(-u) /
                        chain.right_edge().gamma(0) / chain.right_edge().gamma(0)),
                1e-13);
    expect_near(log_kappa(chain, l - u).kac, here.kac, 1e-13);
  }
}

}  // namespace
}  // namespace robin::test
