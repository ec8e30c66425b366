#include <fmt/format.h>
#include <fmt/ranges.h>

#include "front/answers.hpp"
#include "front/requests.hpp"
#include "model/numbers.hpp"
#include "output/latex.hpp"

namespace robin::front {
namespace {

/// As the paper prints it: r to the right, s upwards.
TextTable kac_grid(const KacResult& result,
                   const std::function<std::string(const KacEntry&)>& cell) {
  TextTable table{{"s \\ r"}};
  for (const KacEntry& entry : result.entries) {
    if (table.rows.empty() || table.rows.back()[0] != label_text(entry.s))
      table.rows.push_back({label_text(entry.s)});
    if (table.rows.size() == 1) table.header.push_back(label_text(entry.r));
    table.rows.back().push_back(cell(entry));
  }
  std::ranges::reverse(table.rows);
  return table;
}

std::string latex_fraction(const KacEntry& entry) {
  const Fraction& value = entry.weight;
  if (value.denominator == 1) return fmt::format("${}$", value.numerator);
  return fmt::format("${}\\frac{{{}}}{{{}}}$", value.numerator < 0 ? "-" : "",
                     std::abs(value.numerator), value.denominator);
}

const char* parity_text(const KacEntry& entry) {
  return entry.parity ? name_of(*entry.parity) : "both";
}

std::string latex_table(const KacJob& job, const KacResult& result) {
  TextTable table = kac_grid(result, latex_fraction);
  table.header[0] = "s \\backslash r";
  std::string text =
      fmt::format("% {}Kac table of {}, c = {}\n\\begin{{tabular}}{{c|{}}}\n${}$ \\\\\n\\hline\n",
                  job.boundary == RightBoundary::kRobin ? "Robin " : "", model_text(result.theory),
                  result.theory.exact_central_charge->text(),
                  std::string(table.header.size() - 1, 'c'), fmt::join(table.header, "$ & $"));
  for (const Cells& row : table.rows) text += fmt::format("{} \\\\[3pt]\n", fmt::join(row, " & "));
  return text + "\\end{tabular}\n";
}

bool has_halves(const std::vector<KacEntry>& entries) {
  return std::ranges::any_of(entries, [](const KacEntry& entry) { return entry.xi.has_value(); });
}

Table table_of(const std::vector<KacEntry>& entries) {
  Table table(entries.size());
  table.add({"r"}, entries, [](auto& entry) { return Label{entry.r}; })
      .add({"s"}, entries, [](auto& entry) { return Label{entry.s}; })
      .add({"weight"}, entries, [](auto& entry) { return entry.weight.value(); })
      .add({"exact"}, entries, [](auto& entry) { return entry.weight.text(); })
      .add({"w"}, entries, &KacEntry::seam_width)
      .add({"d"}, entries, &KacEntry::defects)
      .add({"parity"}, entries, parity_text)
      .add({"N"}, entries, &KacEntry::nodes)
      .add({"finitized"}, entries, &KacEntry::finitized)
      .add({"character"}, entries, &KacEntry::character);
  if (has_halves(entries))
    table.add({"xi"}, entries, &KacEntry::xi).add({"alpha"}, entries, &KacEntry::alpha);
  return table;
}

Table table_of(const std::vector<ChiralCharacter>& all) {
  return Table(all.size())
      .add({.name = "central_charge", .symbol = "c"}, all, &ChiralCharacter::central_charge)
      .add({.name = "weight", .symbol = "\\Delta"}, all, &ChiralCharacter::weight)
      .add({.name = "series", .is_detail = true}, all, &ChiralCharacter::series);
}

Table table_of(const std::vector<MinimalCharacter>& models) {
  std::vector<ChiralCharacter> characters(models.size());
  std::ranges::transform(models, characters.begin(), &MinimalCharacter::character);
  return Table(models.size())
      .add({.name = "m", .symbol = "m"}, models, &MinimalCharacter::m)
      .add({.name = "m_prime", .symbol = "m'"}, models, &MinimalCharacter::m_prime)
      .add({.name = "r", .symbol = "r"}, models, &MinimalCharacter::r)
      .add({.name = "s", .symbol = "s"}, models, &MinimalCharacter::s)
      .join(table_of(characters));
}

void add_sectors(Page& page, const KacResult& result) {
  if (!has_halves(result.entries)) {
    page << "\nSeam width w and parity of N, with d = s − 1\n"
         << kac_grid(result, [](const KacEntry& entry) {
              return fmt::format("{} {:4}", entry.seam_width, parity_text(entry));
            });
    return;
  }
  const auto angle = [](std::optional<double> value) {
    return value ? angle_text(*value) : "default";
  };
  TextTable table{{"r", "s", "w", "d", "N", "ξ", "α"}, "rrrrlll"};
  for (const KacEntry& entry : result.entries) {
    table.rows.push_back({label_text(entry.r), label_text(entry.s), whole(entry.seam_width),
                          whole(entry.defects), parity_text(entry), angle(entry.xi),
                          angle(entry.alpha)});
  }
  page << "\nThe sector of each entry\n" << std::move(table);
}

Answer table_answer(const Settings& settings) {
  KacJob job{read_lambda(settings)};
  job.r = settings.get("r", parse_labels).value_or(job.r);
  job.s = settings.get("s", parse_labels).value_or(job.s);
  job.order = settings.count("order").value_or(job.order);
  job.nodes = settings.count("N").value_or(job.nodes);
  job.boundary = read_grid(settings).boundary.value_or(job.boundary);
  const KacResult result = run(job);
  const Theory& theory = result.theory;
  const std::string central_charge = theory.exact_central_charge->text();
  Answer answer("kac");
  const bool is_robin = job.boundary == RightBoundary::kRobin;
  answer.json["parameters"] = {{"lambda", theory.lambda}};
  if (!is_robin) answer.json["parameters"]["boundary"] = name_of(job.boundary);
  answer.describe(theory);
  answer.table = table_of(result.entries);
  answer.own_latex = latex_table(job, result);
  answer.json.update({{"central_charge_exact", central_charge},
                      {"verma", result.verma},
                      {"entries", answer.table.records()}});
  TextTable characters{{"r", "s", "N", "finitized character"}, "rrrl"};
  TextTable modules{{"r", "s", "character"}, "rrl"};
  for (const KacEntry& entry : result.entries) {
    modules.rows.push_back(
        {label_text(entry.r), label_text(entry.s), series_text(entry.character) + " + …"});
    characters.rows.push_back({label_text(entry.r), label_text(entry.s), whole(entry.nodes),
                               series_text(entry.finitized) + (entry.is_truncated ? " + …" : "")});
  }
  answer.page << fmt::format("{}   λ = {}   c = {}\n\n{}\n", model_text(theory),
                             angle_text(theory.lambda), central_charge,
                             is_robin ? "Robin weights Δ(r, s − 1/2)"
                                      : "Kac weights Δ(r, s), whose labels start at 1")
              << kac_grid(result, [](const KacEntry& entry) { return entry.weight.text(); });
  add_sectors(answer.page, result);
  if (is_robin) {
    answer.page << fmt::format("\nVerma character of each entry: q^(Δ − c/24) ({} + …)\n",
                               series_text(result.verma));
  } else {
    answer.page << "\nCharacters q^(Δ − c/24) (1 − q^rs)/(q)_∞, without the first factor\n"
                << std::move(modules);
  }
  if (settings.has("N")) {
    answer.page << "\n" << std::move(characters);
  } else {
    answer.page << "Add " + mention("N") + " for the finitized characters.\n";
  }
  return answer;
}

/// "1,3/2": each doubled, and so whole.
std::array<int, 2> parse_doubled_labels(std::string_view text) {
  const std::size_t comma = text.find(',');
  const auto doubled = [&](std::string_view label) {
    const double twice = comma == std::string_view::npos ? NAN : 2 * parse_number(label);
    if (std::abs(twice) < 1e6 && twice == std::round(twice)) return static_cast<int>(twice);
    throw InvalidInput(fmt::format("'{}' is not a pair of whole or half-integer labels", text),
                       "write it like 1,3/2");
  };
  return {doubled(text.substr(0, comma)), doubled(text.substr(comma + 1))};
}

Answer limit_answer(const Settings& settings) {
  if (settings.has("r") || settings.has("s") || settings.has("N") || settings.has("boundary"))
    throw InvalidInput("limit-at", mention("limit-at") + " has its own labels and no size",
                       "leave out " + mention("r") + ", " + mention("s") + ", " + mention("N") +
                           " and " + mention("boundary"));
  const auto [twice_r, twice_s] = settings.require("limit-at", parse_doubled_labels, "1,3/2");
  const Fraction r(twice_r, 2);
  const Fraction s(twice_s, 2);
  LogarithmicLimitJob job{read_lambda(settings), (twice_r + 1) >> 1, (twice_s + 1) >> 1,
                          r.denominator == 2, s.denominator == 2};
  job.order = settings.count("order").value_or(job.order);
  const LogarithmicLimit result = run(job);
  const ChiralCharacter& limit = result.limit;
  Answer answer("kac");
  answer.json["parameters"] = {{"lambda", result.theory.lambda},
                               {"r", static_cast<double>(r.value())},
                               {"s", static_cast<double>(s.value())}};
  answer.describe(result.theory);
  answer.table = table_of(result.sequence);
  answer.csv_table = Table(answer.table)
                         .append(table_of(std::vector{limit})
                                     .fill({"m"}, "inf")
                                     .fill({"m_prime"}, "inf")
                                     .fill({"r"}, r.value())
                                     .fill({"s"}, s.value()));
  answer.own_latex = latex_of(*answer.csv_table);
  answer.json.update({{"weight", limit.weight},
                      {"exact", result.exact_weight.text()},
                      {"series", limit.series},
                      {"sequence", answer.table.records()}});
  TextTable table{{"model", "r", "s", "c", "Δ", "its series"}, "lrr..l"};
  const auto add_row = [&](Cells row, const ChiralCharacter& character, const std::string& series) {
    row.insert(row.end(), {fmt::format("{:.8f}", character.central_charge),
                           fmt::format("{:.8f}", character.weight), series});
    table.rows.push_back(row);
  };
  for (const MinimalCharacter& minimal : result.sequence) {
    const ChiralCharacter& character = minimal.character;
    const auto differs = static_cast<int>(
        std::ranges::mismatch(character.series, limit.series).in2 - limit.series.begin());
    add_row(
        {fmt::format("M({},{})", minimal.m, minimal.m_prime), whole(minimal.r), whole(minimal.s)},
        character,
        differs > job.order ? "the limit's"
                            : fmt::format("has {} of {}, not {}", character.series[differs],
                                          power_of_q(differs), limit.series[differs]));
  }
  add_row({model_text(result.theory), r.text(), s.text()}, limit, "");
  answer.page << fmt::format("{} as the limit of minimal models, with c = {} and Δ = {}\n\n",
                             model_text(result.theory), result.theory.exact_central_charge->text(),
                             result.exact_weight.text())
              << std::move(table)
              << fmt::format("\nThe limiting character is q^(Δ − c/24) ({} + …)\n",
                             series_text(limit.series));
  return answer;
}

}  // namespace

Answer energies_answer(const Settings& settings) {
  const EnergiesJob job{read_sector(settings).sector, settings.get("u", parse_angle)};
  const EnergiesResult result = run(job);
  Answer answer("energies");
  answer.describe(job.sector);
  TextTable table{{"quantity", "value", ""}, "l.l"};
  const auto add = [&](const char* key, Measurement quantity, const char* meaning) {
    const auto [value, error] = quantity;
    const bool finite = std::isfinite(value);
    answer.add_value(key, value);
    table.rows.push_back({key, finite ? significant(value, error, 13) : "none", meaning});
  };
  add("bulk", result.energy.bulk, "energy per node");
  add("kac", result.energy.kac,
      result.left_robin ? "energy of a plain left edge" : "energy of the left edge");
  if (result.left_robin) add("left_robin", *result.left_robin, "what the left Robin edge adds");
  add("robin", result.energy.robin, "energy of the right edge, with its seam");
  add("boundary", result.boundary, "their sum");
  if (const auto& kappa = result.log_kappa) {
    answer.json["parameters"]["u"] = *job.u;
    answer.page << "u = " + angle_text(*job.u) + "\n";
    add("log_kappa_bulk", kappa->bulk, "minus the free energy per face");
    add("log_kappa_kac", kappa->kac, "minus that of the left edge");
    add("log_kappa_robin", kappa->robin, "minus that of the right edge");
    if (!std::isfinite(kappa->kac.value)) {
      answer.warnings.emplace_back(
          "log_kappa_kac is infinite where lambda, u or lambda - u is pi/2; move off that value "
          "for a number");
    }
  }
  answer.page << "\n" << std::move(table);
  return answer;
}

Answer kac_answer(const Settings& settings) {
  return settings.has("limit-at") ? limit_answer(settings) : table_answer(settings);
}

}  // namespace robin::front
