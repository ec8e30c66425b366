#include "model/kac.hpp"

#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/result.hpp"
#include "scan/grid.hpp"

namespace robin::cli {
namespace {

constexpr int kMaxLabel = 1000;
constexpr int kMaxKacEntries = 10'000;
constexpr int kMaxCharacterOrder = 200;

struct KacTable {
  MinimalModel model;
  std::vector<int> rs;
  std::vector<int> ss;

  /// As the paper prints it: r to the right, s upwards.
  Table grid(const std::function<std::string(int, int)>& cell) const {
    Table table{{"s \\ r"}};
    for (const int r : rs) table.header.push_back(std::to_string(r));
    for (auto s = ss.rbegin(); s != ss.rend(); ++s) {
      table.rows.push_back({std::to_string(*s)});
      for (const int r : rs) table.rows.back().push_back(cell(r, *s));
    }
    return table;
  }
};

KacTable read_kac_table(const Settings& settings) {
  const std::vector<double> lambdas = read_lambdas(settings);
  const auto model = lambdas.size() == 1 ? minimal_model(lambdas[0]) : std::nullopt;
  if (!model)
    throw InvalidInput(
        "a Kac table needs one model; give for example --model 2,5, or a lambda that is a fraction "
        "of pi");
  KacTable table{*model, settings.get("r", parse_integers).value_or(parse_integers("-5:5")),
                 settings.get("s", parse_integers).value_or(parse_integers("1:7"))};
  if (std::max({-table.rs.front(), table.rs.back(), table.ss.back()}) > kMaxLabel ||
      table.ss.front() < 1 || table.rs.size() * table.ss.size() > kMaxKacEntries) {
    throw InvalidInput(fmt::format(
        "the table is out of range: |r| goes up to {0}, s from 1 to {0}, with {1} entries at most",
        kMaxLabel, kMaxKacEntries));
  }
  return table;
}

std::string latex_fraction(const Fraction& value) {
  if (value.denominator == 1) return fmt::format("${}$", value.numerator);
  return fmt::format("${}\\frac{{{}}}{{{}}}$", value.numerator < 0 ? "-" : "",
                     std::abs(value.numerator), value.denominator);
}

std::string latex_table(const KacTable& kac) {
  Table table =
      kac.grid([&](int r, int s) { return latex_fraction(kac.model.robin_weight(r, s)); });
  table.header[0] = "s \\backslash r";
  std::string text = fmt::format(
      "% Robin Kac table of {}, c = {}\n\\begin{{tabular}}{{c|{}}}\n${}$ \\\\\n\\hline\n",
      kac.model.text(), kac.model.central_charge().text(), std::string(kac.rs.size(), 'c'),
      fmt::join(table.header, "$ & $"));
  for (const Cells& row : table.rows) text += fmt::format("{} \\\\[3pt]\n", fmt::join(row, " & "));
  return text + "\\end{tabular}\n";
}

const char* parity_text(const Realisation& realisation) {
  return realisation.parity ? name_of(*realisation.parity) : "both";
}

}  // namespace

int kac_command(Context& context) {
  const KacTable kac = read_kac_table(context.settings);
  if (context.format() == "latex") {
    context.print(latex_table(kac));
    return kDone;
  }
  const MinimalModel& model = kac.model;
  const int order = context.settings.count("order").value_or(6);
  if (order > kMaxCharacterOrder)
    throw InvalidInput(fmt::format("--order goes up to {}", kMaxCharacterOrder));
  const int nodes = context.settings.count("N").value_or(12);
  if (nodes > 100'000)
    throw InvalidInput(
        "--N goes up to 100000 here; beyond --order, every size has the Verma character");

  Result result("kac");
  result.json.update({{"parameters", {{"lambda", model.lambda()}}},
                      {"model", {model.p, model.p_prime}},
                      {"central_charge", static_cast<double>(model.central_charge().value())},
                      {"central_charge_exact", model.central_charge().text()},
                      {"verma", verma_character(order)},
                      {"entries", Json::array()}});
  result.csv.header = {"r", "s", "weight", "exact", "w", "d", "parity", "N", "finitized"};
  Table characters{{"r", "s", "N", "finitized character"}, "rrrl"};
  for (const int s : kac.ss) {
    for (const int r : kac.rs) {
      const Fraction weight = model.robin_weight(r, s);
      const Realisation where = realise(model.lambda(), r, s);
      const Seam seam(where.seam_width, s - 1);
      const int size =
          where.parity.value_or(parity_of(nodes)) == parity_of(nodes) ? nodes : nodes + 1;
      const auto finitized = finitized_character(seam, size, order);
      result.json["entries"].push_back({{"r", r},
                                        {"s", s},
                                        {"weight", static_cast<double>(weight.value())},
                                        {"exact", weight.text()},
                                        {"w", seam.width},
                                        {"d", seam.defects},
                                        {"parity", parity_text(where)},
                                        {"N", size},
                                        {"finitized", finitized}});
      result.csv.rows.push_back(
          {std::to_string(r), std::to_string(s), full(weight.value()), weight.text(),
           std::to_string(seam.width), std::to_string(seam.defects), parity_text(where),
           std::to_string(size), fmt::format("{}", fmt::join(finitized, " "))});
      const int m = seam.magnetization(size);
      const bool goes_on = (Index{size} * size - Index{m} * m) / 4 > order;  // its degree
      characters.rows.push_back({std::to_string(r), std::to_string(s), std::to_string(size),
                                 series_text(finitized) + (goes_on ? " + …" : "")});
    }
  }
  result.text = fmt::format(
      "{}   λ = {}   c = {}\n\nRobin weights Δ(r, s − 1/2)\n{}\nSeam width w and parity of N, with "
      "d = s − 1\n{}\n"
      "Verma character of each entry: q^(Δ − c/24) ({} + …)\n{}",
      model.text(), angle_text(model.lambda()), model.central_charge().text(),
      kac.grid([&](int r, int s) { return model.robin_weight(r, s).text(); }).text(),
      kac.grid([&](int r, int s) {
           const Realisation where = realise(model.lambda(), r, s);
           return fmt::format("{} {:4}", where.seam_width, parity_text(where));
         })
          .text(),
      series_text(verma_character(order)),
      context.settings.has("N") ? "\n" + characters.text()
                                : "Add --N for the finitized characters.\n");
  return result.emit(context);
}

}  // namespace robin::cli
