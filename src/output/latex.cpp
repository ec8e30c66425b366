#include "output/latex.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "output/digits.hpp"
#include "output/text_table.hpp"

namespace robin::front {
namespace {

std::string latex_text(std::string_view text) {
  constexpr std::string_view kSpecial = "#$%&_{}\\^~";
  std::string safe;
  for (const char letter : text) {
    safe += kSpecial.find(letter) == std::string_view::npos
                ? std::string(1, letter)
                : fmt::format("{{\\ttfamily\\char{}}}", static_cast<int>(letter));
  }
  return safe;
}

/// Numbers outside this range get a power of ten.
int exponent_of(double size) {
  return size == 0 || (size > 1e-4 && size < 1e6) ? 0
                                                  : static_cast<int>(std::floor(std::log10(size)));
}

std::string latex_number(double value, const Json& error) {
  const double spread = error.is_number() ? error.get<double>() : 0;
  // A value near 0, with many digits after the point, reads better as it is.
  const int exponent = std::abs(value) > 10 * spread ? exponent_of(std::abs(value)) : 0;
  const double unit = std::pow(10.0, exponent);
  const std::string digits = spread > 0 ? with_bracketed_error(value / unit, spread / unit)
                                        : fmt::format("{:.10g}", value / unit);
  return exponent == 0 ? digits : fmt::format("{}\\times10^{{{}}}", digits, exponent);
}

std::string latex_angle(double angle) {
  std::string text = angle_text(angle);
  if (const std::size_t pi = text.find("pi"); pi != std::string::npos) text.insert(pi, "\\");
  return text;
}

std::string latex_cell(const Table& table, const Column& column, std::size_t row) {
  const Json& cell = column.cells[row];
  const Column* errors = table.find(column.error);
  const Column* converged = table.find("converged");
  if (cell.is_null()) return "--";
  if (errors != nullptr && converged != nullptr && converged->cells[row] == false)
    return "unconverged";
  if (cell.is_string()) return latex_text(cell.get<std::string>());
  if (cell.is_boolean()) return cell ? "yes" : "no";
  if (!cell.is_number_float()) return "$" + cell.dump() + "$";
  if (column.is_angle) return "$" + latex_angle(cell) + "$";
  return "$" + latex_number(cell, errors != nullptr ? errors->cells[row] : Json()) + "$";
}

}  // namespace

std::string latex_of(const Table& table) {
  std::string alignment;
  std::vector<Cells> lines(table.rows() + 1);
  for (const Column& column : table.columns()) {
    const bool is_empty = table.rows() > 0 && std::ranges::all_of(column.cells, &Json::is_null);
    if (column.is_detail || (is_empty && column.error.empty())) continue;
    alignment += column.kind == Column::kWhole ? 'r' : 'l';
    lines[0].push_back(column.symbol.empty() ? latex_text(column.name) : "$" + column.symbol + "$");
    for (std::size_t row = 0; row < table.rows(); ++row)
      lines[row + 1].push_back(latex_cell(table, column, row));
  }
  std::string text = "\\begin{tabular}{" + alignment + "}\n\\hline\n";
  for (const Cells& line : lines)
    text +=
        fmt::format("{} \\\\\n{}", fmt::join(line, " & "), &line == &lines[0] ? "\\hline\n" : "");
  return text + "\\hline\n\\end{tabular}\n";
}

}  // namespace robin::front
