// What every kind of boundary has to keep to.
#include "model/parameters.hpp"
#include "model/terms.hpp"
#include "robin/robin.hpp"
#include "solver/dense.hpp"
#include "storage/store.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

/// One sector of each kind, in the order of their table, with no parameter at its default.
const std::vector<Sector> kSamples{{1.17, 2, 1, 0.41, 1.93},
                                   {1.17, 2, 0, 0.41, 1.93, LeftEdge{1, -0.7, 0.52, 0.63}},
                                   kac(1.17, 2, 1, 0.41),
                                   fused(1.17, 2, 1)};

TEST(Boundaries, EachKindHasASampleThatNoOtherDescribes) {
  ASSERT_EQ(kSamples.size(), boundary_kinds().size());
  for (std::size_t i = 0; i < kSamples.size(); ++i) {
    for (const BoundaryKind* kind : boundary_kinds())
      EXPECT_EQ(kind->describes(kSamples[i]), kind == boundary_kinds()[i]);
    EXPECT_EQ(&boundary_of(kSamples[i])->kind(), boundary_kinds()[i]);
  }
}

TEST(Boundaries, TheirBoundsHoldTheRealPartsOfAllLevels) {
  for (const Sector& sector : kSamples) {
    const Chain chain(sector);
    const auto levels =
        eigenvalues(dense(hamiltonian_terms(chain, 7), 3), Order::kAscending, false);
    EXPECT_EQ(std::ssize(levels), chain.boundary().dimension(7));
    const Interval range = chain.boundary().bounds(7, 0).range;
    EXPECT_LT(range.low, levels.front().real());
    EXPECT_GT(range.high, levels.back().real());
    EXPECT_EQ(
        std::ranges::all_of(levels, [](Complex level) { return std::abs(level.imag()) < 1e-9; }),
        chain.boundary().has_real_spectrum());
  }
}

TEST(Boundaries, AnEngineServesJustThoseThatHaveWhatItNeeds) {
  for (const Sector& sector : kSamples) {
    const double expected = lowest_levels(sector, 7).levels[0].energy;
    for (const EngineRow& row : engine_table()) {
      const std::string refusal = thrown<InvalidInput>([&] {
        EXPECT_NEAR(lowest_levels(sector, 7, {1, row.id}).levels[0].energy, expected, 1e-11);
      });
      EXPECT_EQ(refusal.empty(), row.serves(*boundary_of(sector))) << row.name << ": " << refusal;
    }
  }
}

TEST(Boundaries, TheirKeysTellEveryParameterApartAndSurviveAStore) {
  Store store = Store::temporary();
  std::set<std::string> keys;
  std::size_t sectors = 0;
  for (const Sector& sample : kSamples) {
    for (const Parameter* parameter : parameters_of(sample)) {
      Sector changed = sample;
      parameter->set(changed, parameter->of(sample) + 1);
      keys.insert(model_key(changed));
      store.transaction([&] { store.enrol({changed}); });
      ++sectors;
    }
  }
  EXPECT_EQ(keys.size(), sectors);
  std::set<std::string> stored;
  store.for_each_sequence(
      [&](const StoredSequence& sequence) { stored.insert(model_key(sequence.key.sector)); });
  EXPECT_EQ(stored, keys);
  EXPECT_EQ(model_key({1, 0, 0, -0.5}), model_key({1}));
  EXPECT_EQ(model_key({1, 0, 0, -0.0}), model_key({1, 0, 0, 0.0}));
}

}  // namespace
}  // namespace robin::test
