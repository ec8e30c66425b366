#include "scan/shard.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

namespace robin {

std::filesystem::path shard_path(const std::filesystem::path& store, Shard shard) {
  if (shard.count == 1) return store;
  return store.parent_path() / fmt::format("{}.shard-{}-of-{}{}", store.stem().string(),
                                           shard.index, shard.count, store.extension().string());
}

std::vector<Shard> shards_of(const std::filesystem::path& store) {
  namespace fs = std::filesystem;
  if (store.empty()) return {};
  std::error_code ignored;
  std::vector<Shard> shards;
  const std::string prefix = store.stem().string() + ".shard-";
  for (const auto& entry : fs::directory_iterator(fs::absolute(store).parent_path(), ignored)) {
    const std::string name = entry.path().filename().string();
    Shard shard;
    if (name.starts_with(prefix) &&
        std::sscanf(name.c_str() + prefix.size(), "%6d-of-%6d", &shard.index, &shard.count) == 2 &&
        shard.count > 1 && shard_path(store, shard).filename() == name)
      shards.push_back(shard);
  }
  std::ranges::sort(shards, {}, [](Shard shard) { return std::pair(shard.count, shard.index); });
  return shards;
}

std::vector<std::filesystem::path> stores_named(const std::filesystem::path& store) {
  const std::vector<Shard> shards = shards_of(store);
  std::vector<std::filesystem::path> stores;
  std::error_code ignored;
  if (shards.empty() || std::filesystem::exists(store, ignored)) stores.push_back(store);
  for (const Shard shard : shards) stores.push_back(shard_path(store, shard));
  return stores;
}

bool Dealer::is_mine(double cost) {
  const auto lightest = std::ranges::min_element(loads_);
  *lightest += cost;
  return lightest - loads_.begin() == shard_.index;
}

}  // namespace robin
