#include "storage/sqlite.hpp"

#include <fmt/format.h>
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

/// Lustre without `flock` has none, nor has NFS without its lock daemon. SQLite itself is asked,
/// since closing any other descriptor of the file would drop every lock that this process has on
/// it.
bool has_locks(sqlite3* database) {
  sqlite3_file* file = nullptr;
  sqlite3_file_control(database, "main", SQLITE_FCNTL_FILE_POINTER, &file);
  int is_reserved = 0;
  return file->pMethods->xCheckReservedLock(file, &is_reserved) == SQLITE_OK;
}

/// SQLite's VFS that takes a folder for a lock, mended. Before 3.47 it took its own lock for that
/// of a writer, and so never rolled back the journal of a killed commit. It asks only while it
/// holds the folder, when there can be no other writer.
const char* folder_locking() {
  static sqlite3_vfs* const original = sqlite3_vfs_find("unix-dotfile");
  static sqlite3_vfs mended = *original;
  [[maybe_unused]] static const int registered = [] {
    mended.zName = "robin-dotfile";
    mended.xOpen = [](sqlite3_vfs*, const char* name, sqlite3_file* file, int flags, int* opened) {
      const int status = original->xOpen(original, name, file, flags, opened);
      if (status != SQLITE_OK || (flags & SQLITE_OPEN_MAIN_DB) == 0) return status;
      static const sqlite3_io_methods methods = [](sqlite3_io_methods own) {
        own.xCheckReservedLock = [](sqlite3_file*, int* is_reserved) {
          *is_reserved = 0;
          return SQLITE_OK;
        };
        return own;
      }(*file->pMethods);
      file->pMethods = &methods;
      return status;
    };
    return sqlite3_vfs_register(&mended, 0);
  }();
  return mended.zName;
}

/// Whether it has stood far longer than any commit takes.
bool is_stale(const std::string& lock_folder) {
  std::error_code missing;
  const auto made = std::filesystem::last_write_time(lock_folder, missing);
  return !missing && decltype(made)::clock::now() - made > std::chrono::minutes(5);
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
  const auto open_with = [&](const char* vfs) {
    sqlite3* handle = nullptr;
    const int status = sqlite3_open_v2(
        file.c_str(), &handle, SQLITE_OPEN_READWRITE | (create ? SQLITE_OPEN_CREATE : 0), vfs);
    handle_.reset(handle);
    check(status);
  };
  open_with(nullptr);
  if (!file.empty() && !has_locks(handle_.get())) {
    lock_folder_ = path + ".lock";
    open_with(folder_locking());
  }
  sqlite3_busy_timeout(handle_.get(), is_stale(lock_folder_) ? 0 : 60'000);
}

Database Database::temporary_copy() const {
  Database copy("", true);
  sqlite3_backup* backup = sqlite3_backup_init(copy.handle_.get(), "main", handle_.get(), "main");
  if (backup == nullptr) throw std::bad_alloc();
  const int status = sqlite3_backup_step(backup, -1);
  sqlite3_backup_finish(backup);
  if (status != SQLITE_DONE) copy.check(status);
  copy.path_ = path_;
  return copy;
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
      throw InvalidInput(fmt::format("cannot use {} ({})", path_, cause),
                         "check that its folder exists and that you may write there");
    case SQLITE_ERROR:
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
      throw InvalidInput(fmt::format("{} is damaged ({}) and was left as it is", path_, cause),
                         "restore it from a copy, or scan into a new file");
    case SQLITE_BUSY:
      if (!lock_folder_.empty()) {
        throw Error(
            fmt::format("this file system has no locks, so the folder {} stands for one, and a "
                        "scan that is killed can leave it behind",
                        lock_folder_),
            fmt::format("if no process is using {}, remove that folder, and nothing is lost",
                        path_));
      }
      throw Error(fmt::format("{} is locked by another process", path_),
                  "wait for it, or give each process its own " + mention("shard"));
    default:
      const bool full =
          status == SQLITE_FULL || sqlite3_extended_errcode(handle_.get()) == SQLITE_IOERR_WRITE;
      throw Error(
          fmt::format("cannot use {} ({}). What was committed is intact", path_, cause),
          fmt::format("{}, and the same command goes on",
                      full ? "make room on the disk" : "see that the file system is working"));
  }
}

}  // namespace robin::sqlite
