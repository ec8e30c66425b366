#include "storage/store.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

#include "model/parameters.hpp"
#include "storage/file_kind.hpp"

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
  edges INTEGER NOT NULL DEFAULT 1, left_w INTEGER NOT NULL DEFAULT 0,
  left_xi REAL NOT NULL DEFAULT 0, left_alpha REAL NOT NULL DEFAULT 0,
  beta12 REAL NOT NULL DEFAULT 0, boundary TEXT NOT NULL DEFAULT 'robin',
  left_links INTEGER NOT NULL DEFAULT 0,
  UNIQUE (lambda, w, d, xi, alpha, engine, levels, tolerance, parity,
          edges, left_w, left_xi, left_alpha, beta12, boundary, left_links)))",
    R"(CREATE TABLE sizes (
  sequence INTEGER NOT NULL REFERENCES sequences, n INTEGER NOT NULL, dimension INTEGER,
  converged INTEGER NOT NULL, ill_conditioned INTEGER NOT NULL,
  backend TEXT NOT NULL, seed TEXT NOT NULL, version TEXT NOT NULL,
  PRIMARY KEY (sequence, n)) WITHOUT ROWID)",
    R"(CREATE TABLE levels (
  sequence INTEGER NOT NULL REFERENCES sequences, n INTEGER NOT NULL, level INTEGER NOT NULL,
  energy REAL NOT NULL, energy_low REAL NOT NULL, error REAL NOT NULL, converged INTEGER NOT NULL,
  imaginary REAL NOT NULL DEFAULT 0, label TEXT NOT NULL DEFAULT '',
  cell_error REAL NOT NULL DEFAULT 0,
  PRIMARY KEY (sequence, n, level)) WITHOUT ROWID)"};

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
std::string identity_columns() {
  std::string columns;
  for (const Parameter* parameter : parameters_owned_by(nullptr))
    columns += fmt::format("{}, ", parameter->key);
  columns += "edges, ";
  for (const Parameter* parameter : parameters_owned_by(&kTwoEdges))
    columns += fmt::format("{}, ", parameter->key);
  return columns + "boundary, engine, levels, tolerance, parity";
}

std::vector<Value> identity_of(const SequenceKey& key) {
  const Sector& sector = key.sector;
  std::vector<Value> values;
  for (const Parameter* parameter : parameters_owned_by(nullptr))
    values.emplace_back(parameter->of(sector));
  values.push_back(whole(sector.left ? 2 : 1));
  for (const Parameter* parameter : parameters_owned_by(&kTwoEdges))
    values.emplace_back(sector.left ? parameter->of(sector) : 0);
  values.emplace_back(std::string(name_of(sector.boundary)));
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
Sector sector_in(const Row& row, int& at, const std::string& path) {
  Sector sector;
  for (const Parameter* parameter : parameters_owned_by(nullptr))
    parameter->set(sector, row.real(at++));
  const bool has_two_edges = row.integer(at++) == 2;
  for (const Parameter* parameter : parameters_owned_by(&kTwoEdges))
    parameter->set(sector, row.real(at++));
  if (!has_two_edges) sector.left.reset();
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
  if (store.database_.integer("PRAGMA user_version") < kStoreVersion) {
    if (!create) store.database_ = store.database_.temporary_copy();
    migrate_store(store.database_);
  }
  return store;
}

Store::Store(const std::string& path, bool create) : path_(path), database_(path, create) {
  database_.run("PRAGMA cache_size = -512");
  if (!create || database_.integer("PRAGMA user_version") != 0) return;
  transaction([&] {
    if (database_.integer("PRAGMA user_version") != 0) return;  // another process came first
    for (const char* table : kSchema) database_.run(table);
    database_.run(fmt::format("PRAGMA application_id = {}", kStoreApplicationId));
    database_.run(fmt::format("PRAGMA user_version = {}", kStoreVersion));
  });
}

Sector Store::as_stored(const Sector& sector) {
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
                            identity_columns()),
                {sector.lambda - kSameValue, sector.lambda + kSameValue, whole(sector.seam_width),
                 whole(sector.defects), xi - kSameValue, xi + kSameValue},
                [&](const Row& row) {
                  int at = 0;
                  const Sector stored = sector_in(row, at, path_);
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
  std::vector<Value> values = identity_of(key);
  values.push_back(whole(key.max_nodes));
  database_.run(
      fmt::format("INSERT INTO sequences ({0}, max_n) VALUES ({1}) ON CONFLICT ({0}) "
                  "DO UPDATE SET max_n = excluded.max_n, status = 'pending', message = '' "
                  "WHERE excluded.max_n > max_n",
                  identity_columns(), placeholders(values)),
      values);
  return find(key);
}

std::int64_t Store::find(const SequenceKey& key) {
  const std::vector<Value> values = identity_of(key);
  return database_.integer(fmt::format("SELECT id FROM sequences WHERE ({}) = ({})",
                                       identity_columns(), placeholders(values)),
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
  database_.run(
      "REPLACE INTO sizes (sequence, n, dimension, converged, ill_conditioned, backend, seed, "
      "version) VALUES (?,?,?,?,?,?,?,?)",
      {id, nodes, dimension ? whole(*dimension) : nullptr, whole(size.converged() ? 1 : 0),
       whole(size.solution.ill_conditioned ? 1 : 0), origin.backend, std::to_string(origin.seed),
       origin.version});
  database_.run("DELETE FROM levels WHERE sequence = ? AND n = ?", {id, nodes});
  std::int64_t number = 0;
  for (const Eigenvalue& level : size.solution.levels) {
    const auto energy = static_cast<double>(level.real());
    database_.run(
        "REPLACE INTO levels (sequence, n, level, energy, energy_low, error, converged, imaginary, "
        "label, cell_error) VALUES (?,?,?,?,?,?,?,?,?,?)",
        {id, nodes, number++, energy, static_cast<double>(level.real() - energy), level.error,
         whole(level.converged ? 1 : 0), level.imaginary(),
         level.label ? label_text(*level.label) : "",
         level.is_mean_of_cell() ? level.error_in_sequence() : 0.0});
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
      "SELECT n, energy, energy_low, error, levels.converged, ill_conditioned, imaginary, label, "
      "cell_error, level IS NULL FROM sizes LEFT JOIN levels USING (sequence, n) "
      "WHERE sequence = ? ORDER BY n, level",
      {id}, [&](const Row& row) {
        SolvedSize& size = found[row.small(0)];
        size.nodes = row.small(0);
        if (row.integer(9) != 0) return;  // a size that failed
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
  const std::string query = fmt::format(
      "SELECT {0}, max_n, id, status, message FROM sequences ORDER BY {0}", identity_columns());
  database_.run(query, {}, [&](const Row& row) {
    int at = 0;
    const Sector sector = sector_in(row, at, path_);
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
