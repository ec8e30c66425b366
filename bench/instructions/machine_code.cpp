#include "bench/instructions/machine_code.hpp"

#include <algorithm>
#include <fstream>
#include <utility>
#include <vector>

#include "robin/errors.hpp"

namespace robin::bench {
namespace {

struct Loop {
  int first;
  int last;
  std::string name;
};

std::string between(const std::string& text, const std::string& open, char close) {
  const std::size_t start = text.find(open);
  if (start == std::string::npos) return "";
  const std::size_t first = start + open.size();
  return text.substr(first, text.find(close, first) - first);
}

/// `place` is the listing's: //## File "path", line 12
std::string name_before(const std::string& place) {
  std::ifstream source(between(place, "File \"", '"'));
  std::string name;
  std::string line;
  for (int left = std::stoi(between(place, ", line ", ' ')); left > 0; --left) {
    std::getline(source, line);
    if (const std::string here = between(line, "// [", ']'); !here.empty()) name = here;
  }
  if (name.empty()) throw Error("a loop has no name in brackets: " + place);
  return name;
}

}  // namespace

LoopCounts instructions_in_loops(std::istream& listing, const std::string& kernel) {
  std::string line;
  while (std::getline(listing, line)) {
    if (line.starts_with(".text.") && line.find(kernel) != std::string::npos) break;
  }
  std::map<std::string, int> labels;
  std::vector<Loop> loops;
  std::string place;
  int count = 0;
  while (std::getline(listing, line) && !line.starts_with("//---")) {
    if (line.find("//## File") != std::string::npos) place = line;
    if (line.starts_with(".L_")) labels[line.substr(0, line.find(':'))] = count;
    if (line.find("/*") == std::string::npos || line.find("NOP;") != std::string::npos) continue;
    const auto target = labels.find(between(line, "`(", ')'));
    if (line.find(" BRA ") != std::string::npos && target != labels.end() && target->second < count)
      loops.push_back({target->second, count, name_before(place)});
    ++count;
  }
  if (count == 0) throw Error("the listing has no kernel named " + kernel);

  // Inner loops end first, and so take their instructions first.
  loops.push_back({0, count - 1, ""});
  std::vector<int> unclaimed(count, 1);
  LoopCounts counts;
  for (const Loop& loop : loops) {
    double own = 0;
    for (int i = loop.first; i <= loop.last; ++i) own += std::exchange(unclaimed[i], 0);
    counts[loop.name] = std::max(counts[loop.name], own);
  }
  return counts;
}

}  // namespace robin::bench
