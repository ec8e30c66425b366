// The results of scans, in SQLite (schema in docs/formats.md).
#pragma once

#include <filesystem>
#include <map>

#include "conformal/sequence.hpp"
#include "scan/sqlite.hpp"

namespace robin {

inline constexpr int kStoreVersion = 1;

/// The names of a sequence's states, as stored.
namespace status {
inline constexpr const char* kPending = "pending";
inline constexpr const char* kOk = "ok";
inline constexpr const char* kUnconverged = "unconverged";
inline constexpr const char* kSingular = "singular";
inline constexpr const char* kEmpty = "empty";
inline constexpr const char* kRefused = "refused";
}  // namespace status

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

class Store {
 public:
  /// Throws InvalidInput for a foreign, damaged or newer file, and leaves it untouched.
  static Store open(const std::filesystem::path& path, bool create);
  static Store temporary() { return {"", true}; }

  void transaction(const std::function<void()>& work) { database_.transaction(work); }

  /// Adds the sequence, or raises its largest size. Returns its id.
  std::int64_t enrol(const SequenceKey& key);
  /// 0 if it is not there.
  std::int64_t find(const SequenceKey& key);
  void set_status(std::int64_t id, const std::string& status, const std::string& message = "");
  /// Sets "ok" or "unconverged", from the sizes.
  void settle_status(std::int64_t id);
  std::string status_of(std::int64_t id);
  /// A size that is already there is replaced only if it had not converged. Use in a transaction.
  void add_size(std::int64_t id, const Seam& seam, const SolvedSize& size,
                const Provenance& origin);

  /// The one that this size was last tried with, if it has been.
  std::optional<std::uint64_t> seed_of(std::int64_t id, int nodes);
  /// A size that failed has no levels.
  std::map<int, SolvedSize> sizes(std::int64_t id);
  /// In a fixed order, with the two parities of a point together.
  void for_each_sequence(const std::function<void(const StoredSequence&)>& visit);

 private:
  Store(const std::string& path, bool create);

  sqlite::Database database_;
};

}  // namespace robin
