#include "front/sequence_answers.hpp"

namespace robin::front {
namespace {

/// What the JSON has of each weight.
Table records_of(const SequenceResult& sequence) {
  const std::vector<TowerWeight>& levels = sequence.levels;
  Table table(levels.size());
  table.add({.name = "weight", .symbol = "\\Delta", .error = "error"}, levels, &TowerWeight::value)
      .add({.name = "error", .is_detail = true}, levels, &TowerWeight::error)
      .add({.name = "resolved", .is_detail = true}, levels, &TowerWeight::resolved)
      .add({.name = "doubt", .is_detail = true}, levels,
           [](auto& level) {
             return level.doubt.empty() ? std::nullopt : std::optional(level.doubt);
           })
      .add({.name = "k", .symbol = "k"}, levels, &TowerWeight::k)
      .fill({.name = "method", .is_detail = true}, kMethod)
      .add({.name = "order", .is_detail = true}, levels, &TowerWeight::order)
      .add({"predicted"}, levels, &TowerWeight::predicted);
  if (has_several_towers(sequence)) table.add({"tower"}, levels, &TowerWeight::tower);
  return table;
}

Table estimates_of(const SizeResult& size) {
  return Table(size.levels.size())
      .add({"estimate", "estimates", "\\Delta(N)", "estimate_error"}, size.estimates,
           &Measurement::value)
      .add({.name = "estimate_error", .list = "estimate_errors", .is_detail = true}, size.estimates,
           &Measurement::error);
}

Table labels_of(const SequenceResult& sequence, std::size_t rows) {
  return Table(rows)
      .fill({"parity"}, name_of(sequence.parity))
      .fill({.name = "r", .symbol = "r"},
            sequence.r ? std::optional(Label{*sequence.r}) : std::nullopt)
      .fill({.name = "s", .symbol = "s"}, Label{sequence.s});
}

/// The sizes, each level beside the prediction for the weight of its place; and then the weights,
/// where N is "inf".
Table csv_of(const SequenceResult& sequence, Quantity quantity) {
  std::vector<std::optional<double>> predicted;
  for (const SizeResult& size : sequence.sizes) {
    for (std::size_t j = 0; j < size.levels.size(); ++j) {
      predicted.push_back(j == 0 ? sequence.predicted : std::nullopt);
      if (j < sequence.levels.size()) predicted.back() = sequence.levels[j].predicted;
    }
  }
  Table weights = weights_table(sequence).fill({"N"}, "inf");
  if (has_several_towers(sequence))
    weights.add({"predicted_level"}, sequence.levels, &TowerWeight::predicted);
  Cells order{"parity",    "r",         "s",         "predicted",
              "N",         "dimension", "level",     column_for(quantity),
              "weight",    "error",     "converged", "k",
              "estimates", "resolved"};
  if (has_several_towers(sequence))
    order.insert(order.end(), {"imaginary", "tower", "predicted_level"});
  return sizes_table(sequence, quantity)
      .add({"predicted"}, predicted)
      .rename("estimate", "estimates")
      .append(weights)
      .put_first(order);
}

}  // namespace

Table weights_table(const SequenceResult& sequence) {
  return labels_of(sequence, sequence.levels.size()).number({"level"}).join(records_of(sequence));
}

Table sizes_table(const SequenceResult& sequence, Quantity quantity) {
  const auto rows_of = [&](const SizeResult& size) -> Table {
    return labels_of(sequence, size.levels.size())
        .fill({.name = "N", .symbol = "N"}, size.nodes)
        .fill({.name = "dimension", .is_detail = true}, size.dimension)
        .join(levels_table(size, quantity))
        .join(estimates_of(size));
  };
  Table table = rows_of({});
  for (const SizeResult& size : sequence.sizes) table.append(rows_of(size));
  return table;
}

Json sequence_json(const SequenceResult& sequence, Quantity quantity) {
  Json json{{"parity", name_of(sequence.parity)},
            {"r", sequence.r ? Label{*sequence.r}.json() : Json()},
            {"s", Label{sequence.s}.json()},
            {"predicted", or_null(sequence.predicted)},
            {"sizes", Json::array()},
            {"levels", records_of(sequence).records()}};
  if (const auto& energy = sequence.boundary_energy)
    json.update({{"boundary_energy", energy->value}, {"boundary_energy_error", energy->error}});
  if (!sequence.refusal.empty()) json["refusal"] = sequence.refusal;
  add_reducibility(json, sequence.reducible_into, sequence.reducible_beta12);
  for (const SizeResult& size : sequence.sizes) {
    Json& listed = json["sizes"].emplace_back(size_json(size, quantity));
    const Json estimates = estimates_of(size).lists();
    for (const auto& [key, list] : estimates.items())
      listed[key] = size.estimates.empty() ? Json() : list;
  }
  if (has_several_towers(sequence))
    json.update({{"towers", Json::array()}, {"predicted_towers", Json::array()}});
  for (const auto& [lowest, counts] : sequence.towers)
    json["towers"].push_back(
        {{"weight", lowest.value}, {"error", lowest.error}, {"counts", counts}});
  for (const auto& [weights, counts] : sequence.predicted_towers)
    json["predicted_towers"].push_back({{"weights", weights}, {"counts", counts}});
  if (const auto& character = sequence.character) {
    json["character"] = {{"measured", character->measured},
                         {"next_at_least", character->next_at_least},
                         {"levels_settled", character->levels_settled},
                         {"levels_followed", character->levels_followed},
                         {"verma", character->verma},
                         {"predicted", character->predicted},
                         {"finitized", character->finitized},
                         {"by_construction", !character->constructed.empty()},
                         {"constructed", character->constructed}};
  }
  return json;
}

Answer answer_to(const SequenceResult& sequence, Quantity quantity) {
  Answer answer;
  answer.json = sequence_json(sequence, quantity);
  answer.table = weights_table(sequence);
  answer.sizes = sizes_table(sequence, quantity);
  if (!sequence.advice.empty()) answer.warnings.push_back(shortfall_of(sequence));
  add_sequences(answer.page, {&sequence, 1}, most_levels(sequence) > 1, quantity);
  if (const auto& energy = sequence.boundary_energy)
    answer.page << "  The boundary energy is taken as " + with_error(energy->value, energy->error) +
                       ".\n";
  return answer;
}

Answer answer_to(const Heading& heading, const WeightsResult& result) {
  const Quantity quantity = quantity_of(heading);
  Answer answer(heading, result.platform);
  answer.json.update({{"stopped", result.stopped}, {"sequences", Json::array()}});
  answer.is_doubtful = result.stopped;
  if (result.stopped) answer.page << "Stopped early: these are the sizes that were finished.\n";
  answer.csv_table.emplace();
  for (const SequenceResult& sequence : result.sequences) {
    answer.json["sequences"].push_back(sequence_json(sequence, quantity));
    answer.table.append(weights_table(sequence));
    answer.sizes.append(sizes_table(sequence, quantity));
    answer.csv_table->append(csv_of(sequence, quantity));
    if (!sequence.refusal.empty() || !std::ranges::all_of(sequence.sizes, &SizeResult::converged))
      answer.is_doubtful = true;
  }
  add_sequences(answer.page, result.sequences, heading.options.levels > 1, quantity);
  answer.add_verification(result.verification);
  return answer;
}

}  // namespace robin::front
