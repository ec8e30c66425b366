#include "measure/cell_coupling.hpp"

#include <fmt/format.h>

#include <numeric>

#include "kernels/cpu/cpu_backend.hpp"
#include "measure/mode_elements.hpp"
#include "measure/projected_modes.hpp"

namespace robin {
namespace {

/// A pilot of this size takes little time, and its levels are nearly in their final order.
constexpr Index kPilotStates = 1500;

/// The first of the levels with this energy.
std::optional<int> place_of(const Eigenvalue& wanted, const Eigenvalues& found) {
  constexpr double kErrorsWithinALevel = 10;
  const auto distance = [&](const Eigenvalue& level) {
    return std::abs(level.real() - wanted.real());
  };
  const auto nearest = std::ranges::min_element(found.levels, {}, distance);
  if (distance(*nearest) > kErrorsWithinALevel * (nearest->error + wanted.error))
    return std::nullopt;
  return found.first_copy_of(static_cast<int>(nearest - found.levels.begin()));
}

int more_levels_than(int levels) { return levels + 2 + levels / 2; }

bool is_cell_of_two(const PairedVectors& vectors, int cell) {
  const std::vector<BasisColumn>& columns = vectors.right.columns();
  const auto& repetition = vectors.found.levels[cell].repetition;
  return repetition && repetition->multiplicity == 2 && cell + 1 < std::ssize(columns) &&
         columns[cell + 1].is_partner &&
         std::ranges::none_of(
             columns, [](const BasisColumn& column) { return column.imaginary_part.has_value(); });
}

/// Those that the products of modes in A pass through, with the number of levels in each.
std::map<int, std::int64_t> inner_grades_of(const std::map<Monomial, Real>& singular_vector,
                                            int lower_s) {
  std::map<int, std::int64_t> grades;
  for (const auto& [monomial, factor] : singular_vector) {
    for (auto rest = monomial.begin() + 1; rest != monomial.end(); ++rest) {
      const int grade = std::reduce(rest, monomial.end());
      grades[grade] = module_character(lower_s, grade).back();
    }
  }
  return grades;
}

}  // namespace

CellCoupling::CellCoupling(const LogarithmicPair& pair)
    : pair_(pair),
      singular_vector_(pair.singular_vector()),
      inner_grades_(inner_grades_of(singular_vector_, pair.lower_s())),
      chain_(pair.sector()) {
  int nodes = smallest_size();
  // On its shortest chain the cell lies in the middle of the spectrum, so that has to be small.
  if (chain_.boundary().dimension(nodes) > kPilotStates) {
    throw InvalidInput("s",
                       fmt::format("the cell at s = {} is beyond reach: even its shortest chain "
                                   "has over {} states, and hundreds of levels below it",
                                   pair.upper_s(), kPilotStates),
                       "take a smaller " + mention("s"));
  }
  while (nodes + 2 <= kMaxNodes && chain_.boundary().dimension(nodes + 2) <= kPilotStates)
    nodes += 2;
  const auto backend = cpu::make_backend(1);
  const Options rough{.tolerance = 1e-8};
  const Real top = ground_state(pair.upper_s(), nodes, rough, *backend).real() + 1e-3;
  // All that lie below, and the two of the cell itself.
  for (int levels = 4; usual_levels_ == 0; levels *= 2) {
    const auto found =
        robin::solve(chain_, nodes, {.levels = levels, .tolerance = rough.tolerance}, *backend)
            .levels;
    const auto below =
        std::ranges::count_if(found, [&](const Eigenvalue& level) { return level.real() < top; });
    if (below < levels) usual_levels_ = std::max(2, static_cast<int>(below));
  }
  levels_ = usual_levels_;
}

int CellCoupling::smallest_size() const {
  const int lines = pair_.upper_s() - 1;
  const int least = std::max(lines, pair_.level() + 1);
  return least + (least - lines) % 2;
}

Eigenvalue CellCoupling::ground_state(int s, int nodes, Options options, Backend& backend) const {
  options.levels = 1;
  options.tolerance = std::max(options.tolerance, kSureResidual);  // it only picks out a level
  options.progress = nullptr;
  return robin::solve(Chain(pair_.kac_sector(s)), nodes, options, backend).levels[0];
}

Forecast CellCoupling::forecast(int nodes, Options options, const Capacity& capacity) const {
  options.levels = usual_levels_;
  return robin::forecast(chain_, nodes, options, capacity,
                         {.side = VectorSide::kBoth, .on_pair = [](const PairedVectors&) {}});
}

bool CellCoupling::holds_inner_grades(int nodes) const {
  const WordSet words = boundary_of(pair_.kac_sector(pair_.lower_s()))->words(nodes);
  const auto counts = finitized_character(words, pair_.level(), pair_.lower_s());
  return std::ranges::all_of(
      inner_grades_, [&](const auto& grade) { return counts[grade.first] == grade.second; });
}

// ξ is the column `lowest`. The cell has the eigenvector χ in the column `cell`, and after it ψ
// with (H − E)ψ = χ. With tildes for their duals, β = (πv/N) (χ̃ A ξ) (ξ̃ A† ψ).
bool CellCoupling::measure(const PairedVectors& vectors, int lowest, int cell, Result& result) {
  const std::vector<Eigenvalue>& levels = vectors.found.levels;
  const int nodes = vectors.space.layout.nodes();
  levels_ = cell + 2;
  if (levels[lowest].repetition || !is_cell_of_two(vectors, cell)) return false;
  ModeElements elements(chain_, vectors);
  Real up = 0;
  Real down = 0;
  Real leak = 0;  // ξ̃ A† χ, which would vanish but for the errors, since χ is a null vector
  for (const auto& [monomial, factor] : singular_vector_) {
    Monomial raising = monomial;
    for (int& mode : raising) mode = -mode;
    up += factor * elements.row(cell, raising)[lowest];
    const std::vector<double> lowered = elements.row(lowest, {monomial.rbegin(), monomial.rend()});
    down += factor * lowered[cell + 1];
    leak += factor * lowered[cell];
  }
  const Real unit = kPi * chain_.velocity() / nodes;
  const auto beta = static_cast<double>(unit * up * down);
  const double relative_error = static_cast<double>(std::abs(leak / (unit * down))) +
                                vectors.error_of(levels[lowest]) + vectors.error_of(levels[cell]);
  result.beta = {beta, std::abs(beta) * relative_error};
  if (inner_grades_.empty()) result.projected = beta;
  if (inner_grades_.empty() || !holds_inner_grades(nodes)) return false;

  std::map<int, Matrix> modes;
  for (int a = -pair_.level(); a <= pair_.level(); ++a) {
    if (a != 0) modes[a] = elements.matrix(a);
  }
  const ProjectedModes projected(std::move(modes), lowest, cell);
  for (const auto& [grade, count] : inner_grades_) {
    const std::vector<int> own = projected.levels_of_grade(grade);
    if (std::ssize(own) != count) return std::ssize(own) < count;
    levels_ = std::max(levels_, own.back() + 1);
  }
  up = down = 0;
  for (const auto& [monomial, factor] : singular_vector_) {
    up += factor * projected.raised(cell, monomial);
    down += factor * projected.lowered(cell + 1, monomial);
  }
  result.projected = static_cast<double>(unit * up * down);
  return false;
}

CellCoupling::Result CellCoupling::solve(int nodes, Options options, Backend& backend) {
  constexpr int kMostWidenings = 2;  // beyond the cell, in search of the rest of a grade
  const Eigenvalue lower = ground_state(pair_.lower_s(), nodes, options, backend);
  const Eigenvalue upper = ground_state(pair_.upper_s(), nodes, options, backend);
  double done = 0;  // a wider solve starts again
  if (options.progress) {
    options.progress = [&done, progress = options.progress](double fraction) {
      progress(done = std::max(done, fraction));
    };
  }
  int widenings = 0;
  for (options.levels = levels_;; options.levels = more_levels_than(options.levels)) {
    Result result;
    bool needs_more = false;
    const auto on_pair = [&](const PairedVectors& vectors) {
      const auto lowest = place_of(lower, vectors.found);
      const auto cell = place_of(upper, vectors.found);
      needs_more = lowest && cell
                       ? measure(vectors, *lowest, *cell, result) && widenings++ < kMostWidenings
                       : vectors.found.levels.back().real() < upper.real();
    };
    result.levels = robin::solve(chain_, nodes, options, backend,
                                 {.side = VectorSide::kBoth, .on_pair = on_pair});
    if (!needs_more || !result.levels.converged() ||
        std::ssize(result.levels.levels) < options.levels)
      return result;
  }
}

}  // namespace robin
