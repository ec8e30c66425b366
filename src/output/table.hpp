// A result as typed columns. It is described once, and JSON, CSV, LaTeX and Python's data frames
// are all made from that.
#pragma once

#include <cmath>
#include <functional>
#include <nlohmann/json.hpp>
#include <optional>

namespace robin::front {

using Json = nlohmann::ordered_json;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

/// Written as a whole number unless it is a half. Only then does its column become real.
struct Label {
  double value;

  bool is_whole() const { return value == std::round(value); }
  Json json() const { return is_whole() ? Json(static_cast<int>(value)) : Json(value); }
};

struct Column {
  enum Kind { kText, kTruth, kWhole, kReal, kList };

  std::string name;
  std::string list{};      // its key where the JSON has it as one list, if that is not its name
  std::string symbol{};    // its heading in LaTeX, if that is not its name
  std::string error{};     // the column of its errors, which decide its digits in LaTeX
  bool is_detail = false;  // bookkeeping, which LaTeX leaves out
  bool is_angle = false;

  Kind kind = kText;
  std::vector<Json> cells{};  // null where a value does not exist

  template <class T>
  void push(const T& value) {
    if constexpr (requires { value.has_value(); }) {
      value ? push(*value) : static_cast<void>(cells.emplace_back());
    } else if constexpr (std::is_same_v<T, Label>) {
      cells.push_back(value.json());
      if (!value.is_whole()) kind = kReal;
    } else if constexpr (std::is_floating_point_v<T>) {
      cells.push_back(std::isfinite(value) ? Json(static_cast<double>(value)) : Json());
    } else {
      cells.emplace_back(value);
    }
  }

  template <class T>
  static constexpr Kind kind_for() {
    if constexpr (requires(T value) { value.has_value(); }) {
      return kind_for<typename T::value_type>();
    } else if constexpr (std::is_same_v<T, Label>) {
      return kWhole;
    } else if constexpr (std::is_arithmetic_v<T>) {
      return std::is_same_v<T, bool> ? kTruth : (std::is_integral_v<T> ? kWhole : kReal);
    } else {
      return std::is_convertible_v<T, std::string> ? kText : kList;
    }
  }
};

class Table {
 public:
  explicit Table(std::size_t rows = 0) : rows_(rows) {}

  std::size_t rows() const { return rows_; }
  const std::vector<Column>& columns() const { return columns_; }
  /// Null if there is none of this name.
  const Column* find(const std::string& name) const;

  /// A column with get(item) for each item. Any further rows have no value.
  template <class Items, class Get = std::identity>
  Table& add(Column column, const Items& items, Get get = {}) {
    column.kind = Column::kind_for<std::decay_t<decltype(std::invoke(get, *items.begin()))>>();
    for (const auto& item : items) column.push(std::invoke(get, item));
    column.cells.resize(rows_);
    columns_.push_back(std::move(column));
    return *this;
  }
  /// A column with one value in every row.
  template <class T>
  Table& fill(Column column, const T& value) {
    return add(std::move(column), std::vector<std::decay_t<const T>>(rows_, value));
  }
  /// A column that counts the rows from 0.
  Table& number(Column column);
  /// The columns of a table with as many rows.
  Table& join(const Table& beside);
  /// The rows of another table. A column that only one of the two has gets no values in the other.
  Table& append(const Table& below);
  /// Brings those of these columns that it has to the front. Scripts may count on their places, so
  /// a new column comes after them.
  Table& put_first(const std::vector<std::string>& names);
  Table& rename(const std::string& name, const std::string& new_name);
  Table without_rows() const;

  /// A list with an object for each row.
  Json records() const;
  /// An object with a list for each column.
  Json lists() const;
  /// An object with the kind and the list of each column, from which Python makes its arrays.
  Json typed_lists() const;
  std::string csv() const;

 private:
  std::size_t rows_;
  std::vector<Column> columns_;
};

}  // namespace robin::front
