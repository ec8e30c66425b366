// Brings several tables into one allocation on the device.
#pragma once

#include <functional>
#include <span>

#include "kernels/cuda/context.cuh"

namespace robin::gpu {

class TableUpload {
 public:
  /// `send` will set the address, and both must last until then. A table that is added twice
  /// travels once.
  template <class Item>
  void add(const std::vector<Item>& table, const Item*& address) {
    const std::span bytes(reinterpret_cast<const char*>(table.data()), table.size() * sizeof(Item));
    auto known = std::find_if(tables_.begin(), tables_.end(), [&](const Table& other) {
      return other.bytes.data() == bytes.data();
    });
    if (known == tables_.end()) known = tables_.insert(known, Table{bytes, {}});
    known->readers.emplace_back(
        [&address](const char* start) { address = reinterpret_cast<const Item*>(start); });
  }

  /// The small tables are packed, and go in one copy. A large one is worth a copy of its own.
  Buffer send(const Context& context) {
    std::stable_partition(tables_.begin(), tables_.end(), is_small);
    std::size_t total = 0;
    for (const Table& table : tables_) total += room_for(table);
    context.activate();
    Buffer buffer(static_cast<Index>(total / sizeof(double)));
    std::vector<char> packed;
    char* start = buffer.as<char>();
    for (const Table& table : tables_) {
      for (const auto& tell : table.readers) tell(start);
      if (is_small(table)) {
        packed.insert(packed.end(), table.bytes.begin(), table.bytes.end());
        packed.resize(packed.size() - table.bytes.size() + room_for(table));
      } else {
        context.to_device(table.bytes.data(), table.bytes.size(), start);
      }
      start += room_for(table);
    }
    context.to_device(packed.data(), packed.size(), buffer.as<char>());
    return buffer;
  }

 private:
  struct Table {
    std::span<const char> bytes;
    std::vector<std::function<void(const char*)>> readers;
  };

  static constexpr std::size_t kAlignment = 32;        // a sector
  static constexpr std::size_t kLargeBytes = 1 << 20;  // takes longer to pack than to set off

  static bool is_small(const Table& table) { return table.bytes.size() < kLargeBytes; }
  static std::size_t room_for(const Table& table) {
    return divide_up(table.bytes.size(), kAlignment) * kAlignment;
  }

  std::vector<Table> tables_;
};

}  // namespace robin::gpu
