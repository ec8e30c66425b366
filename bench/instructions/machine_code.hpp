// The loops of a kernel, from the listing that `nvdisasm -c -g` prints.
#pragma once

#include <istream>
#include <map>
#include <string>

namespace robin::bench {

/// By the name in brackets that precedes each loop in the source; "" for the code outside them all.
using LoopCounts = std::map<std::string, double>;

/// The instructions of one pass through each loop of the first kernel whose name holds `kernel`,
/// without its inner loops. Code that a branch may skip counts in full, and a loop that was
/// compiled twice counts as the longer copy.
LoopCounts instructions_in_loops(std::istream& listing, const std::string& kernel);

}  // namespace robin::bench
