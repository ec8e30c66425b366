#include "front/sequence_text.hpp"

#include <fmt/format.h>

#include "model/numbers.hpp"

namespace robin::front {
namespace {

constexpr std::size_t kLevelsPerTable = 6;

void add_sizes(Page& page, const SequenceResult& sequence, Quantity quantity) {
  page << fmt::format("\n{} N\n", sequence.parity == Parity::kEven ? "Even" : "Odd");
  if (sequence.sizes.empty())
    page << fmt::format("  no sizes; the first with states is N = {}\n", sequence.first_size);
  const std::size_t levels = most_levels(sequence);
  for (std::size_t first = 0; first < levels; first += kLevelsPerTable) {
    const std::size_t last = std::min(levels, first + kLevelsPerTable);
    TextTable table{{"N", "states"}, "rr."};
    for (std::size_t j = first; j < last; ++j)
      table.header.push_back(fmt::format("{}{}", quantity == Quantity::kEnergy ? 'E' : 'D', j));
    if (levels == 1) table.header.emplace_back("Δ(N)");
    for (const SizeResult& size : sequence.sizes) {
      Cells row{std::to_string(size.nodes), grouped(size.dimension)};
      for (std::size_t j = first; j < std::min(last, size.levels.size()); ++j)
        row.push_back(level_text(size.levels[j], quantity, levels == 1 ? 12 : 10) +
                      (size.levels[j].imaginary != 0 ? "*" : ""));
      if (levels == 1 && !size.estimates.empty())
        row.push_back(significant(size.estimates[0].value, size.estimates[0].error, 10));
      if (row.size() > 2) table.rows.push_back(row);
    }
    page << (first > 0 ? "\n" : "") << std::move(table);
  }
  const auto has_pair = [](const SizeResult& size) {
    return std::ranges::any_of(size.levels,
                               [](const Level& level) { return level.imaginary != 0; });
  };
  if (std::ranges::any_of(sequence.sizes, has_pair))
    page << "  * the real part of a complex pair\n";
}

/// A weight of 0 may have come out as rounding.
std::string weight_digits(double weight) {
  return fmt::format("{:.10g}", std::abs(weight) < 1e-14 ? 0 : weight);
}

std::string predicted_text(const SequenceResult& sequence, int k) {
  std::string decimal = fmt::format("{:.10g}", *sequence.predicted + k);
  const std::optional<Fraction>& exact = sequence.predicted_exactly;
  if (!exact || exact->denominator == 1) return decimal;
  return decimal + " = " +
         Fraction(exact->numerator + k * exact->denominator, exact->denominator).text();
}

std::string method_text(const TowerWeight& level) {
  return level.resolved ? fmt::format("{}, order {}", kMethod, level.order) : level.doubt;
}

/// As a sentence, if there is one.
std::string shortfall_line(const SequenceResult& sequence) {
  const std::string shortfall = shortfall_of(sequence);
  return shortfall.empty() ? "" : fmt::format("  N{}.\n", shortfall.substr(1));
}

void add_weights(Page& page, std::span<const SequenceResult> sequences, bool has_tower) {
  TextTable table{{"N", "r", "s", "measured", "predicted", "extrapolation"}, "lrr..l"};
  if (has_tower)
    table = {{"N", "r", "s", "k", "measured", "predicted", "extrapolation"}, "lrrr..l"};
  std::string notes;
  for (const SequenceResult& sequence : sequences) {
    const auto add_row = [&](std::optional<int> k, std::optional<int> predicted_k,
                             const std::string& measured, const std::string& method) {
      table.rows.push_back({name_of(sequence.parity), signed_label(sequence.r),
                            label_text(sequence.s), measured,
                            predicted_k ? predicted_text(sequence, *predicted_k) : "", method});
      if (has_tower)
        table.rows.back().insert(table.rows.back().begin() + 3, k ? std::to_string(*k) : "?");
    };
    for (const TowerWeight& level : sequence.levels) {
      // The lowest level is compared with Δ itself, which takes nothing from the measurement.
      const bool lowest = &level == &sequence.levels[0];
      add_row(level.k, lowest ? 0 : level.k, weight_text(level), method_text(level));
    }
    if (sequence.levels.empty()) add_row(0, 0, "none", "too few sizes");
    notes += shortfall_line(sequence);
  }
  if (has_tower) notes += "  The k of an excited level is rounded from its measurement.\n";
  page << fmt::format("\nConformal weights {}\n", has_tower ? "Δ + k" : "Δ") << std::move(table)
       << notes;
}

void add_character(Page& page, Parity parity, const Character& character) {
  const auto open = [](const auto& series) { return series_text(series) + " + …"; };
  page << fmt::format("\nCharacter, {} N\n", name_of(parity));
  if (!character.constructed.empty()) {
    page << TextTable{{"counted by construction", open(character.constructed)}, "l"}
         << "  The engine is told to find one state for each partition of k, so this count is no "
            "evidence for\n"
            "  the Verma count. The weights are measured.\n";
    return;
  }
  page << TextTable{{"measured",
                     character.measured.empty() ? "no complete term" : open(character.measured)},
                    "l",
                    {{character.predicted == character.verma ? "Verma" : "Verma × (1 − q^rs)",
                      open(character.predicted)},
                     {fmt::format("finitized, N = {}", character.nodes),
                      open(character.finitized)}}}
       << fmt::format(
              "  The evidence ends at k = {}, with {} of its levels seen: k is settled for the "
              "lowest {} of {} levels\n  followed. For more, raise ",
              character.measured.size(), character.next_at_least, character.levels_settled,
              character.levels_followed)
       << mention(character.levels_settled == character.levels_followed ? "levels" : "max-n") +
              ".\n";
}

void add_weights_by_tower(Page& page, std::span<const SequenceResult> sequences) {
  TextTable table{{"N", "tower", "k", "measured", "predicted", "extrapolation"}, "lrr..l"};
  std::string notes;
  for (const SequenceResult& sequence : sequences) {
    for (const TowerWeight& level : sequence.levels) {
      table.rows.push_back({name_of(sequence.parity), level.tower ? whole(level.tower) : "?",
                            level.k ? whole(level.k) : "?", weight_text(level),
                            weight_digits(*level.predicted), method_text(level)});
    }
    if (sequence.levels.empty())
      table.rows.push_back({name_of(sequence.parity), "0", "0", "none",
                            weight_digits(*sequence.predicted), "too few sizes"});
    notes += shortfall_line(sequence);
  }
  page << "\nConformal weights, beside the predicted ones in ascending order\n"
       << std::move(table) << notes;
}

void add_towers(Page& page, const SequenceResult& sequence) {
  TextTable table{{"", "from", "levels"}, "l.l"};
  const char* uncounted = sequence.sizes.back().grades.empty()
                              ? "no complete term"
                              : "not counted, since this engine is told how many";
  for (const MeasuredTower& tower : sequence.towers) {
    table.rows.push_back({fmt::format("tower {}", table.rows.size()),
                          with_error(tower.lowest.value, tower.lowest.error),
                          tower.counts.empty() ? uncounted : series_text(tower.counts) + " + …"});
  }
  for (const PredictedTower& tower : sequence.predicted_towers) {
    const std::size_t count = tower.weights.size();
    table.rows.push_back({count == 1 ? "predicted" : fmt::format("predicted, {} as one", count),
                          weight_digits(tower.weights[0]), series_text(tower.counts) + " + …"});
  }
  page << fmt::format("\nCharacters, {} N\n", name_of(sequence.parity)) << std::move(table)
       << "  Towers that lie a whole number apart, within the errors, are counted as one.\n";
}

}  // namespace

void add_sequences(Page& page, std::span<const SequenceResult> sequences, bool has_tower,
                   Quantity quantity) {
  for (const SequenceResult& sequence : sequences) add_sizes(page, sequence, quantity);
  if (std::ranges::any_of(sequences, has_several_towers)) {
    add_weights_by_tower(page, sequences);
  } else {
    add_weights(page, sequences, has_tower);
  }
  for (const SequenceResult& sequence : sequences) {
    if (sequence.character) add_character(page, sequence.parity, *sequence.character);
    if (has_tower && !sequence.towers.empty()) add_towers(page, sequence);
    page << reducibility_text(sequence.parity, sequence.reducible_into, sequence.reducible_beta12);
  }
}

std::string weight_text(const TowerWeight& weight) {
  return weight.resolved ? with_error(weight.value, weight.error) : "not resolved";
}

std::string shortfall_of(const SequenceResult& sequence) {
  if (sequence.advice.empty()) return "";
  return fmt::format("{} for {} N: {}", sequence.levels.empty() ? "no weight" : "not resolved",
                     name_of(sequence.parity), sequence.advice);
}

std::string signed_label(std::optional<double> r) {
  if (!r) return "-";
  return (*r > 0 ? "+" : "") + label_text(*r);
}

}  // namespace robin::front
