// One process's share of a scan.
#pragma once

#include <filesystem>
#include <functional>
#include <string_view>
#include <vector>

namespace robin {

struct Shard {
  int index = 0;  // from 0
  int count = 1;
};

/// The value of an environment variable, or null.
using Environment = std::function<const char*(const char*)>;

/// "i/n", where n/n is 0/n, so that counting from 0 and from 1 both cover the grid; or "auto".
Shard parse_shard(std::string_view text, const Environment& environment);

/// scan.db → scan.shard-0-of-2.db.
std::filesystem::path shard_path(const std::filesystem::path& store, Shard shard);

/// The store itself if it exists, and otherwise the shards that were written in its name.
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
