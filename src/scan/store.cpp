#include "scan/store.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cfloat>
#include <sstream>

#include "io/file_kind.hpp"
#include "model/parameters.hpp"

namespace robin {
namespace {

using sqlite::Row;
using sqlite::Value;

constexpr const char* kSchema[] = {
    R"(CREATE TABLE sequences (
  id INTEGER PRIMARY KEY,
  lambda REAL NOT NULL, w INTEGER NOT NULL, d INTEGER NOT NULL, xi REAL NOT NULL,
  alpha REAL NOT NULL, engine TEXT NOT NULL, levels INTEGER NOT NULL, tolerance REAL NOT NULL,
  parity TEXT NOT NULL, max_n INTEGER NOT NULL,
  status TEXT NOT NULL DEFAULT 'pending', message TEXT NOT NULL DEFAULT '',
  UNIQUE (lambda, w, d, xi, alpha, engine, levels, tolerance, parity)))",
    R"(CREATE TABLE sizes (
  sequence INTEGER NOT NULL REFERENCES sequences, n INTEGER NOT NULL, dimension INTEGER,
  converged INTEGER NOT NULL, ill_conditioned INTEGER NOT NULL,
  backend TEXT NOT NULL, seed TEXT NOT NULL, version TEXT NOT NULL,
  PRIMARY KEY (sequence, n)) WITHOUT ROWID)",
    R"(CREATE TABLE levels (
  sequence INTEGER NOT NULL REFERENCES sequences, n INTEGER NOT NULL, level INTEGER NOT NULL,
  energy REAL NOT NULL, energy_low REAL NOT NULL, error REAL NOT NULL, converged INTEGER NOT NULL,
  PRIMARY KEY (sequence, n, level)) WITHOUT ROWID)"};

/// The first versions that have each of these.
constexpr int kWithLeftEdge = 2;
constexpr int kWithLabels = 3;
constexpr int kWithBoundary = 4;
constexpr int kWithCells = 5;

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
      {}, [&](const Row& row) { statements.push_back(row.text(0)); });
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

/// From the version before.
void upgrade_to(int version, sqlite::Database& database) {
  if (version == kWithLeftEdge) {
    widen_key(database, {"edges INTEGER NOT NULL DEFAULT 1", "left_w INTEGER NOT NULL DEFAULT 0",
                         "left_xi REAL NOT NULL DEFAULT 0", "left_alpha REAL NOT NULL DEFAULT 0",
                         "beta12 REAL NOT NULL DEFAULT 0"});
    database.run("ALTER TABLE levels ADD COLUMN imaginary REAL NOT NULL DEFAULT 0");
  } else if (version == kWithLabels) {
    database.run("ALTER TABLE levels ADD COLUMN label TEXT NOT NULL DEFAULT ''");
  } else if (version == kWithBoundary) {
    widen_key(database, {"boundary TEXT NOT NULL DEFAULT 'robin'"});
  } else {
    database.run("ALTER TABLE levels ADD COLUMN cell_error REAL NOT NULL DEFAULT 0");
  }
  database.run(fmt::format("PRAGMA user_version = {}", version));
}

/// The first version that can tell this sector from all others.
int version_for(const Sector& sector) {
  if (named_boundary(sector)) return kWithBoundary;
  return sector.left ? kWithLeftEdge : 1;
}

/// As JSON, such as "[3, 1]".
std::string label_text(const std::vector<int>& label) { return fmt::format("{}", label); }

std::optional<std::vector<int>> label_from(const std::string& text) {
  if (text.empty()) return std::nullopt;
  std::vector<int> label;
  std::istringstream stream(text);
  char separator = 0;
  for (int number = 0; stream >> separator >> number;) label.push_back(number);
  return label;
}

Value whole(std::int64_t value) { return value; }

/// The columns that tell sequences apart.
std::string identity_columns(int version) {
  std::string columns;
  for (const Parameter* parameter : parameters_owned_by(nullptr))
    columns += fmt::format("{}, ", parameter->key);
  if (version >= kWithLeftEdge) {
    columns += "edges, ";
    for (const Parameter* parameter : parameters_owned_by(&kTwoEdges))
      columns += fmt::format("{}, ", parameter->key);
  }
  if (version >= kWithBoundary) columns += "boundary, ";
  return columns + "engine, levels, tolerance, parity";
}

std::vector<Value> identity_of(const SequenceKey& key, int version) {
  const Sector& sector = key.sector;
  std::vector<Value> values;
  for (const Parameter* parameter : parameters_owned_by(nullptr))
    values.emplace_back(parameter->of(sector));
  if (version >= kWithLeftEdge) {
    values.push_back(whole(sector.left ? 2 : 1));
    for (const Parameter* parameter : parameters_owned_by(&kTwoEdges))
      values.emplace_back(sector.left ? parameter->of(sector) : 0);
  }
  if (version >= kWithBoundary) values.emplace_back(std::string(name_of(sector.boundary)));
  values.insert(values.end(), {std::string(name_of(key.engine)), whole(key.levels), key.tolerance,
                               std::string(name_of(key.parity))});
  return values;
}

[[noreturn]] void refuse_unknown(const char* what, const std::string& name,
                                 const std::string& path) {
  throw InvalidInput(fmt::format("{} has results of the {} '{}', which this version does not know",
                                 path, what, name),
                     "update robin-gpu");
}

/// From the first of the `identity_columns`. Moves `at` past those that it has read.
Sector sector_in(const Row& row, int& at, int version, const std::string& path) {
  Sector sector;
  for (const Parameter* parameter : parameters_owned_by(nullptr))
    parameter->set(sector, row.real(at++));
  if (version >= kWithLeftEdge) {
    const bool has_two_edges = row.integer(at++) == 2;
    for (const Parameter* parameter : parameters_owned_by(&kTwoEdges))
      parameter->set(sector, row.real(at++));
    if (!has_two_edges) sector.left.reset();
  }
  if (version < kWithBoundary) return sector;
  const std::string name = row.text(at++);
  const auto* boundary = std::ranges::find_if(
      kRightBoundaries, [&](RightBoundary one) { return name == name_of(one); });
  if (boundary == kRightBoundaries.end()) refuse_unknown("boundary", name, path);
  sector.boundary = *boundary;
  if (!kind_of(sector).has_field) sector.xi.reset();
  if (!kind_of(sector).has_right_links) sector.alpha.reset();
  return sector;
}

std::string placeholders(const std::vector<Value>& values) {
  return fmt::format("{}", fmt::join(std::string(values.size(), '?'), ","));
}

void check_header(const std::filesystem::path& path) {
  const std::int64_t version = store_version(path);
  if (version == 0) {
    throw InvalidInput(
        fmt::format("{} is not a scan store of robin-gpu, and was left as it is", path.string()),
        "name another file");
  }
  if (version > kStoreVersion) {
    throw InvalidInput(fmt::format("{} has format {}, from a newer robin-gpu than this one, which "
                                   "reads format {}. It was left as it is",
                                   path.string(), version, kStoreVersion),
                       "update robin-gpu");
  }
}

}  // namespace

Store Store::open(const std::filesystem::path& path, bool create) {
  std::error_code missing;
  const bool exists = std::filesystem::exists(path, missing);
  if (path.empty() || (!exists && !create)) {
    throw InvalidInput(fmt::format("there is no file '{}'", path.string()),
                       "name the " + mention("out") + " of a scan");
  }
  // An empty file is what a scan leaves if it is killed at its very start.
  if (exists && std::filesystem::file_size(path, missing) != 0) check_header(path);
  Store store(path.string(), create);
  if (!create && store.database_.integer("PRAGMA user_version") == 0) return temporary();
  store.database_.run("PRAGMA integrity_check(1)", {}, [&](const Row& row) {
    if (row.text(0) == "ok") return;
    throw InvalidInput(fmt::format("{} is damaged, and was left as it is", path.string()),
                       "restore it from a copy, or scan into a new file");
  });
  return store;
}

Store::Store(const std::string& path, bool create) : path_(path), database_(path, create) {
  database_.run("PRAGMA cache_size = -512");
  if (!create || database_.integer("PRAGMA user_version") != 0) return;
  transaction([&] {
    if (database_.integer("PRAGMA user_version") != 0) return;  // another process came first
    for (const char* table : kSchema) database_.run(table);
    database_.run(fmt::format("PRAGMA application_id = {}", kStoreApplicationId));
    database_.run("PRAGMA user_version = 1");
  });
}

Sector Store::as_stored(const Sector& sector) {
  const int format = version();
  const double xi =
      (*std::ranges::find(kParameters, std::string_view("xi"), &Parameter::name)).of(sector);
  Sector nearest = sector;
  double least = kSameValue;
  // With each λ named in turn, the index of the key serves w, d and ξ too.
  database_.run(fmt::format("WITH RECURSIVE near(value) AS (SELECT min(lambda) FROM sequences "
                            "WHERE lambda >= ?1 UNION "
                            "SELECT (SELECT min(lambda) FROM sequences WHERE lambda > value) FROM "
                            "near WHERE value < ?2) "
                            "SELECT {} FROM near CROSS JOIN sequences ON lambda = value "
                            "WHERE value <= ?2 AND w = ?3 AND d = ?4 AND xi BETWEEN ?5 AND ?6",
                            identity_columns(format)),
                {sector.lambda - kSameValue, sector.lambda + kSameValue, whole(sector.seam_width),
                 whole(sector.defects), xi - kSameValue, xi + kSameValue},
                [&](const Row& row) {
                  int at = 0;
                  const Sector stored = sector_in(row, at, format, path_);
                  if (&kind_of(stored) != &kind_of(sector)) return;
                  double distance = 0;
                  for (const Parameter* parameter : parameters_of(sector))
                    distance =
                        std::max(distance, std::abs(parameter->of(stored) - parameter->of(sector)));
                  if (distance >= least) return;
                  least = distance;
                  nearest = distance == 0 ? sector : stored;
                });
  return nearest;
}

std::int64_t Store::enrol(const SequenceKey& key) {
  const bool needs_labels = key.levels > 1 && row_of(key.engine).labels_levels;
  const int needed = std::max(version_for(key.sector), needs_labels ? kWithLabels : 1);
  while (version() < needed) upgrade_to(version() + 1, database_);
  const int format = version();
  std::vector<Value> values = identity_of(key, format);
  values.push_back(whole(key.max_nodes));
  database_.run(
      fmt::format("INSERT INTO sequences ({0}, max_n) VALUES ({1}) ON CONFLICT ({0}) "
                  "DO UPDATE SET max_n = excluded.max_n, status = 'pending', message = '' "
                  "WHERE excluded.max_n > max_n",
                  identity_columns(format), placeholders(values)),
      values);
  return find(key);
}

std::int64_t Store::find(const SequenceKey& key) {
  const int format = version();
  if (format < version_for(key.sector)) return 0;
  const std::vector<Value> values = identity_of(key, format);
  return database_.integer(fmt::format("SELECT id FROM sequences WHERE ({}) = ({})",
                                       identity_columns(format), placeholders(values)),
                           values);
}

void Store::set_status(std::int64_t id, const std::string& status, const std::string& message) {
  database_.run(
      "UPDATE sequences SET status = ?1, message = ?2 WHERE id = ?3 AND (status, message) != (?1, "
      "?2)",
      {status, message, id});
}

void Store::add_size(std::int64_t id, const Boundary& boundary, const SolvedSize& size,
                     const Provenance& origin) {
  const Value nodes = whole(size.nodes);
  if (database_.integer("SELECT converged FROM sizes WHERE sequence = ? AND n = ?", {id, nodes}) !=
      0)
    return;
  const auto dimension = boundary.dimension(size.nodes);
  database_.run("REPLACE INTO sizes VALUES (?,?,?,?,?,?,?,?)",
                {id, nodes, dimension ? whole(*dimension) : nullptr,
                 whole(size.converged() ? 1 : 0), whole(size.solution.ill_conditioned ? 1 : 0),
                 origin.backend, std::to_string(origin.seed), origin.version});
  database_.run("DELETE FROM levels WHERE sequence = ? AND n = ?", {id, nodes});
  std::int64_t number = 0;
  for (const Eigenvalue& level : size.solution.levels) {
    const auto energy = static_cast<double>(level.real());
    database_.run(
        "REPLACE INTO levels (sequence, n, level, energy, energy_low, error, converged) VALUES "
        "(?,?,?,?,?,?,?)",
        {id, nodes, number, energy, static_cast<double>(level.real() - energy), level.error,
         whole(level.converged ? 1 : 0)});
    if (level.imaginary() != 0) {
      database_.run("UPDATE levels SET imaginary = ? WHERE (sequence, n, level) = (?,?,?)",
                    {level.imaginary(), id, nodes, number});
    }
    if (level.label && version() >= kWithLabels) {
      database_.run("UPDATE levels SET label = ? WHERE (sequence, n, level) = (?,?,?)",
                    {label_text(*level.label), id, nodes, number});
    }
    if (level.is_mean_of_cell()) {
      while (version() < kWithCells) upgrade_to(version() + 1, database_);
      database_.run("UPDATE levels SET cell_error = ? WHERE (sequence, n, level) = (?,?,?)",
                    {level.error_in_sequence(), id, nodes, number});
    }
    ++number;
  }
}

Attempts Store::attempts(std::int64_t id) {
  Attempts found;
  database_.run(
      "SELECT status, n, converged, seed, max_n FROM sequences LEFT JOIN sizes ON sequence = id "
      "WHERE id = ?",
      {id}, [&](const Row& row) {
        found.status = row.text(0);
        found.max_nodes = row.small(4);
        if (row.small(1) == 0) return;  // no size yet
        found.sizes[row.small(1)] = {row.integer(2) != 0,
                                     std::strtoull(row.text(3).c_str(), nullptr, 10)};
      });
  return found;
}

std::map<int, SolvedSize> Store::sizes(std::int64_t id) {
  std::map<int, SolvedSize> found;
  database_.run(
      fmt::format(
          "SELECT n, energy, energy_low, coalesce(error, ?2), levels.converged, ill_conditioned, "
          "{}, {}, {} FROM sizes LEFT JOIN levels USING (sequence, n) WHERE sequence = ?1 ORDER BY "
          "n, "
          "level",
          version() >= kWithLeftEdge ? "imaginary" : "0", version() >= kWithLabels ? "label" : "''",
          version() >= kWithCells ? "cell_error" : "0"),
      {id, DBL_MAX}, [&](const Row& row) {
        SolvedSize& size = found[row.small(0)];
        size.nodes = row.small(0);
        if (row.real(3) == DBL_MAX) return;  // no energy; robin-gpu 0.1.0 marked that so
        size.solution.levels.push_back(
            {{Real{row.real(1)} + row.real(2), row.real(6)}, row.real(3), row.integer(4) != 0});
        size.solution.levels.back().label = label_from(row.text(7));
        if (row.real(8) > 0)  // of a cell, the store keeps only what a sequence needs
          size.solution.levels.back().repetition = {.multiplicity = 2,
                                                    .eigenvectors = 1,
                                                    .is_clear = true,
                                                    .mean = {},
                                                    .error = row.real(8)};
        size.solution.ill_conditioned = row.integer(5) != 0;
      });
  return found;
}

void Store::for_each_sequence(const std::function<void(const StoredSequence&)>& visit) {
  const int format = version();
  const std::string query =
      fmt::format("SELECT {0}, max_n, id, status, message FROM sequences ORDER BY {0}",
                  identity_columns(format));
  database_.run(query, {}, [&](const Row& row) {
    int at = 0;
    const Sector sector = sector_in(row, at, format, path_);
    const auto engine = engine_named(row.text(at));
    if (!engine) refuse_unknown("engine", row.text(at), path_);
    const Parity parity = row.text(at + 3) == name_of(Parity::kEven) ? Parity::kEven : Parity::kOdd;
    visit({row.integer(at + 5),
           {sector, *engine, row.small(at + 1), row.real(at + 2), parity, row.small(at + 4)},
           row.text(at + 6),
           row.text(at + 7)});
  });
}

}  // namespace robin
