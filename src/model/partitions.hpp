// The partitions of a whole number, which label the states of a Verma module and of the Bethe
// ansatz.
#pragma once

#include <algorithm>
#include <vector>

namespace robin {

/// Its parts, in falling order.
using Partition = std::vector<int>;

/// All partitions of `total` into at most `most_parts` parts, none of them above `largest`. Those
/// with larger first parts come first.
inline std::vector<Partition> partitions_of(int total, int largest, int most_parts) {
  std::vector<Partition> all(total == 0 ? 1 : 0);
  for (int part = std::min(total, largest); part > 0 && part * most_parts >= total; --part) {
    for (Partition& rest : partitions_of(total - part, part, most_parts - 1)) {
      rest.insert(rest.begin(), part);
      all.push_back(std::move(rest));
    }
  }
  return all;
}

}  // namespace robin
