#include "output/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "output/digits.hpp"
#include "output/text_table.hpp"

namespace robin::front {
namespace {

std::string csv_text(const Json& cell) {
  if (cell.is_null()) return "";
  if (cell.is_string()) return cell;
  if (cell.is_number_float()) return full(cell.get<double>());
  if (!cell.is_array()) return cell.dump();
  Cells items;
  for (const Json& item : cell) items.push_back(csv_text(item));
  return fmt::format("{}", fmt::join(items, " "));
}

}  // namespace

const Column* Table::find(const std::string& name) const {
  const auto column = std::ranges::find(columns_, name, &Column::name);
  return column != columns_.end() ? &*column : nullptr;
}

Table& Table::number(Column column) {
  std::vector<int> places(rows_);
  std::iota(places.begin(), places.end(), 0);
  return add(std::move(column), places);
}

Table& Table::join(const Table& beside) {
  for (const Column& column : beside.columns_) columns_.emplace_back(column).cells.resize(rows_);
  return *this;
}

Table& Table::append(const Table& below) {
  for (const Column& more : below.columns_) {
    if (find(more.name) == nullptr) columns_.emplace_back(more).cells.assign(rows_, {});
    Column& column = *std::ranges::find(columns_, more.name, &Column::name);
    column.cells.insert(column.cells.end(), more.cells.begin(), more.cells.end());
    column.is_detail = column.is_detail && more.is_detail;
    if (column.kind == Column::kWhole && more.kind == Column::kReal) column.kind = Column::kReal;
  }
  rows_ += below.rows_;
  for (Column& column : columns_) column.cells.resize(rows_);
  return *this;
}

Table& Table::put_first(const std::vector<std::string>& names) {
  std::ranges::stable_sort(
      columns_, {}, [&](const Column& column) { return std::ranges::find(names, column.name); });
  return *this;
}

Table& Table::rename(const std::string& name, const std::string& new_name) {
  std::ranges::find(columns_, name, &Column::name)->name = new_name;
  return *this;
}

Table Table::without_rows() const { return Table().join(*this); }

Json Table::records() const {
  Json list = Json::array();
  for (std::size_t row = 0; row < rows_; ++row) {
    Json& record = list.emplace_back();
    for (const Column& column : columns_) record[column.name] = column.cells[row];
  }
  return list;
}

Json Table::lists() const {
  Json object;
  for (const Column& column : columns_)
    object[column.list.empty() ? column.name : column.list] = column.cells;
  return object;
}

Json Table::typed_lists() const {
  constexpr std::array kKinds{"text", "truth", "whole", "real", "list"};
  Json object = Json::object();
  for (const Column& column : columns_)
    object[column.name] = {{"kind", kKinds[column.kind]}, {"cells", column.cells}};
  return object;
}

std::string Table::csv() const {
  Cells line(columns_.size());
  std::ranges::transform(columns_, line.begin(), &Column::name);
  std::string text = csv_line(line);
  for (std::size_t row = 0; row < rows_; ++row) {
    std::ranges::transform(columns_, line.begin(),
                           [&](const Column& column) { return csv_text(column.cells[row]); });
    text += csv_line(line);
  }
  return text;
}

}  // namespace robin::front
