#include "tests/support/eigenbasis_survey.hpp"

#include "model/parameters.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

enum Case { kDense, kIterative, kTie, kRepeated, kCell, kCutPair, kCutRepeated, kCutCell, kCases };
using Coverage = std::array<int, kCases>;

void tally(const SpectrumResult& result, Coverage& seen) {
  const SizeResult& size = result.size;
  const auto levels = static_cast<int>(size.levels.size());
  ++(arnoldi_room(*size.dimension, levels).dense ? seen[kDense] : seen[kIterative]);
  for (int j = 1; j < levels; ++j) {
    if (std::abs(size.levels[j].energy - size.levels[j - 1].energy) < 1e-10 &&
        std::abs(std::abs(size.levels[j].imaginary) - std::abs(size.levels[j - 1].imaginary)) >
            1e-3) {
      ++seen[kTie];
      break;
    }
  }
  seen[kCutPair] += size.levels.back().imaginary < 0 ? 1 : 0;
  for (const RepeatedLevel& same : size.repeated.value_or(std::vector<RepeatedLevel>{})) {
    const bool is_cell = same.eigenvectors < same.multiplicity;
    ++(is_cell ? seen[kCell] : seen[kRepeated]);
    if (same.level + same.multiplicity > levels) ++(is_cell ? seen[kCutCell] : seen[kCutRepeated]);
  }
}

Sector with_two_edges(Real lambda, int seam_width, double beta12) {
  return {times_pi(lambda), seam_width, 0, {}, {}, LeftEdge{0, {}, {}, beta12}};
}

}  // namespace

void check_seeded_eigenbases(const Machine* machine) {
  Coverage seen{};
  for (int trial = 0; trial < 300; ++trial) {
    std::mt19937 random(2000 + trial);
    const auto one_of = [&](const auto& choices) { return choices[random() % choices.size()]; };
    Sector sector{
        times_pi(one_of(std::array{0.5L, 0.5L, 0.5L, 1 / 3.0L, 1 / 3.0L, 0.25L, 0.37L, 0.71L})),
        static_cast<int>(random() % 4)};
    if (random() % 3 == 0) {
      sector.xi = one_of(std::array{0.0, 0.3});
      sector.alpha = times_pi(0.5L);
    }
    int nodes = 4 + static_cast<int>(random() % 5);
    if (trial % 2 == 0) {
      sector.defects = static_cast<int>(random() % 3);
      nodes += 3;
    } else {
      sector.left = {
          static_cast<int>(random() % 2), {}, {}, one_of(std::array{0.0, 1.0, 3.0, -3.0})};
    }
    const int levels = one_of(std::array{1, 2, 3, 4, 5, 7, 9, 12});
    const VectorSide side = one_of(
        std::array{VectorSide::kBoth, VectorSide::kBoth, VectorSide::kLeft, VectorSide::kRight});
    if (!thrown<SingularCoupling>([&] { const Chain checked(sector); }).empty()) continue;
    SCOPED_TRACE(model_key(sector));
    tally(checked_eigenbasis(sector, nodes, levels, side, machine), seen);
  }
  EXPECT_THAT(seen, testing::Each(testing::Ge(5)));
}

void check_hard_eigenbases(const Machine* machine) {
  Coverage seen{};
  const auto check = [&](const Sector& sector, int nodes, int levels) {
    SCOPED_TRACE(model_key(sector));
    tally(checked_eigenbasis(sector, nodes, levels, VectorSide::kBoth, machine), seen);
  };
  check(with_two_edges(0.5L, 0, 3), 5, 9);                    // dense, with ties
  check(with_two_edges(0.4L, 0, -3), 7, 1);                   // a cut pair
  check(with_two_edges(1 / 3.0L, 1, 1), 8, 3);                // a cut cell
  check({times_pi(0.5L), 0, 0, 0.0, times_pi(0.5L)}, 10, 3);  // the same with one edge
  for (const int nodes : {4, 8})
    check(with_two_edges(1 / 3.0L, 0, 1), nodes, 2);  // a cut repeated level
  EXPECT_THAT(seen, testing::Each(testing::Ge(1)));
}

}  // namespace robin::test
