#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/level_output.hpp"
#include "kernels/word_rows.hpp"
#include "model/terms.hpp"
#include "scan/grid.hpp"

namespace robin::cli {
namespace {

constexpr Index kMaxStates = 50'000'000;  // some 30 GB of text
constexpr Index kMaxJsonStates = 200'000;

LinkTerms named_operator(const std::string& name, const Chain& chain, int nodes) {
  if (name == "h") return hamiltonian_terms(chain, nodes);
  if (name == "f") return robin_terms(chain, nodes);
  const std::size_t digits = name.starts_with("e_") ? 2 : 1;
  if (!name.starts_with('e') || name.size() == digits) {
    throw InvalidInput(
        fmt::format("--operator: '{}' is not H, F, or a generator such as e3", name));
  }
  return bond_terms(chain, nodes, parse_integer(name.substr(digits)));
}

/// Calls visit(row, column, value), counted from 1. Column j holds the image of state j.
template <class Visit>
void for_each_entry(const LinkTerms& terms, Index dimension, Visit visit) {
  Entry entries[kMaxEntries];
  for (Index column = 0; column < dimension; ++column) {
    for (const Entry& entry : std::span(entries, list_images(terms, kBinomials, column, entries))) {
      if (entry.weight != 0) visit(entry.rank + 1, column + 1, entry.weight);
    }
  }
}

}  // namespace

int matrix_command(Context& context) {
  const GridPoint point = single_point(context.settings);
  const Chain chain(point.sector);
  const int nodes = read_size(context.settings, point);
  const std::string name = context.settings.text("operator").value_or("H");
  const LinkTerms terms = named_operator(plain_text(name), chain, nodes);
  const Index dimension = *chain.seam().dimension(nodes);
  if (dimension > (context.format() == "json" ? kMaxJsonStates : kMaxStates)) {
    throw InvalidInput(fmt::format(
        "{} states are too many to export: the limit is {}, or {} as JSON; take a smaller N",
        dimension, kMaxStates, kMaxJsonStates));
  }
  if (context.format() == "json") {
    Result result("matrix");
    result.describe(chain);
    add_size(result, chain.seam(), nodes);
    Json entries = Json::array();
    for_each_entry(terms, dimension, [&](Index row, Index column, double value) {
      entries.push_back({row, column, value});
    });
    result.json["operator"] = name;
    result.json["entries"] = std::move(entries);
    return result.emit(context);
  }

  const char separator = context.format() == "csv" ? ',' : ' ';
  std::string text = "row,column,value\n";
  if (separator == ' ') {
    Index count = 0;
    for_each_entry(terms, dimension, [&](Index, Index, double) { ++count; });
    text = fmt::format(
        "%%MatrixMarket matrix coordinate real general\n% {} at lambda = {}, xi = {}, alpha = {}, "
        "w = {}, d = {}, N = {}\n"
        "% Column j is the image of the state of rank j - 1 in `robin-gpu states`.\n{} {} {}\n",
        name, angle_text(chain.lambda()), angle_text(chain.xi()), angle_text(chain.alpha()),
        chain.seam().width, chain.seam().defects, nodes, dimension, dimension, count);
  }
  for_each_entry(terms, dimension, [&](Index row, Index column, double value) {
    text += fmt::format("{0}{3}{1}{3}{2}\n", row, column, value, separator);
    if (text.size() > 1 << 20) context.print(std::exchange(text, {}));
  });
  context.print(text);
  return kDone;
}

}  // namespace robin::cli
