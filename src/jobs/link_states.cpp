#include <fmt/format.h>

#include <map>

#include "kernels/cpu/host_limits.hpp"
#include "model/link_state.hpp"
#include "model/terms.hpp"
#include "robin/operators.hpp"

namespace robin {
namespace {

/// How many of the wanted states there are. Throws InvalidInput if that exceeds `most`.
Index checked_count(const Boundary& boundary, int nodes, Index wanted, Index first, Index most) {
  require_words(boundary, nodes);
  const Index dimension = *boundary.dimension(nodes);
  if (first < 0 || first >= dimension) {
    throw InvalidInput(fmt::format("there is no state {}", first),
                       fmt::format("they run from 0 to {}", dimension - 1));
  }
  const Index count = std::clamp<Index>(wanted, 0, dimension - first);
  if (count <= most) return count;
  throw InvalidInput("limit", fmt::format("that would be {} states", count),
                     mention("limit") + fmt::format(" goes up to {}", most));
}

// Words that share their last nodes are consecutive, and what their first nodes can be depends only
// on the number of ones there. So one word is unranked for each run, and the rest come from a
// table.
std::vector<Word> words_from(const WordSet& set, Index first, Index count) {
  constexpr int kTabledNodes = 12;
  const int cut = std::min(kTabledNodes, set.nodes / 2);
  std::map<std::pair<int, int>, std::vector<Word>> tables;  // by the fewest and the most ones
  std::vector<Word> words;
  words.reserve(count);
  while (std::ssize(words) < count) {
    const Word word = set.word_at(kBinomials, first + std::ssize(words));
    const Word last_nodes = word & ~low_bits(cut);
    const WordSet halves = set.first_nodes(cut, count_bits(last_nodes));
    std::vector<Word>& table = tables[{halves.fewest_ones, halves.most_ones}];
    while (std::ssize(table) < halves.size(kBinomials))
      table.push_back(halves.word_at(kBinomials, std::ssize(table)));
    for (auto half = std::ranges::lower_bound(table, word & low_bits(cut));
         half != table.end() && std::ssize(words) < count; ++half)
      words.push_back(last_nodes | *half);
  }
  return words;
}

[[noreturn]] void refuse_state(const std::string& state, int nodes) {
  throw InvalidInput("words", fmt::format("{} is no state of this sector at N = {}", state, nodes),
                     "take words or patterns from its basis");
}

Word checked_word(const WordSet& set, Word word) {
  if (!set.contains(word))
    refuse_state(fmt::format("the word {}", static_cast<Index>(word)), set.nodes);
  return word;
}

/// From its bits, or from its pattern.
Word word_from(const WordSet& set, Seam seam, std::string_view text) {
  const auto places_of = [&](std::string_view signs) {
    Word places = 0;
    for (const char sign : signs) {
      for (int node = 0; node < set.nodes; ++node) places |= Word{text[node] == sign} << node;
    }
    return places;
  };
  const bool has_bits = places_of("01") == low_bits(set.nodes);
  const Word word =
      has_bits ? places_of("1")
               : set.word_with({places_of("("), places_of("|bls")}, count_bits(places_of("l")));
  bool is_state = set.contains(word);
  if (is_state && !has_bits) {
    std::array<std::int8_t, kMaxNodes> partners{};
    find_partners(set, seam, word, partners.data());
    for (int node = 0; node < set.nodes; ++node)
      is_state &= sign_of(node, partners[node]) == text[node];
  }
  if (!is_state) refuse_state(fmt::format("'{}'", text), set.nodes);
  return word;
}

WordSet checked_words(const Boundary& boundary, int nodes) {
  require_words(boundary, nodes);
  return boundary.words(nodes);
}

}  // namespace

std::vector<std::uint64_t> link_words(const Sector& sector, int nodes, std::int64_t count,
                                      std::int64_t first) {
  const auto boundary = boundary_of(sector);
  const Index most = cpu::available_memory() / Index{sizeof(Word)};
  count = checked_count(*boundary, nodes, count, first, most);
  return words_from(boundary->words(nodes), first, count);
}

std::vector<std::int8_t> link_partners(const Sector& sector, int nodes,
                                       std::span<const std::uint64_t> words) {
  const auto boundary = boundary_of(sector);
  const WordSet set = checked_words(*boundary, nodes);
  std::vector<std::int8_t> partners(words.size() * nodes);
  for (std::size_t i = 0; i < words.size(); ++i)
    find_partners(set, boundary->seam(), checked_word(set, words[i]), &partners[i * nodes]);
  return partners;
}

std::vector<std::int64_t> link_ranks(const Sector& sector, int nodes,
                                     std::span<const std::uint64_t> words) {
  const WordSet set = checked_words(*boundary_of(sector), nodes);
  std::vector<std::int64_t> ranks(words.size());
  std::ranges::transform(words, ranks.begin(), [&](Word word) {
    return set.rank_of(kBinomials, checked_word(set, word));
  });
  return ranks;
}

std::vector<std::int64_t> link_ranks(const Sector& sector, int nodes, std::string_view patterns) {
  const auto boundary = boundary_of(sector);
  const WordSet set = checked_words(*boundary, nodes);
  if (patterns.size() % nodes != 0)
    refuse_state(fmt::format("a pattern of {} signs", patterns.size() % nodes), nodes);
  std::vector<std::int64_t> ranks(patterns.size() / nodes);
  for (std::size_t i = 0; i < ranks.size(); ++i)
    ranks[i] = set.rank_of(kBinomials,
                           word_from(set, boundary->seam(), patterns.substr(i * nodes, nodes)));
  return ranks;
}

std::vector<LinkState> link_states(const Sector& sector, int nodes, std::int64_t count,
                                   std::int64_t first) {
  constexpr Index kMostStates = 1'000'000;  // which take some hundred megabytes
  const auto boundary = boundary_of(sector);
  count = checked_count(*boundary, nodes, count, first, kMostStates);
  std::vector<LinkState> states;
  for (const Word word : words_from(boundary->words(nodes), first, count))
    states.push_back(link_state(*boundary, nodes, word));
  return states;
}

}  // namespace robin
