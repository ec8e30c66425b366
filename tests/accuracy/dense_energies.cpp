// Energies at the points that people type and with couplings of their own, against all the
// eigenvalues of the dense matrix.
#include <fmt/format.h>

#include "engine/solve.hpp"
#include "robin/robin.hpp"
#include "solver/dense.hpp"
#include "tests/accuracy/draws.hpp"

namespace robin::survey {
namespace {

using Values = std::vector<std::complex<double>>;

/// Rounding scatters a Jordan cell of the dense matrix by less, and leaves its mean as it is.
constexpr double kWidestCell = 3e-4;
/// Of the dense eigenvalues, besides what two solves differ by.
constexpr double kDenseRounding = 2e-13;

/// Of H and of its transpose, whose roundings differ.
std::array<Values, 2> dense_spectra(const Sector& sector, int nodes,
                                    const OwnCouplings& couplings = {}) {
  const auto size = static_cast<int>(*count_states(sector, nodes));
  Matrix matrix(size, size);
  Matrix transposed(size, size);
  for_each_entry({.sector = sector, .nodes = nodes, .couplings = couplings},
                 [&](int i, int j, double value) { matrix(i, j) = transposed(j, i) = value; });
  // The QR iteration errs in proportion to a level's modulus, and alike for the transpose.
  const double shift = Chain(sector, nodes, couplings).boundary().bounds(nodes, 0).range.low;
  for (int i = 0; i < size; ++i) transposed(i, i) = matrix(i, i) -= shift;
  std::array spectra{real_schur(matrix).values, real_schur(transposed).values};
  for (Values& values : spectra) {
    for (Complex& value : values) value += shift;
    std::ranges::sort(values, {}, [](Complex value) { return value.real(); });
  }
  return spectra;
}

/// How far level j is from the dense level of its place, or from the mean of a cell there. Real
/// parts that tie may come in any order.
Complex offset_at(const Values& dense, std::size_t j, std::complex<double> value, double tie) {
  Values nearest = dense;
  std::erase_if(nearest,
                [&](auto other) { return std::abs(other.real() - dense[j].real()) > tie; });
  std::ranges::sort(nearest, {}, [&](auto other) { return std::abs(other - value); });
  Complex least = HUGE_VAL;
  std::complex<double> sum = 0;
  for (std::size_t count = 1; count <= nearest.size(); ++count) {
    sum += nearest[count - 1];
    const Complex offset = sum / static_cast<double>(count) - value;
    if (std::abs(offset) < std::abs(least)) least = offset;
  }
  return least;
}

double miss_of(const std::array<Values, 2>& dense, std::size_t j, const Eigenvalue& level,
               double tie) {
  const Complex one = offset_at(dense[0], j, Complex(level.value), tie);
  const Complex two = offset_at(dense[1], j, Complex(level.value), tie);
  return std::max(0.0,
                  std::min(std::abs(one), std::abs(two)) - std::abs(one - two) - kDenseRounding);
}

/// Weak, zero, staggered, of both signs, or disordered over three decades.
std::vector<double> any_bonds(Dice& dice, int nodes) {
  const auto uniform = [&](double low, double high) {
    return low + (high - low) * dice.between(0, 1000) / 1000;
  };
  std::vector<double> bonds(nodes - 1, 1);
  const int kind = dice.between(0, 5);
  const double stagger = dice.one_of({0.001, 0.05, 0.3, 0.5, 0.9, 1.0}) * dice.sign();
  for (int j = 0; j < nodes - 1; ++j) {
    if (kind == 2) bonds[j] += j % 2 == 0 ? stagger : -stagger;
    if (kind == 3) bonds[j] = uniform(-0.5, 1.5);
    if (kind == 4) bonds[j] = std::pow(10, uniform(-3, 0));
  }
  const auto some_bond = [&]() -> double& { return bonds[dice.between(0, nodes - 2)]; };
  if (kind == 0) some_bond() = dice.one_of({0.5, 0.1, 0.01, 1e-4});
  for (int cuts = kind == 1 ? dice.between(1, 3) : 0; cuts > 0; --cuts) some_bond() = 0;
  if (kind == 5) some_bond() = dice.one_of({-1.0, -0.5, -0.1});
  return bonds;
}

}  // namespace

std::vector<Trial> own_chains(const Set& set) {
  return run_all(set, [&](Dice& dice, Backend& backend) {
    Sector sector = natural_sector(dice);
    if (dice.one_in(2)) sector.lambda = dice.angle(150, 850);
    const int nodes = dice.between(set.least_nodes, set.most_nodes);
    constexpr int kFewestIterated = 115;  // even for 8 levels
    const int most = dice.one_in(20) ? kMostDenseStates : kMostDenseStates / 2;
    if (const auto states = count_states(sector, nodes); states < kFewestIterated || states > most)
      throw InvalidInput("the solve would be dense, or there is no dense matrix", "draw again");
    OwnCouplings couplings{any_bonds(dice, nodes)};
    const auto any_edge = [&] { return dice.one_of({0.0, 0.1, 1.0, 2.5, -0.5}); };
    if (dice.one_in(2)) couplings.edge = any_edge();
    if (sector.left && dice.one_in(2)) couplings.left_edge = any_edge();
    const Chain chain(sector, nodes, couplings);
    const Options options{.levels = dice.one_of({1, 1, 1, 2, 4, 6, 8}), .threads = 1};
    const Eigenvalues found = solve(chain, nodes, options, backend, {.wants_structure = true});

    const auto dense = dense_spectra(sector, nodes, couplings);
    std::string key = couplings_key(chain.boundary(), nodes);
    for (std::size_t at = 0; (at = key.find(' ', at)) != std::string::npos; at += 3)
      key.insert(at + 1, "--");
    Trial worst{fmt::format("spectrum {} --N {}{}", arguments_of(chain, options), nodes, key),
                sector.lambda, found.converged(), 1, -1};
    for (std::size_t j = 0; j < found.levels.size(); ++j) {
      // Gaps may be tiny here, so only what the errors cannot order counts as a tie.
      const Eigenvalue& level = found.levels[j];
      const double error = stated_error(level);
      const double miss =
          miss_of(dense, j, level,
                  3 * (error + std::abs(dense[0][j].real() - dense[1][j].real())) + kDenseRounding);
      if (miss / error > worst.miss / worst.error)
        std::tie(worst.error, worst.miss) = std::pair(error, miss);
    }
    return worst;
  });
}

Energies natural_energies(const Set& set) {
  const auto all = run_all(set, [&](Dice& dice, Backend& backend) {
    const Sector sector = natural_sector(dice);
    const Chain chain(sector);
    const int nodes = dice.between(set.least_nodes, set.most_nodes);
    if (!chain.boundary().has_states(nodes) || chain.boundary().dimension(nodes) > kMostDenseStates)
      throw InvalidInput("there is no dense matrix", "draw again");
    const Options options{
        .levels = natural_levels(dice), .engine = any_engine(sector, dice), .threads = 1};
    const std::string job = fmt::format("spectrum {} --N {}", arguments_of(chain, options), nodes);
    const Eigenvalues found =
        solve(chain, nodes, options, backend, {.wants_structure = dice.one_in(2)});
    const auto dense = dense_spectra(sector, nodes);
    const Interval bounds = chain.boundary().bounds(nodes, 0).range;

    Energies own;
    for (std::size_t j = 0; j < std::min<std::size_t>(options.levels, found.levels.size()); ++j) {
      const Eigenvalue& level = found.levels[j];
      const double miss = miss_of(dense, j, level, kWidestCell);
      const Trial trial{fmt::format("{}, level {}", job, j), sector.lambda, level.converged,
                        stated_error(level), miss};
      own.levels.push_back(trial);
      if (level.is_mean_of_cell()) own.cells.emplace_back(trial).error = level.error_in_sequence();
      const double cap = level.repetition && level.repetition->multiplicity > 2 ? 1e-4 : 1e-6;
      if (level.converged && trial.error > cap * std::max(-bounds.low, bounds.high))
        own.above_cap.push_back(trial.job);
    }
    return own;
  });
  Energies joined;
  for (const Energies& one : all) {
    std::ranges::copy(one.levels, std::back_inserter(joined.levels));
    std::ranges::copy(one.cells, std::back_inserter(joined.cells));
    std::ranges::copy(one.above_cap, std::back_inserter(joined.above_cap));
  }
  return joined;
}

}  // namespace robin::survey
