// Plans divided among ranks that exist only on paper, so there can be many, and huge vectors.
#include "kernels/ranks/split_plan.hpp"

#include "engine/operators.hpp"
#include "kernels/plan/plan_builder.hpp"
#include "model/terms.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

/// y ← y + A x, by the definition in plan.hpp.
void add_product(const BlockedPlan& plan, const std::vector<double>& x, std::vector<double>& y) {
  for (const Block& block : plan.blocks) {
    for (int row = 0; row < block.rows; ++row) {
      const Index start = block.base + Index{row} * block.columns;
      for (int column = 0; column < block.columns; ++column) {
        const auto gather = [&](Index source, int map) {
          const int from = map == kIdentityMap ? column : plan.column_maps.at(map + column);
          return from == kNoColumn
                     ? 0
                     : x.at(source + from) *
                           (map == kIdentityMap ? 1 : plan.column_weight(map + column));
        };
        double& sum = y.at(start + column);
        for (int c = 0; c < block.couplings; ++c) {
          const BlockCoupling& term = plan.couplings[block.first_coupling + c];
          const Index image = image_of(term, plan.row_maps.data(), row);
          for (int layer = 0; image != kNoRow && layer < term.column_layers; ++layer)
            sum += term.weight * gather(term.source + image * term.source_columns,
                                        term.column_map + layer * block.columns);
        }
        if (!plan.square) continue;
        for (int slot = 0; slot < block.in_row.neighbour_slots; ++slot)
          sum +=
              plan.neighbour_weight * gather(start, block.in_row.neighbours + slot * block.columns);
        sum += x.at(start + column) * (plan.diagonals.at(block.row_diagonal + row) +
                                       plan.diagonals.at(block.in_row.column_diagonal + column));
      }
    }
  }
}

std::vector<double> noise_in(Span span) {
  std::vector<double> values(span.size);
  for (Index i = 0; i < span.size; ++i) values[i] = Noise{5}(span.first + i);
  return values;
}

struct PaperRanks {
  PaperRanks(const BlockedPlan& plan, Division division) {
    std::vector<std::vector<Parcel>> by_receiver;
    for (int rank = 0; rank < division.ranks; ++rank) {
      needs.push_back(needs_of(shares.emplace_back(plan, division, rank)));
      by_receiver.push_back(needs.back().parcels);
    }
    parcels = schedule(by_receiver, shares[0].buffer());
    for (const Parcel& parcel : parcels) rounds = std::max(rounds, parcel.round + 1);
  }

  std::vector<Parcel> parcels_to(int rank) const {
    std::vector<Parcel> own = parcels;
    std::erase_if(own, [&](const Parcel& parcel) { return parcel.to != rank; });
    return own;
  }
  std::span<const Span> fragments_of(const Parcel& parcel) const {
    return std::span(needs[parcel.to].fragments)
        .subspan(parcel.fragments.first, parcel.fragments.size);
  }
  SplitPlan split(int rank) const {
    return split_plan(shares[rank], needs[rank].fragments, parcels_to(rank), rounds);
  }

  /// Throws if anything strays from a buffer, or from a rank's part.
  std::vector<double> product() const {
    std::vector<double> whole;
    std::map<std::pair<int, Index>, Index> sent;
    for (const PlanShare& share : shares) {
      const SplitPlan plans = split(share.rank());
      std::vector<double> y(share.outputs().size);
      add_product(plans.local, noise_in(share.inputs()), y);
      std::vector buffers(rounds, std::vector<double>(share.buffer()));
      for (const Parcel& parcel : parcels_to(share.rank())) {
        const PlanShare& sender = shares[parcel.from];
        EXPECT_LE((sent[{parcel.from, parcel.round}] += parcel.size), sender.buffer());
        std::vector<double> packed(parcel.size);
        add_product(packing_plan(sender, fragments_of(parcel)), noise_in(sender.inputs()), packed);
        for (Index i = 0; i < parcel.size; ++i)
          buffers[parcel.round].at(parcel.offset + i) += packed[i];
      }
      for (Index k = 0; k < rounds; ++k) add_product(plans.arrivals[k], buffers[k], y);
      whole.insert(whole.end(), y.begin(), y.end());
    }
    return whole;
  }

  std::vector<PlanShare> shares;
  std::vector<Needs> needs;
  std::vector<Parcel> parcels;
  Index rounds = 0;
};

TEST(SplitPlan, AddsUpToTheWholePlanForAnyDivision) {
  std::mt19937 random(5);
  for (int trial = 0; trial < 120; ++trial) {
    const Chain chain(random_sector(random));
    const int nodes = 3 + static_cast<int>(random() % 10);
    if (chain.boundary().dimension(nodes - 2) == 0) continue;
    const int cut = 2 + static_cast<int>(random() % (nodes - 2));
    const LinkTerms link = hamiltonian_terms(chain, nodes);
    const SpinTerms spin = spin_terms(chain, nodes);
    const LinkLayout layout(link, cut);
    const LinkLayout smaller(chain.boundary().words(nodes - 2), cut - 2);
    const Division division{2 + static_cast<int>(random() % (trial % 2 == 0 ? 6 : 70)),
                            1 + static_cast<Index>(random() % 40),
                            1 + static_cast<int>(random() % 12)};
    for (const BlockedPlan& plan :
         {link_plan(link, layout), spin_plan(spin, SpinLayout(nodes, spin.ones, cut)),
          outer_arc_plan(layout, smaller), outer_arc_plan(smaller, layout)}) {
      std::vector<double> expected(plan.size);
      add_product(plan, noise_in({0, plan.input_size}), expected);
      EXPECT_LT(largest_difference(PaperRanks(plan, division).product(), expected), 1e-9) << trial;
    }
  }
}

TEST(SplitPlan, ReachesPastTwoToThe31) {
  // Row r of 2¹⁷ reads row 2¹⁷ − 1 − r, so two ranks swap 2³² elements, in one round.
  constexpr int kRows = 1 << 17;
  constexpr int kColumns = 65'000;
  constexpr Index kHalf = Index{kRows} / 2 * kColumns;
  HalfMap mirror;
  for (int row = 0; row < kRows; ++row) mirror.push_back(kRows - 1 - row);
  PlanBuilder builder(0);
  builder.begin_block(kRows, kColumns);
  builder.couple(0, kColumns, builder.add_row_map(mirror), kIdentity, 1);
  const BlockedPlan plan = builder.finish(2 * kHalf);
  const Division division{.ranks = 2, .buffers_in_share = 1};
  Traffic traffic(2);
  traffic.add(plan, division, 1);
  EXPECT_THAT(traffic.received, testing::Each(kHalf));

  const PaperRanks ranks(plan, division);
  ASSERT_EQ(ranks.rounds, 1);
  const BlockedPlan arrivals = ranks.split(1).arrivals[0];
  Index written = 0;
  for (const Block& block : arrivals.blocks) {
    const BlockCoupling& term = arrivals.couplings[block.first_coupling];
    ASSERT_EQ(block.base, written);
    ASSERT_EQ(term.source + Index{image_of(term, arrivals.row_maps.data(), 0)} * kColumns,
              kHalf - kColumns - written);
    written += Index{block.rows} * block.columns;
  }
  EXPECT_EQ(written, kHalf);
  EXPECT_EQ(packing_plan(ranks.shares[1], ranks.needs[0].fragments).size, kHalf);
}

TEST(SplitPlan, TheTrafficIsTheRowsThatSingleWordsReach) {
  const Chain chain(example());
  const LinkTerms terms = hamiltonian_terms(chain, 12);
  const LinkLayout layout(terms, 6);
  const Division division{.ranks = 4, .least_share = 1};
  const auto row_of = [&](Index index) {
    const auto& [block, base] = *std::find_if(layout.bases().rbegin(), layout.bases().rend(),
                                              [&](const auto& one) { return one.second <= index; });
    return Span{index - (index - base) % layout.columns(block), layout.columns(block)};
  };
  Traffic traffic(4);
  traffic.add(link_plan(terms, layout), division, 1);
  for (int rank = 0; rank < 4; ++rank) {
    const Span own = division.part_of(layout.size(), rank);
    // A row that the rank shares with a neighbour comes whole, though only part may be read.
    std::map<Index, Index> least;
    std::map<Index, Index> most;
    for (Index i = row_of(own.first).first; i < row_of(own.end() - 1).end(); ++i) {
      for_each_image(terms, layout.word_at(i), [&](Word image, double weight) {
        const Span row = row_of(layout.index_of(image));
        if (weight != 0) most[row.first] = row.size - overlap(row, own).size;
        if (weight != 0 && i >= own.first && i < own.end()) least[row.first] = most[row.first];
      });
    }
    const auto total = [](const std::map<Index, Index>& rows) {
      Index sum = 0;
      for (const auto& [first, size] : rows) sum += size;
      return sum;
    };
    EXPECT_GE(traffic.received[rank], total(least));
    EXPECT_LE(traffic.received[rank], total(most));
  }
}

const std::string kForecast = "spectrum --lambda 0.6pi --w 3 --d 1 --dry-run ";

TEST(RankForecast, BuffersStayWithinOneVectorForAnyNumberOfRanks) {
  for (const int ranks : {2, 3, 4, 64, 512, 4096}) {
    const Json job = cli_json(kForecast + "--N 26 --ranks " + std::to_string(ranks));
    EXPECT_EQ(job["ranks"], ranks);
    EXPECT_GT(job["received_bytes"], 0);
    // A GPU may need them twice.
    EXPECT_LE(2 * job["buffer_bytes"].get<Index>(), job["vector_bytes"].get<Index>());
  }
}

TEST(RankForecast, IsForAnotherMachine) {
  const std::string job = kForecast + "--N 30 --backend cuda --ranks 512";
  const Json forecast = cli_json(job);
  EXPECT_EQ(forecast["backend"], "cuda");
  EXPECT_EQ(forecast["vector_bytes"], 8 * divide_up<Index>(145'422'675, 512));
  EXPECT_LE(2 * forecast["buffer_bytes"].get<Index>(), forecast["vector_bytes"].get<Index>());
  EXPECT_EQ(cli(job + " --max-memory 10M").status, 4);
  EXPECT_THAT(cli(kForecast + "--N 12 --ranks 8").out, HasSubstr("one rank does it all"));
  for (const char* other : {"--lambda 1 --max-n 22", "transfer --lambda 1 --N 20"})
    EXPECT_GT(cli_json(other + std::string(" --dry-run --ranks 3"))["sent_bytes"], 0);
}

TEST(RankForecast, RefusesWhatItCannotDo) {
  for (const auto& [arguments, status, remedy] :
       {std::tuple{"--N 20 --ranks 4", 2, "mpirun -np 4"},
        {"--N 20 --dry-run --ranks 0", 2, "at least 1"},
        {"--N 20 --dry-run --ranks 9999999", 2, "at most"},
        {"--N 20 --dry-run --ranks 2 --engine bethe", 2, "leave out --ranks"},
        {"--N 62 --dry-run --ranks 2", 4, "N"}}) {
    const Outcome outcome = cli(std::string("spectrum --lambda 1 ") + arguments);
    EXPECT_EQ(outcome.status, status) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(remedy));
  }
}

}  // namespace
}  // namespace robin::test
