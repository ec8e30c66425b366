// Names as people type them: in any case, and sometimes wrongly.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace robin::front {

/// The name among `known` that `typed` spells, whatever its case and with _ for -.
std::optional<std::string> spelt_name(const std::string& typed,
                                      const std::vector<std::string>& known);

/// The name among `known` that `typed` most resembles, if it resembles any.
std::optional<std::string> nearest_name(const std::string& typed,
                                        const std::vector<std::string>& known);

}  // namespace robin::front
