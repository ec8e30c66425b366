// The results of scans, in SQLite (schema in docs/stored-formats.md).
#pragma once

#include <filesystem>
#include <map>

#include "conformal/sequence.hpp"
#include "robin/files.hpp"
#include "storage/migrations.hpp"

namespace robin {

namespace status = scan_status;

/// What tells one sequence of sizes from another, and how far it was asked for.
struct SequenceKey {
  Sector sector;
  Engine engine = Engine::kLink;
  int levels = 1;
  double tolerance = 0;
  Parity parity = Parity::kEven;
  int max_nodes = 0;  // no part of its identity
};

struct StoredSequence {
  std::int64_t id = 0;
  SequenceKey key;
  std::string status;
  std::string message;
};

/// Where a result came from.
struct Provenance {
  std::string backend;
  std::uint64_t seed;
  std::string version;
};

/// How far a sequence has come.
struct Attempts {
  struct Attempt {
    bool converged;
    std::uint64_t seed;
  };

  std::string status;
  int max_nodes = 0;  // the largest that any scan has asked for
  std::map<int, Attempt> sizes;
};

class Store {
 public:
  /// Throws InvalidInput for a foreign, damaged or newer file, and leaves it untouched. An older
  /// one is migrated; without `create` that is done on a copy, since it is only to be read.
  static Store open(const std::filesystem::path& path, bool create);
  static Store temporary() { return {"", true}; }

  void transaction(const std::function<void()>& work) { database_.transaction(work); }

  /// The same sector as this store has it, if its angles differ only by rounding, as those of a
  /// range do between two programs. Otherwise the sector itself.
  Sector as_stored(const Sector& sector);

  /// Adds the sequence, or raises its largest size. Returns its id. Use in a transaction.
  std::int64_t enrol(const SequenceKey& key);
  /// 0 if it is not there.
  std::int64_t find(const SequenceKey& key);
  void set_status(std::int64_t id, const std::string& status, const std::string& message = "");
  /// A size that is already there is replaced only if it had not converged. Use in a transaction.
  void add_size(std::int64_t id, const Boundary& boundary, const SolvedSize& size,
                const Provenance& origin);

  Attempts attempts(std::int64_t id);
  /// A size that failed has no levels.
  std::map<int, SolvedSize> sizes(std::int64_t id);
  /// In a fixed order, with the two parities of a point together. Throws InvalidInput for an
  /// engine that this version does not have.
  void for_each_sequence(const std::function<void(const StoredSequence&)>& visit);

 private:
  Store(const std::string& path, bool create);

  std::string path_;
  sqlite::Database database_;
};

}  // namespace robin
