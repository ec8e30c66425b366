#include "storage/migrations.hpp"

#include <fmt/format.h>

#include <cfloat>

#include "model/parameters.hpp"
#include "solver/arnoldi_state.hpp"
#include "storage/atomic_file.hpp"

namespace robin {
namespace {

/// Adds columns that tell sequences apart. SQLite cannot widen a UNIQUE constraint in place, so the
/// table is made again from its own statements, which keeps any columns, indexes and triggers of
/// the user's.
void widen_key(sqlite::Database& database, std::initializer_list<std::string_view> columns) {
  std::string names;
  for (const std::string_view column : columns) {
    database.run(fmt::format("ALTER TABLE sequences ADD COLUMN {}", column));
    names += fmt::format(", {}", column.substr(0, column.find(' ')));
  }
  std::vector<std::string> statements;  // the table's comes first
  database.run(
      "SELECT sql FROM sqlite_master WHERE lower(tbl_name) = 'sequences' AND sql NOT NULL "
      "ORDER BY type != 'table'",
      {}, [&](const sqlite::Row& row) { statements.push_back(row.text(0)); });
  std::string& table = statements.front();
  const std::size_t end_of_key = table.find(')', table.rfind("UNIQUE"));
  if (end_of_key == std::string::npos)
    throw InvalidInput("the store's table of sequences has lost its key", "scan into a new file");
  table.insert(end_of_key, names);
  statements.insert(statements.begin() + 1, "INSERT INTO sequences SELECT * FROM earlier");

  database.run("CREATE TEMP TABLE earlier AS SELECT * FROM sequences");
  database.run("DROP TABLE sequences");
  for (const std::string& statement : statements) database.run(statement);
  database.run("DROP TABLE earlier");
}

/// Arnoldi's searches, and not Lanczos's or a refinement.
bool holds_arnoldi_state(const CheckpointHeader& header) {
  const bool is_lanczos =
      static_cast<Engine>(header.engine) == Engine::kSpin && header.levels == 1 && header.side == 0;
  return !is_lanczos &&
         (header.stage == Stage::kInDoubles || header.stage == Stage::kSearchInFloats ||
          header.stage == Stage::kRayleighRitz);
}

}  // namespace

void migrate_store(sqlite::Database& database) {
  const auto add_to_levels = [&](const std::string& column) {
    database.run("ALTER TABLE levels ADD COLUMN " + column);
  };
  database.transaction([&] {
    const std::int64_t version = database.integer("PRAGMA user_version");
    if (version < 2) {
      widen_key(database, {"edges INTEGER NOT NULL DEFAULT 1", "left_w INTEGER NOT NULL DEFAULT 0",
                           "left_xi REAL NOT NULL DEFAULT 0", "left_alpha REAL NOT NULL DEFAULT 0",
                           "beta12 REAL NOT NULL DEFAULT 0"});
      add_to_levels("imaginary REAL NOT NULL DEFAULT 0");
    }
    if (version < 3) add_to_levels("label TEXT NOT NULL DEFAULT ''");
    if (version < 4) widen_key(database, {"boundary TEXT NOT NULL DEFAULT 'robin'"});
    if (version < 5) {
      widen_key(database, {"left_links INTEGER NOT NULL DEFAULT 0"});
      add_to_levels("cell_error REAL NOT NULL DEFAULT 0");
      database.run("DELETE FROM levels WHERE error = ?", {DBL_MAX});  // 0.1.0's mark of no energy
    }
    database.run(fmt::format("PRAGMA user_version = {}", kStoreVersion));
  });
}

// Before version 4 the header named the model, and version 3 added a left edge after it.
std::optional<CheckpointExtension> migrated_extension(const CheckpointHeader& header,
                                                      std::istream& file) {
  if (header.version >= 4) return std::nullopt;
  const auto [lambda, xi, alpha] = header.angles;
  Sector sector{lambda, header.counts[0], header.counts[1], xi, alpha};
  if (header.version < 3) return {{model_key(sector), {}, ""}};
  std::array<double, 4> left{};
  file.read(reinterpret_cast<char*>(left.data()), sizeof left);
  const int width = std::abs(left[0]) < 1e9 ? static_cast<int>(left[0]) : 0;  // unless damaged
  sector.left = {width, left[1], left[2], left[3]};
  return {{model_key(sector), {}, std::string(bytes_of(left.data(), left.size()))}};
}

// Numbers were only ever added at the end of a search's state, so a fresh state supplies those that
// a file lacks. The last are `Krylov::overlaps`. Where a file has them, the added ones go unread.
std::vector<double> migrated_state(const CheckpointHeader& header, std::vector<double> numbers) {
  // In `ArnoldiState::fields`, from `filter.roots` to `screening.floor`.
  constexpr int kAddedByVersion2 = 14;
  constexpr int kStepsFromEnd = 7;  // in version 1, which had no limit on the steps
  if (header.version >= 6 || !holds_arnoldi_state(header)) return numbers;
  // The first number is the size of H, which has one row more than columns.
  ArnoldiState fresh(static_cast<int>(std::sqrt(numbers.at(0))), false);
  std::ptrdiff_t missing = 1 + std::ssize(fresh.krylov.overlaps.data);
  if (header.version == 1) {
    fresh.free_steps = static_cast<Index>(numbers.at(numbers.size() - kStepsFromEnd));
    missing += kAddedByVersion2;
  }
  Archive archive;
  archive(fresh);
  numbers.insert(numbers.end(), archive.numbers().end() - missing, archive.numbers().end());
  return numbers;
}

}  // namespace robin
