// The Bethe ansatz as a guide: that it is right, that it saves steps, and that it decides nothing.
#include "engine/guide.hpp"

#include "engine/matrix_engine.hpp"
#include "engine/operators.hpp"
#include "model/terms.hpp"
#include "solver/lanczos.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

TEST(Guides, BringAGroundStateNearTheFewestStepsOfAnyKrylovMethod) {
  // By Arnoldi's method with no restart, to a residual of 1e-12 at N = 20.
  const std::vector<std::pair<Sector, int>> fewest{
      {example(), 99}, {{times_pi(0.3L)}, 75}, {{times_pi(0.75L), 4}, 126}};
  for (const auto& [sector, steps] : fewest) {
    const Eigenvalues link = solve_on_cpu(sector, 20);
    const Eigenvalues spin = solve_on_cpu(sector, 20, {1, Engine::kSpin});
    const Eigenvalue exact = solve_on_cpu(sector, 20, {1, Engine::kBethe}).levels[0];
    EXPECT_LT(link.steps, 1.45 * steps);
    EXPECT_LT(spin.steps - spin.float_steps, 20);
    for (const Eigenvalue& level : {link.levels[0], spin.levels[0]})
      EXPECT_NEAR(level.real(), exact.real(), level.error + exact.error);
  }
}

TEST(Guides, LeaveAProgressThatRisesInSmallSteps) {
  for (const Engine engine : {Engine::kLink, Engine::kSpin}) {
    std::vector<double> done{0};
    solve_on_cpu(example(), 18,
                 {.engine = engine, .progress = [&](double now) { done.push_back(now); }});
    EXPECT_TRUE(std::ranges::is_sorted(done));
    EXPECT_GT(std::set(done.begin(), done.end()).size(), 15U);
    EXPECT_GT(done.back(), 0.9);
  }
}

// Here the low levels stand so oblique that a small residual can hide a larger error.
TEST(Guides, LeaveErrorsThatHoldAtLargeLambda) {
  std::mt19937 random(24);
  for (int i = 0; i < (kSanitized ? 4 : 60); ++i) {
    Sector sector = random_sector(random);
    sector.lambda = times_pi(0.72L + 0.004L * i);
    sector.seam_width = i % 3;
    sector.defects = i % 2;
    const Eigenvalue link = solve_on_cpu(sector, 16).levels[0];
    // The rounding of the spin form can exceed the error under test.
    const Eigenvalue bethe = solve_on_cpu(sector, 16, {.engine = Engine::kBethe}).levels[0];
    EXPECT_NEAR(link.real(), bethe.real(), link.error) << i;
  }
}

TEST(Guides, PutTheTopOfTheSpectrumJustAboveItsHighestLevel) {
  std::mt19937 random(23);
  int tightened = 0;
  for (int i = 0; i < 20; ++i) {
    Sector sector = random_sector(random);
    sector.seam_width = sector.defects = 0;
    const Chain chain(sector);
    SpinTerms terms = spin_terms(chain, 15);
    const Interval bounds = spectrum_bounds(terms).range;
    const double top = top_of_spectrum(chain, 15, bounds);
    if (top == bounds.high) continue;
    ++tightened;
    // Changing the sign of every other spin turns the swaps back, so this is −H.
    for (double* weight : {&terms.wall_energy, &terms.first_field, &terms.last_field})
      *weight = -*weight;
    const auto op = cpu_backend().load(spin_plan(terms, spin_layout(terms, cpu_backend())));
    const Storage room = cpu_backend().allocate(*chain.boundary().dimension(15), kLanczosVectors);
    Problem problem = problem_for({.tolerance = 1e-7}, cpu_backend(), *op, room.vectors);
    problem.prior.bounds = {-bounds.high, -bounds.low};
    EXPECT_NEAR((top + lanczos(problem, *op, false).levels[0].real()) / bounds.width(), 1e-4, 1e-5);
  }
  EXPECT_GT(tightened, 10);
}

TEST(Guides, ThatAreWrongChangeNoResult) {
  constexpr int kNodes = 16;
  const Chain chain(example());
  const Eigenvalue exact = solve_on_cpu(example(), kNodes, {1, Engine::kBethe}).levels[0];
  const std::vector<std::function<void(Guide&)>> faults{
      [](Guide& guide) { guide.lowest.erase(guide.lowest.begin()); },  // misses the ground state
      [](Guide& guide) { guide.lowest.erase(guide.lowest.begin() + 1); },  // misses the next level
      [](Guide& guide) { guide.lowest.insert(guide.lowest.begin(), guide.lowest[0] - 0.3); },
      [](Guide& guide) {
        guide.lowest.insert(guide.lowest.begin(), {guide.lowest[0] - 0.6, guide.lowest[0] - 0.3});
      },
      [](Guide& guide) { guide.rest.low += 1; },
      [](Guide& guide) { guide.rest.high -= 1; },
      [](Guide& guide) { guide.rest.high = 0; }};
  const LinkTerms link = balanced(hamiltonian_terms(chain, kNodes), chain);
  const SpinTerms spin = spin_terms(chain, kNodes);
  for (std::size_t i = 0; i < faults.size(); ++i) {
    for (const bool on_spins : {false, true}) {
      const Options options;
      const SolveRequest request;
      const Storage room =
          cpu_backend().allocate(link.size(kBinomials), on_spins ? kLanczosVectors : 4);
      LoadedProblem loaded({options, cpu_backend(), request, room.vectors.count},
                           {on_spins ? spin_plan(spin, spin_layout(spin, cpu_backend()))
                                     : link_plan(link, link_layout(link, cpu_backend()))},
                           spectrum_bounds(spin), true, room.vectors);
      faults[i](loaded.problem.prior.guide.emplace(guide_for(chain, kNodes).value()));
      const Eigenvalue level = (on_spins ? lanczos(loaded.problem, *loaded.ops.doubles, true)
                                         : arnoldi(loaded.problem).found)
                                   .levels[0];
      EXPECT_TRUE(level.converged) << i << on_spins;
      EXPECT_NEAR(level.real(), exact.real(), level.error + exact.error) << i << on_spins;
      EXPECT_LT(level.error, 2e-12) << i << on_spins;
    }
  }
}

}  // namespace
}  // namespace robin::test
