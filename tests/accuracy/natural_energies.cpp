// Energies at the points that people type, against all the eigenvalues of the dense matrix.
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
std::array<Values, 2> dense_spectra(const Sector& sector, int nodes) {
  const Hamiltonian hamiltonian(sector, nodes, {.hardware = Hardware::kCpu, .threads = 1});
  const auto size = static_cast<int>(hamiltonian.dimension());
  Matrix matrix(size, size);
  Matrix transposed(size, size);
  for (int j = 0; j < size; ++j) {
    std::vector<double> column(size);
    column[j] = 1;
    hamiltonian.apply(column, column);
    for (int i = 0; i < size; ++i) matrix(i, j) = transposed(j, i) = column[i];
  }
  return {eigenvalues(matrix, Order::kAscending, false),
          eigenvalues(transposed, Order::kAscending, false)};
}

/// How far level j is from the dense level of its place, or from the mean of a cell there. Real
/// parts that tie may come in any order.
double distance_at(const Values& dense, std::size_t j, std::complex<double> value) {
  Values nearest = dense;
  std::erase_if(nearest,
                [&](auto other) { return std::abs(other.real() - dense[j].real()) > kWidestCell; });
  std::ranges::sort(nearest, {}, [&](auto other) { return std::abs(other - value); });
  double least = HUGE_VAL;
  std::complex<double> sum = 0;
  for (std::size_t count = 1; count <= nearest.size(); ++count) {
    sum += nearest[count - 1];
    least = std::min(least, std::abs(sum / static_cast<double>(count) - value));
  }
  return least;
}

}  // namespace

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
    const auto [dense, other] = dense_spectra(sector, nodes);
    const Interval bounds = chain.boundary().bounds(nodes, 0).range;

    Energies own;
    for (std::size_t j = 0; j < std::min<std::size_t>(options.levels, found.levels.size()); ++j) {
      const Eigenvalue& level = found.levels[j];
      const std::complex<double> value(level.value);
      const double one = distance_at(dense, j, value);
      const double two = distance_at(other, j, value);
      const double miss = std::max(0.0, std::min(one, two) - std::abs(one - two) - kDenseRounding);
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
