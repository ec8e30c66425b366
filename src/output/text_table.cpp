#include "output/text_table.hpp"

#include <algorithm>

namespace robin::front {
namespace {

/// In characters, not in the bytes of UTF-8.
std::size_t width_of(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

std::size_t before_point(const std::string& cell) {
  if (!cell.empty() && cell[0] >= 'a') return 1;  // a word starts under the units
  return width_of(std::string_view(cell).substr(0, cell.find_first_of(". ")));
}

}  // namespace

char TextTable::alignment_of(std::size_t column) const {
  return alignment[std::min(column, alignment.size() - 1)];
}

std::string TextTable::text() const {
  std::vector<Cells> lines = rows;
  lines.insert(lines.begin(), header);
  for (std::size_t c = 0; c < header.size(); ++c) {
    const char align = alignment_of(c);
    std::size_t lead = 0;
    std::size_t width = 0;
    for (Cells& line : lines) line.resize(header.size());
    for (std::size_t r = 1; r < lines.size(); ++r) lead = std::max(lead, before_point(lines[r][c]));
    for (std::size_t r = 0; r < lines.size(); ++r) {
      if (align == '.' && r > 0) lines[r][c].insert(0, lead - before_point(lines[r][c]), ' ');
      width = std::max(width, width_of(lines[r][c]));
    }
    for (Cells& line : lines)
      line[c].insert(align == 'r' ? 0 : line[c].size(), width - width_of(line[c]), ' ');
  }
  std::string text;
  for (const Cells& line : lines) {
    std::string joined;
    for (const std::string& cell : line) joined += (joined.empty() ? "  " : "   ") + cell;
    text += joined.erase(joined.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string TextTable::csv() const {
  std::string text = csv_line(header);
  for (Cells row : rows) {
    row.resize(header.size());
    text += csv_line(row);
  }
  return text;
}

std::string csv_line(const Cells& cells) {
  std::string line;
  for (const std::string& cell : cells) {
    const char* quote = cell.find_first_of(",\"\n") == std::string::npos ? "" : "\"";
    line += quote;
    for (const char letter : cell) line.append(letter == '"' ? 2 : 1, letter);
    line.append(quote).append(&cell == &cells.back() ? "\n" : ",");
  }
  return line;
}

}  // namespace robin::front
