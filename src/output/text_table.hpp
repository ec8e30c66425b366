// Rows of cells, as aligned text or as CSV.
#pragma once

#include <string>
#include <vector>

namespace robin::front {

using Cells = std::vector<std::string>;

struct TextTable {
  Cells header;
  /// For each column: l left, r right, or . on the decimal point. The last letter repeats.
  std::string alignment = "r";
  std::vector<Cells> rows{};

  char alignment_of(std::size_t column) const;
  std::string text() const;
  std::string csv() const;
};

std::string csv_line(const Cells& cells);

}  // namespace robin::front
