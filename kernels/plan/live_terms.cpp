// Many blocks share each map of rows. So the groups that a map reaches are found once, as bits, and
// the lists then cost time only for the terms that they hold.
#include "kernels/plan/live_terms.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "kernels/parallel.hpp"
#include "robin/errors.hpp"

namespace robin {
namespace {

constexpr int kStripGroups = 64;  // the bits of a word

/// Consecutive groups of one block.
struct Strip {
  int block;
  int number;  // within the block
  int groups;
  Index first_list;
};

class ReachedGroups {
 public:
  ReachedGroups(const BlockedPlan& plan, int threads) : plan_(plan), maps_(plan.couplings.size()) {
    std::map<std::pair<int, int>, int> known;  // by the map and the number of its rows
    std::vector<std::pair<const BlockCoupling*, int>> distinct;
    for (const Block& block : plan.blocks) {
      for (int c = block.first_coupling; c < block.first_coupling + block.couplings; ++c) {
        const auto [entry, is_new] =
            known.try_emplace({plan.couplings[c].row_map, block.rows}, distinct.size());
        if (is_new) distinct.emplace_back(&plan.couplings[c], block.rows);
        maps_[c] = entry->second;
      }
    }
    bits_.resize(distinct.size());
    for_each_in_parallel(std::ssize(distinct), threads, [&](Index m) {
      bits_[m] = reached_by(*distinct[m].first, distinct[m].second);
    });
  }

  /// Calls visit(group, coupling) for the live terms of one kind, in the order of the couplings.
  template <class Visit>
  void for_each_term(const Strip& strip, bool are_plain, Visit visit) const {
    const Block& block = plan_.blocks[strip.block];
    for (int c = 0; c < block.couplings; ++c) {
      const int coupling = block.first_coupling + c;
      if ((plan_.couplings[coupling].column_map == kIdentityMap) != are_plain) continue;
      for (Word groups = bits_[maps_[coupling]][strip.number]; groups != 0; groups &= groups - 1)
        visit(nth_bit(groups, 0), static_cast<std::uint16_t>(c));
    }
  }

 private:
  std::vector<Word> reached_by(const BlockCoupling& coupling, int rows) const {
    constexpr int kStripRows = kStripGroups * kGroupRows;
    std::vector<Word> bits(divide_up(rows, kStripRows));
    for (int first = 0; first < rows; first += kStripRows) {
      Word groups = 0;
      for (int row = 0; row < std::min(kStripRows, rows - first); ++row) {
        const bool has_source = image_of(coupling, plan_.row_maps.data(), first + row) != kNoRow;
        groups |= Word{has_source} << (row / kGroupRows);
      }
      bits[first / kStripRows] = groups;
    }
    return bits;
  }

  const BlockedPlan& plan_;
  std::vector<int> maps_;                // of each coupling, in `bits_`
  std::vector<std::vector<Word>> bits_;  // a word for each strip
};

std::vector<Strip> strips_of(const BlockedPlan& plan) {
  std::vector<Strip> strips;
  Index lists = 0;
  for (int b = 0; b < std::ssize(plan.blocks); ++b) {
    if (plan.blocks[b].couplings >= kSpareTerm)
      throw Error("a block has too many terms for the GPU");
    const int groups = divide_up(plan.blocks[b].rows, kGroupRows);
    for (int first = 0; first < groups; first += kStripGroups) {
      strips.push_back({b, first / kStripGroups, std::min(kStripGroups, groups - first), lists});
      lists += strips.back().groups;
    }
  }
  return strips;
}

}  // namespace

LiveTerms live_terms(const BlockedPlan& plan, int threads) {
  constexpr Index kFewestSharedStates = 1 << 18;  // fewer are done before a thread has woken
  if (plan.size < kFewestSharedStates) threads = 1;
  const std::vector<Strip> strips = strips_of(plan);
  const ReachedGroups reached(plan, threads);
  LiveTerms live;
  live.lists.resize(strips.empty() ? 0 : strips.back().first_list + strips.back().groups);
  for_each_in_parallel(std::ssize(strips), threads, [&](Index s) {
    LiveList* lists = &live.lists[strips[s].first_list];
    reached.for_each_term(strips[s], true, [&](int group, auto) { ++lists[group].plain; });
    for (LiveList* list = lists; list < lists + strips[s].groups; ++list)
      list->all = list->plain += list->plain % 2;
    reached.for_each_term(strips[s], false, [&](int group, auto) { ++lists[group].all; });
  });

  live.block_starts.resize(plan.blocks.size());
  Index count = 0;
  for (const Strip& strip : strips) {
    if (strip.number == 0) live.block_starts[strip.block] = count;
    for (Index list = strip.first_list; list < strip.first_list + strip.groups; ++list) {
      const Index first = count - live.block_starts[strip.block];
      if (first > UINT32_MAX) throw Error("a block has too many terms for the GPU");
      live.lists[list].first = static_cast<std::uint32_t>(first);
      count += live.lists[list].all;
    }
  }

  live.numbers.assign(count, kSpareTerm);
  for_each_in_parallel(std::ssize(strips), threads, [&](Index s) {
    const Strip& strip = strips[s];
    std::array<std::uint16_t*, kStripGroups> next{};
    for (const bool are_plain : {true, false}) {
      for (int group = 0; group < strip.groups; ++group) {
        const LiveList list = live.lists[strip.first_list + group];
        next[group] = live.numbers.data() + live.block_starts[strip.block] + list.first +
                      (are_plain ? 0 : list.plain);
      }
      reached.for_each_term(strip, are_plain,
                            [&](int group, std::uint16_t number) { *next[group]++ = number; });
    }
  });
  return live;
}

}  // namespace robin
