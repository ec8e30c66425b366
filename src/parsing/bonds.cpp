#include "parsing/bonds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "parsing/values.hpp"

namespace robin {
namespace {

struct Cell {
  std::string text;
  int line;
  int column;
};
using Line = std::vector<Cell>;

/// The first of these that a line has outside quotes separates its cells.
char separator_of(std::string_view line) {
  for (const char separator : {';', '\t', ','}) {
    bool is_quoted = false;
    for (const char letter : line) {
      is_quoted ^= letter == '"';
      if (letter == separator && !is_quoted) return separator;
    }
  }
  return ' ';
}

/// Without the empty ones at either end, which a spreadsheet writes around a range.
Line cells_of(std::string_view line, int number) {
  const char separator = separator_of(line);
  Line cells{{"", number, 1}};
  bool is_quoted = false;
  for (const char letter : line) {
    if (letter == '"') {
      is_quoted = !is_quoted;
    } else if (letter == separator && !is_quoted) {
      if (separator != ' ' || !cells.back().text.empty())
        cells.push_back({"", number, cells.back().column + 1});
    } else if (letter != '[' && letter != ']') {
      cells.back().text += letter;
    }
  }
  for (Cell& cell : cells) cell.text = plain_text(cell.text);
  while (!cells.empty() && cells.back().text.empty()) cells.pop_back();
  cells.erase(cells.begin(),
              std::ranges::find_if(cells, [](Cell& cell) { return !cell.text.empty(); }));
  return cells;
}

/// A mistyped number is not one, and neither is what programs write for a missing one.
bool is_label(const Cell& cell) {
  return !cell.text.empty() &&
         std::string_view("0123456789+-.").find(cell.text[0]) == std::string::npos &&
         cell.text != "nan" && cell.text != "inf" && cell.text != "na" && cell.text[0] != '#';
}

std::vector<Line> rows_of(std::string text) {
  if (text.starts_with("\ufeff")) text.erase(0, 3);
  std::vector<Line> rows;
  int number = 1;
  for (std::size_t start = 0; start < text.size(); ++number) {
    const std::size_t end = std::min(text.find_first_of("\r\n", start), text.size());
    const std::string line = text.substr(start, end - start);
    if (Line row = cells_of(line.substr(0, line.find('#')), number); !row.empty())
      rows.push_back(std::move(row));
    start = end + (text.compare(end, 2, "\r\n") == 0 ? 2 : 1);
  }
  return rows;
}

class BondFile {
 public:
  explicit BondFile(std::string path) : path_(std::move(path)) {
    const std::string text = read_small_file(path_, "the file");
    if (text.find('\0') != std::string::npos)
      throw InvalidInput(path_ + " is not UTF-8 text", "save it as CSV, or with numpy.savetxt");
    std::vector<Line> rows = rows_of(text);
    if (!rows.empty() && std::ranges::all_of(rows[0], is_label)) {
      heading_ = fmt::format(", after a header in line {}", rows[0][0].line);
      rows.erase(rows.begin());
    }
    if (rows.size() == 1 && is_label(rows[0][0])) rows[0].erase(rows[0].begin());
    for (const Line& row : rows) {
      if (rows.size() > 1 && row.size() > 1) refuse_table(row);
      cells_.insert(cells_.end(), row.begin(), row.end());
    }
  }

  std::vector<double> values(int count) const {
    std::vector<double> values(cells_.size());
    std::ranges::transform(cells_, values.begin(),
                           [&](const Cell& cell) { return value_of(cell); });
    if (std::ssize(values) == count) return values;
    throw InvalidInput(fmt::format("{} has {} numbers{}, but {} nodes have {} bonds", path_,
                                   values.size(), heading_, count + 1, count),
                       "give one for each bond, with points as decimal signs and no index");
  }

 private:
  std::string place_of(const Cell& cell) const {
    return fmt::format("{}, line {}, column {}", path_, cell.line, cell.column);
  }

  [[noreturn]] void refuse_table(const Line& row) const {
    const bool may_be_decimal =
        row.size() == 2 &&
        (row[0].text + row[1].text).find_first_not_of("+-0123456789e") == std::string::npos;
    throw InvalidInput(
        place_of(row[1]) + (may_be_decimal
                                ? ": this is a second column, or else follows a decimal comma"
                                : ": this is a second column"),
        "save one row or one column, with points as decimal signs and no index");
  }

  /// A comma within a cell is a decimal one, unless it could mark thousands in every such cell.
  bool has_decimal_commas() const {
    const auto has_point = [](const Cell& cell) {
      return cell.text.find('.') != std::string::npos;
    };
    return std::ranges::none_of(cells_, has_point) &&
           std::ranges::any_of(cells_, [](const Cell& cell) {
             const std::size_t comma = cell.text.find(',');
             return comma != std::string::npos &&
                    (cell.text.size() != comma + 4 || cell.text.starts_with("0,") ||
                     cell.text.starts_with("-0,"));
           });
  }

  double value_of(const Cell& cell) const try {
    std::string text = cell.text;
    if (const std::size_t comma = text.find(','); comma != std::string::npos) {
      if (!has_decimal_commas())
        throw InvalidInput(fmt::format("the comma in '{}' is ambiguous", text),
                           "write a point for a decimal sign, and nothing between thousands");
      text[comma] = '.';
    }
    return parse_number(text);
  } catch (const InvalidInput& error) {
    throw InvalidInput(place_of(cell) + ": " + error.cause(), error.remedy());
  }

  std::string path_;
  std::string heading_;  // for a message
  Line cells_;
};

}  // namespace

std::string read_small_file(const std::string& path, const char* what) {
  std::ifstream file(path, std::ios::binary);
  std::string text(1 << 20, '\0');
  text.resize(file.read(text.data(), std::ssize(text)).gcount());
  if (file.eof() && !file.bad()) return text;
  throw InvalidInput(fmt::format("cannot read {} {}", what, path),
                     "check that it exists and is a text file of under 1 MB");
}

std::vector<double> parse_bonds(std::string_view text, int count) {
  constexpr int kMostBonds = 100'000;  // far more than any solve has, and still little to repeat
  if (text.starts_with('@')) return BondFile(std::string(text.substr(1))).values(count);
  const std::string_view dots = text.ends_with("…") ? "…" : "...";
  const bool repeats = text.ends_with(dots);
  const std::string_view list = text.substr(0, text.size() - (repeats ? dots.size() : 0));
  std::vector<double> values;
  for (const Cell& cell : cells_of(list, 1)) {
    try {
      values.push_back(parse_number(cell.text));
    } catch (const InvalidInput& error) {
      throw InvalidInput(fmt::format("in place {}, ", cell.column) + error.cause(),
                         error.remedy() + "; or name a file as @FILE");
    }
  }
  if (repeats && values.size() == 2 && !list.ends_with(',')) reject_decimal_comma(list);
  const auto given = std::ssize(values);
  if (given == count || (repeats && given > 0 && given < count && count <= kMostBonds)) {
    while (std::ssize(values) < count) values.push_back(values[values.size() - given]);
    return values;
  }
  throw InvalidInput(
      fmt::format("{} nodes have {} bonds, but there are {} couplings", count + 1, count, given),
      "give one for each bond, or end a shorter list in ,... to repeat it");
}

}  // namespace robin
