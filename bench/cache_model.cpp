#include "bench/cache_model.hpp"

#include <span>

#include "kernels/cuda/tiling.hpp"

namespace robin::bench {
namespace {

constexpr Index kSectorBytes = 32;
constexpr Index kSectorsInLine = 4;

/// A ring of the lines in the cache, from the newest to the oldest, through one more as its head.
class LruCache {
 public:
  LruCache(Index sectors, Index capacity)
      : lines_(divide_up(sectors, kSectorsInLine) + 1),
        head_(static_cast<std::uint32_t>(lines_.size() - 1)),
        free_(capacity / kSectorBytes / kSectorsInLine) {
    lines_[head_] = {head_, head_, 0};
  }

  Index sectors_loaded() const { return loaded_; }

  void read(Index first_sector, Index last_sector) {
    for (Index line = first_sector / kSectorsInLine; line <= last_sector / kSectorsInLine; ++line) {
      const Span wanted =
          overlap({first_sector - line * kSectorsInLine, last_sector - first_sector + 1},
                  {0, kSectorsInLine});
      touch(static_cast<std::uint32_t>(line), low_bits(static_cast<int>(wanted.size))
                                                  << wanted.first);
    }
  }

 private:
  struct Line {
    std::uint32_t newer;
    std::uint32_t older;
    std::uint8_t sectors;  // a bit for each that is present; 0 if the line is not in the ring
  };

  void touch(std::uint32_t number, Word sectors) {
    Line& line = lines_[number];
    if (line.sectors != 0) {
      unlink(line);
    } else if (--free_ < 0) {
      Line& oldest = lines_[lines_[head_].newer];
      unlink(oldest);
      oldest.sectors = 0;
    }
    loaded_ += count_bits(sectors & ~Word{line.sectors});
    line = {head_, lines_[head_].older, static_cast<std::uint8_t>(line.sectors | sectors)};
    lines_[head_].older = lines_[line.older].newer = number;
  }

  void unlink(const Line& line) {
    lines_[line.newer].older = line.older;
    lines_[line.older].newer = line.newer;
  }

  std::vector<Line> lines_;
  std::uint32_t head_;
  Index free_;
  Index loaded_ = 0;
};

/// The columns that a map reads, in stretches that skip no whole sector.
std::vector<Span> stretches_of(std::span<const Column> map, Index columns_in_sector) {
  std::vector<Column> images(map.begin(), map.end());
  std::erase(images, kNoColumn);
  std::ranges::sort(images);
  std::vector<Span> stretches;
  for (const Index image : images) {
    if (stretches.empty() || image - stretches.back().end() >= columns_in_sector)
      stretches.push_back({image, 0});
    stretches.back().size = image + 1 - stretches.back().first;
  }
  return stretches;
}

}  // namespace

double bytes_through_cache(const BlockedPlan& plan, CacheModel model) {
  const Index in_sector = kSectorBytes / model.scalar_bytes;
  const Index y = divide_up(plan.input_size, in_sector * kSectorsInLine) * in_sector *
                  kSectorsInLine;  // follows x
  LruCache cache(divide_up(y + plan.size, in_sector), model.capacity);
  const auto read = [&](Index start, Span columns) {
    cache.read((start + columns.first) / in_sector, (start + columns.end() - 1) / in_sector);
  };
  for (const Block& block : plan.blocks) {
    const auto couplings = std::span(plan.couplings).subspan(block.first_coupling, block.couplings);
    std::vector<std::vector<Span>> stretches;
    for (const BlockCoupling& coupling : couplings) {
      stretches.push_back(
          coupling.column_map == kIdentityMap
              ? std::vector{Span{0, block.columns}}
              : stretches_of(std::span(plan.column_maps)
                                 .subspan(coupling.column_map,
                                          Index{coupling.column_layers} * block.columns),
                             in_sector));
    }
    for (int first = 0; first < block.rows; first += kGroupRows) {
      const int end = std::min(block.rows, first + kGroupRows);
      const Span own{Index{first} * block.columns, Index{end - first} * block.columns};
      if (plan.square) read(block.base, own);
      for (std::size_t c = 0; c < couplings.size(); ++c) {
        for (int row = first; row < end; ++row) {
          const int image = image_of(couplings[c], plan.row_maps.data(), row);
          if (image == kNoRow) continue;
          for (const Span stretch : stretches[c])
            read(couplings[c].source + Index{image} * couplings[c].source_columns, stretch);
        }
      }
      read(y + block.base, own);
    }
  }
  const double written = model.scalar_bytes;
  return written + static_cast<double>(kSectorBytes * cache.sectors_loaded()) /
                       static_cast<double>(plan.size);
}

}  // namespace robin::bench
