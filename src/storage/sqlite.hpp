// The little of SQLite that the store needs, with its errors turned into ours.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <variant>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace robin::sqlite {

using Value = std::variant<std::nullptr_t, std::int64_t, double, std::string>;

class Row {
 public:
  explicit Row(sqlite3_stmt* statement) : statement_(statement) {}

  std::int64_t integer(int column) const;
  int small(int column) const { return static_cast<int>(integer(column)); }
  double real(int column) const;
  std::string text(int column) const;

 private:
  sqlite3_stmt* statement_;
};

class Database {
 public:
  /// An empty path gives a private temporary database.
  Database(const std::string& path, bool create);

  /// A private one, which changes nothing in this.
  Database temporary_copy() const;

  /// Runs one statement, calling `on_row` for each row of its result.
  void run(const std::string& sql, const std::vector<Value>& values = {},
           const std::function<void(const Row&)>& on_row = {});
  /// The first column of the first row, or 0.
  std::int64_t integer(const std::string& sql, const std::vector<Value>& values = {});
  /// All of `work` is committed, or none.
  void transaction(const std::function<void()>& work);

 private:
  void check(int status) const;

  std::string path_;
  std::string lock_folder_;  // empty unless the file system has no locks
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

}  // namespace robin::sqlite
