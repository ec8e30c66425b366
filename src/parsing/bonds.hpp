// The couplings of the bonds, as people type them and as NumPy or a spreadsheet saves them.
#pragma once

#include <string>
#include <vector>

namespace robin {

/// "1,0.5,1", or "1,0.5,..." to repeat, or "@FILE" with one row or one column. Throws InvalidInput
/// unless that gives `count` numbers.
std::vector<double> parse_bonds(std::string_view text, int count);

/// Of a file that people write. Throws InvalidInput, which calls it `what`.
std::string read_small_file(const std::string& path, const char* what);

}  // namespace robin
