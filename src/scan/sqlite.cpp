#include "scan/sqlite.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <filesystem>

#include "robin/errors.hpp"

namespace robin::sqlite {
namespace {

int bind(sqlite3_stmt* statement, int position, const Value& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value))
    return sqlite3_bind_int64(statement, position, *integer);
  if (const auto* real = std::get_if<double>(&value))
    return sqlite3_bind_double(statement, position, *real);
  if (const auto* text = std::get_if<std::string>(&value)) {
    return sqlite3_bind_text(statement, position, text->c_str(), -1, nullptr);
  }
  return sqlite3_bind_null(statement, position);
}

}  // namespace

std::int64_t Row::integer(int column) const { return sqlite3_column_int64(statement_, column); }
double Row::real(int column) const { return sqlite3_column_double(statement_, column); }

std::string Row::text(int column) const {
  const unsigned char* value = sqlite3_column_text(statement_, column);
  return value != nullptr ? reinterpret_cast<const char*>(value) : "";
}

Database::Database(const std::string& path, bool create)
    : path_(path.empty() ? "a temporary file" : path), handle_(nullptr, sqlite3_close) {
  // An absolute path is never taken for ":memory:" or a URI.
  const std::string file = path.empty() ? "" : std::filesystem::absolute(path).string();
  sqlite3* handle = nullptr;
  const int status = sqlite3_open_v2(
      file.c_str(), &handle, SQLITE_OPEN_READWRITE | (create ? SQLITE_OPEN_CREATE : 0), nullptr);
  handle_.reset(handle);
  check(status);
  sqlite3_busy_timeout(handle, 60'000);
}

void Database::run(const std::string& sql, const std::vector<Value>& values,
                   const std::function<void(const Row&)>& on_row) {
  sqlite3_stmt* raw = nullptr;
  check(sqlite3_prepare_v2(handle_.get(), sql.c_str(), -1, &raw, nullptr));
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(raw, sqlite3_finalize);
  for (int i = 0; i < std::ssize(values); ++i) check(sqlite::bind(raw, i + 1, values[i]));
  for (int status; (status = sqlite3_step(raw)) != SQLITE_DONE;) {
    if (status != SQLITE_ROW) check(status);
    if (on_row) on_row(Row(raw));
  }
}

std::int64_t Database::integer(const std::string& sql, const std::vector<Value>& values) {
  std::int64_t result = 0;
  run(sql, values, [&](const Row& row) { result = row.integer(0); });
  return result;
}

void Database::transaction(const std::function<void()>& work) {
  run("BEGIN IMMEDIATE");
  try {
    work();
    run("COMMIT");
  } catch (...) {
    sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
    throw;
  }
}

void Database::check(int status) const {
  if (status == SQLITE_OK) return;
  const std::string cause = sqlite3_errmsg(handle_.get());
  switch (status) {
    case SQLITE_CANTOPEN:
    case SQLITE_READONLY:
      throw InvalidInput(fmt::format(
          "cannot use {} ({}); check that its folder exists and that you may write there", path_,
          cause));
    case SQLITE_ERROR:
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
      throw InvalidInput(
          fmt::format("{} is damaged ({}) and was left as it is; restore it from a copy, or scan "
                      "into a new file",
                      path_, cause));
    case SQLITE_BUSY:
      throw Error(fmt::format(
          "{} is locked by another process; wait for it, or give each process its own --shard",
          path_));
    default:
      throw Error(
          fmt::format("cannot write {} ({}). What was committed is intact; make room on the disk, "
                      "and the same command goes on",
                      path_, cause));
  }
}

}  // namespace robin::sqlite
