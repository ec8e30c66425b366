// One process's share of a scan.
#pragma once

#include <filesystem>
#include <vector>

#include "robin/files.hpp"

namespace robin {

/// scan.db → scan.shard-0-of-2.db.
std::filesystem::path shard_path(const std::filesystem::path& store, Shard shard);

/// Those that have been written in the name of this store.
std::vector<Shard> shards_of(const std::filesystem::path& store);

/// The store and all its shards. If there are shards, the store need not exist.
std::vector<std::filesystem::path> stores_named(const std::filesystem::path& store);

/// Gives each task in turn to the shard with the least work so far. Every shard sees the same
/// costs in the same order, so they agree without talking.
class Dealer {
 public:
  explicit Dealer(Shard shard) : shard_(shard), loads_(shard.count) {}
  bool is_mine(double cost);

 private:
  Shard shard_;
  std::vector<double> loads_;
};

}  // namespace robin
