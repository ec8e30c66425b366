#include <fmt/format.h>
#include <fmt/ranges.h>

#include "front/answers.hpp"
#include "output/latex.hpp"

namespace robin::front {
namespace {

Table table_of(const std::vector<CouplingSize>& sizes) {
  return Table(sizes.size())
      .add({.name = "N", .symbol = "N"}, sizes, &CouplingSize::nodes)
      .add({"dimension"}, sizes, &CouplingSize::dimension)
      .add({.name = "beta", .symbol = "\\beta(N)", .error = "error"}, sizes,
           [](auto& size) { return size.beta.value; })
      .add({.name = "error", .is_detail = true}, sizes, [](auto& size) { return size.beta.error; })
      .add({.name = "projected", .error = "error"}, sizes, &CouplingSize::projected);
}

/// Of one row.
Table limit_of(const CouplingResult& result) {
  const auto [beta, error] = result.beta.value_or(Measurement{NAN, NAN});
  return Table(1)
      .fill({"beta"}, beta)
      .fill({.name = "error", .is_detail = true}, error)
      .fill({.name = "resolved", .is_detail = true}, result.resolved)
      .fill({"predicted"}, result.predicted);
}

void add_tables(Answer& answer, const CouplingResult& result) {
  answer.table = table_of(result.sizes);
  Table limit = limit_of(result);
  answer.json["sizes"] = answer.table.records();
  answer.json.update(limit.records()[0]);
  answer.csv_table =
      Table(answer.table)
          .fill({"predicted"}, result.predicted)
          .append(limit.fill({"N"}, "inf"))
          .put_first({"N", "dimension", "beta", "error", "projected", "resolved", "predicted"});
  answer.own_latex = latex_of(*answer.csv_table);
}

void add_sizes(Answer& answer, const CouplingResult& result) {
  constexpr int kDecimals = 10;
  const bool has_products = std::ranges::any_of(
      result.sizes, [](const CouplingSize& size) { return size.projected != size.beta.value; });
  TextTable table{{"N", "states", "β(N)", "error"}, "rr.r."};
  if (has_products) table.header.emplace_back("projected");
  for (const auto& [nodes, dimension, beta, projected] : result.sizes) {
    table.rows.push_back({whole(nodes), grouped(dimension),
                          significant(beta.value, beta.error, kDecimals), error_text(beta.error)});
    if (has_products && projected)
      table.rows.back().push_back(significant(*projected, beta.error, kDecimals));
  }
  if (!result.sizes.empty()) answer.page << "\n" << std::move(table);
  if (has_products)
    answer.page << "  The limit is that of the last column, where products of modes pass through "
                   "low levels alone.\n";
  answer.json.update({{"left_out", result.left_out}, {"converged", result.converged}});
  if (result.left_out.empty()) return;
  const std::string sizes = fmt::format("N = {}", fmt::join(result.left_out, ", "));
  if (result.converged) {
    answer.page << "  Left out, since the solve shows no cell of just two levels there: " + sizes +
                       ".\n";
  } else {
    answer.warnings.push_back("left out " + sizes +
                              ", where some solve did not converge; try another " +
                              mention("seed") + " or more memory");
  }
}

void add_limit(Answer& answer, const CouplingResult& result) {
  const std::optional<Measurement>& beta = result.beta;
  answer.json["exact"] = result.exact ? Json(result.exact->text()) : Json();
  std::string predicted = fmt::format("{:.10g}", result.predicted);
  if (result.exact && result.exact->denominator != 1) predicted += " = " + result.exact->text();
  answer.page << "\nLogarithmic coupling β\n"
              << TextTable{
                     {"measured", "predicted"},
                     "l",
                     {{result.resolved ? with_error(beta->value, beta->error) : "not resolved",
                       predicted}}};
  if (!result.resolved)
    answer.warnings.emplace_back("the coupling is not resolved: " + result.advice);
}

}  // namespace

std::string line_of(const CouplingSize& size, Quantity /*quantity*/) {
  const auto [beta, error] = size.beta;
  std::string line =
      fmt::format("N = {}: β = {} ± {}", size.nodes, significant(beta, error), error_text(error));
  if (size.projected && size.projected != beta)
    line += ", projected " + significant(*size.projected, error);
  return line;
}

Answer answer_to(const CouplingJob& job, const CouplingResult& result) {
  Answer answer(heading_of(job), result.platform);
  answer.json["parameters"].erase("levels");  // the job has chosen its own
  answer.json.update({{"s", job.s},
                      {"lower_s", result.lower_s},
                      {"level", result.level},
                      {"stopped", result.stopped}});
  answer.page << fmt::format("The Jordan cell at Δ(1, {}) = Δ(1, {}) + {}\n", job.s, result.lower_s,
                             result.level);
  if (result.stopped) answer.page << "Stopped early: these are the sizes that were finished.\n";
  answer.is_doubtful = result.stopped || !result.converged;
  add_tables(answer, result);
  add_sizes(answer, result);
  add_limit(answer, result);
  return answer;
}

}  // namespace robin::front
