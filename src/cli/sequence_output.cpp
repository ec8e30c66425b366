#include "cli/sequence_output.hpp"

#include <fmt/core.h>

#include "cli/stop_requests.hpp"
#include "engine/bethe.hpp"
#include "model/kac.hpp"

namespace robin::cli {
namespace {

constexpr const char* kMethod = "known exponents";
constexpr int kLevelsPerTable = 6;

int last_order(const Tower& tower) {
  return std::max(0, static_cast<int>(tower.character.size()) - 1);
}

std::string sizes_text(const Chain& chain, const Sequence& sequence, int levels,
                       Quantity quantity) {
  std::string text = fmt::format("\n{} N\n", sequence.parity == Parity::kEven ? "Even" : "Odd");
  if (sequence.sizes.empty()) {
    return text + fmt::format("  no sizes; the first with states is N = {}\n",
                              chain.seam().smallest_size(sequence.parity));
  }
  levels = std::min(levels, static_cast<int>(sequence.sizes.back().solution.levels.size()));
  for (int first = 0; first < levels; first += kLevelsPerTable) {
    const int last = std::min(levels, first + kLevelsPerTable);
    Table table{{"N", "states"}, "rr."};
    for (int j = first; j < last; ++j)
      table.header.push_back(fmt::format("{}{}", quantity == Quantity::kEnergy ? 'E' : 'D', j));
    if (levels == 1) table.header.emplace_back("Δ(N)");
    for (const SolvedSize& size : sequence.sizes) {
      Cells row{std::to_string(size.nodes), grouped(chain.seam().dimension(size.nodes))};
      for (int j = first; j < std::min<Index>(last, std::ssize(size.solution.levels)); ++j) {
        row.push_back(level_text(size.solution.levels[j], quantity, levels == 1 ? 12 : 10));
      }
      if (levels == 1 && size.converged()) {
        const Sample& sample = sequence.estimates_at(size.nodes)[0];
        row.push_back(significant(sample.value, sample.noise, 10));
      }
      if (row.size() > 2) table.rows.push_back(row);
    }
    text += (first > 0 ? "\n" : "") + table.text();
  }
  return text;
}

std::string predicted_text(const Prediction& prediction, int k) {
  std::string decimal = fmt::format("{:.10g}", static_cast<double>(prediction.weight + k));
  if (!prediction.exact || prediction.exact->denominator == 1) return decimal;
  const Fraction& exact = *prediction.exact;
  return decimal + " = " +
         Fraction(exact.numerator + k * exact.denominator, exact.denominator).text();
}

std::string weights_text(const Chain& chain, const std::vector<Sequence>& sequences, int levels,
                         Quantity quantity) {
  Table table{{"N", "r", "s", "measured", "predicted", "extrapolation"}, "lrr..l"};
  if (levels > 1)
    table = {{"N", "r", "s", "k", "measured", "predicted", "extrapolation"}, "lrrr..l"};
  std::string notes;
  for (const Sequence& sequence : sequences) {
    const Prediction prediction = predict(chain, sequence.parity);
    const auto add_row = [&](std::optional<int> k, std::optional<int> predicted_k,
                             const std::string& measured, const std::string& method) {
      table.rows.push_back({name_of(sequence.parity), label_text(prediction.r),
                            std::to_string(prediction.s), measured,
                            predicted_k ? predicted_text(prediction, *predicted_k) : "", method});
      if (levels > 1)
        table.rows.back().insert(table.rows.back().begin() + 3, k ? std::to_string(*k) : "?");
    };
    for (const TowerLevel& level : sequence.tower.levels) {
      const Limit& weight = level.weight;
      // The lowest level is compared with Δ itself, which takes nothing from the measurement.
      const bool lowest = &level == &sequence.tower.levels[0];
      add_row(level.k, lowest ? 0 : level.k, weight_text(weight),
              weight.resolved() ? fmt::format("{}, order {}", kMethod, weight.order)
                                : name_of(weight.doubt));
    }
    if (const std::string advice = advice_for(chain, sequence, quantity); !advice.empty())
      notes += fmt::format("  Not resolved for {} N: {}.\n", name_of(sequence.parity), advice);
    if (!sequence.tower.levels.empty()) continue;
    add_row(0, 0, "none", "too few sizes");
    notes += fmt::format(
        "  No weight for {} N: too few sizes ({} converged, {} needed). Go up to N = {} at "
        "least.\n",
        name_of(sequence.parity), sequence.estimates.size(), kFewestSizes,
        chain.seam().smallest_size(sequence.parity) + 2 * (kFewestSizes - 1));
  }
  if (levels > 1) notes += "  The k of an excited level is rounded from its measurement.\n";
  return fmt::format("\nConformal weights {}\n{}{}", levels > 1 ? "Δ + k" : "Δ", table.text(),
                     notes);
}

std::string character_text(const Chain& chain, const Sequence& sequence) {
  const Tower& tower = sequence.tower;
  const int nodes = sequence.estimates.back()[0].nodes;
  const int open = static_cast<int>(tower.character.size());
  const Table table{
      {"measured", open > 0 ? series_text(tower.character) + " + …" : "no complete term"},
      "l",
      {{"Verma", series_text(verma_character(open + 1)) + " + …"},
       {fmt::format("finitized, N = {}", nodes),
        series_text(finitized_character(chain.seam(), nodes, open + 1)) + " + …"}}};
  return fmt::format(
      "\nCharacter, {} N\n{}  The evidence ends at k = {}, with {} of its levels seen: k is "
      "settled for the lowest {} of {} levels\n"
      "  followed. For more, raise {}.\n",
      name_of(sequence.parity), table.text(), open, tower.next_at_least, tower.settled,
      tower.followed, tower.settled == tower.followed ? "--levels" : "--max-n");
}

/// A row for each level at each size, and one for each weight, where N is "inf".
void add_csv_rows(Table& csv, const Chain& chain, const Sequence& sequence, int levels) {
  const Prediction prediction = predict(chain, sequence.parity);
  const auto add_row = [&](const Cells& rest) {
    csv.rows.push_back({name_of(sequence.parity), prediction.r ? std::to_string(*prediction.r) : "",
                        std::to_string(prediction.s), full(prediction.weight)});
    csv.rows.back().insert(csv.rows.back().end(), rest.begin(), rest.end());
  };
  for (const SolvedSize& size : sequence.sizes) {
    const auto dimension = chain.seam().dimension(size.nodes);
    const auto estimates = sequence.estimates_at(size.nodes);
    for (int j = 0; j < std::min<Index>(levels, std::ssize(size.solution.levels)); ++j) {
      const Eigenvalue& level = size.solution.levels[j];
      add_row({std::to_string(size.nodes), dimension ? std::to_string(*dimension) : "",
               std::to_string(j), full(level.value), "", full(stated_error(level)),
               truth(level.converged), "", estimates.empty() ? "" : full(estimates[j].value)});
    }
  }
  int j = 0;
  for (const TowerLevel& level : sequence.tower.levels) {
    add_row({"inf", "", std::to_string(j++), "", full(level.weight.value), full(level.weight.error),
             "", level.k ? std::to_string(*level.k) : "", "", truth(level.weight.resolved())});
  }
}

}  // namespace

std::string weight_text(const Limit& weight) {
  return weight.resolved() ? with_error(weight.value, weight.error) : "not resolved";
}

std::string advice_for(const Chain& chain, const Sequence& sequence, Quantity quantity) {
  const std::vector<TowerLevel>& levels = sequence.tower.levels;
  const auto open =
      std::ranges::find_if(levels, [](auto& level) { return !level.weight.resolved(); });
  if (open == levels.end()) return "";
  const int nodes = sequence.estimates.back()[0].nodes;
  std::string advice = "it takes more sizes, so raise --max-n";
  if (open->weight.doubt == Doubt::kNotAsymptotic) {
    advice =
        fmt::format("at this lambda the sizes must go well beyond N = {:.0f}, so raise --max-n",
                    corrections_at(chain.lambda()).length);
  }
  if (open == levels.begin() && quantity == Quantity::kEnergy && nodes <= kMaxNodes &&
      bethe_serves(chain, nodes))
    advice += ", or use --engine bethe for the lowest weight";
  return advice;
}

std::string label_text(std::optional<int> r) {
  if (!r) return "-";
  return (*r > 0 ? "+" : "") + std::to_string(*r);
}

Json sequence_json(const Sector& sector, const Sequence& sequence, int levels, Quantity quantity) {
  const Seam seam(sector.seam_width, sector.defects);
  Json json{{"parity", name_of(sequence.parity)},
            {"r", nullptr},
            {"s", seam.defects + 1},
            {"predicted", nullptr},
            {"sizes", Json::array()},
            {"levels", Json::array()}};
  try {
    const Prediction prediction = predict(Chain(sector), sequence.parity);
    json.update(
        {{"r", or_null(prediction.r)}, {"predicted", static_cast<double>(prediction.weight)}});
  } catch (const SingularCoupling&) {
    // A singular point of a scan has no prediction.
  }
  for (const SolvedSize& size : sequence.sizes) {
    Json entry{{"N", size.nodes}, {"dimension", or_null(seam.dimension(size.nodes))}};
    add_levels(entry, size.solution, levels, quantity);
    Json& estimates = entry["estimates"];
    for (const Sample& estimate : sequence.estimates_at(size.nodes)) {
      if (std::ssize(estimates) < levels) estimates.push_back(static_cast<double>(estimate.value));
    }
    json["sizes"].push_back(entry);
  }
  const Tower& tower = sequence.tower;
  for (const TowerLevel& level : tower.levels) {
    const bool resolved = level.weight.resolved();
    json["levels"].push_back({{"weight", level.weight.value},
                              {"error", level.weight.error},
                              {"resolved", resolved},
                              {"doubt", resolved ? Json() : Json(name_of(level.weight.doubt))},
                              {"k", or_null(level.k)},
                              {"method", kMethod},
                              {"order", level.weight.order}});
  }
  if (levels > 1 && !tower.levels.empty()) {
    json["character"] = {{"measured", tower.character},
                         {"next_at_least", tower.next_at_least},
                         {"levels_settled", tower.settled},
                         {"levels_followed", tower.followed},
                         {"verma", verma_character(last_order(tower) + 2)},
                         {"finitized", finitized_character(seam, sequence.estimates.back()[0].nodes,
                                                           last_order(tower) + 2)}};
  }
  return json;
}

SolvedJob run_until_stopped(const std::vector<SequenceSizes>& job, const SizeSolver& solver,
                            Options options, Result& result, const Context& context) {
  const StopRequests stop(context.settings);
  SolvedJob solved = [&] {
    ProgressBar bar = context.progress_bar();
    options.progress = [&](double fraction) { bar.update(fraction); };
    options.cancelled = [&] { return stop.pending(); };
    return run_job(job, solver, options);
  }();
  result.json["stopped"] = solved.stopped;
  if (solved.stopped) {
    result.status = kUnconverged;
    result.text += "Stopped early: these are the sizes that were finished.\n";
    context.warn("stopped; the results hold only the sizes that were finished");
  }
  return solved;
}

void add_sequences(Result& result, const Chain& chain, const std::vector<Sequence>& sequences,
                   int levels, Quantity quantity, const Context& context) {
  result.json["sequences"] = Json::array();
  result.csv.header = {"parity",    "r",
                       "s",         "predicted",
                       "N",         "dimension",
                       "level",     quantity == Quantity::kEnergy ? "energy" : "eigenvalue",
                       "weight",    "error",
                       "converged", "k",
                       "estimates", "resolved"};
  for (const Sequence& sequence : sequences) {
    result.json["sequences"].push_back(sequence_json(chain.sector(), sequence, levels, quantity));
    result.text += sizes_text(chain, sequence, levels, quantity);
    add_csv_rows(result.csv, chain, sequence, levels);
    for (const SolvedSize& size : sequence.sizes) result.judge(size.solution, size.nodes, context);
    if (context.format() == "text") continue;
    if (const std::string advice = advice_for(chain, sequence, quantity); !advice.empty())
      context.warn(fmt::format("not resolved for {} N: {}", name_of(sequence.parity), advice));
    if (sequence.tower.levels.empty()) {
      context.warn(fmt::format("no weight for {} N: too few sizes, as {} are needed",
                               name_of(sequence.parity), kFewestSizes));
    }
  }
  result.text += weights_text(chain, sequences, levels, quantity);
  for (const Sequence& sequence : sequences) {
    if (levels > 1 && !sequence.tower.levels.empty())
      result.text += character_text(chain, sequence);
  }
}

}  // namespace robin::cli
