#include "front/keys.hpp"

#include <iterator>
#include <sstream>

#include "model/parameters.hpp"

namespace robin::front {

std::string sector_keys() {
  std::string list = "boundary ";
  for (const SectorName& name : sector_names()) list += std::string(name.name) + " ";
  return list;
}

std::vector<std::string> keys_in(const std::string& list) {
  std::istringstream stream(list);
  return {std::istream_iterator<std::string>(stream), {}};
}

std::vector<std::string> scan_keys() {
  return keys_in(sector_keys() + "max-n parity engine job shard levels " + kComputingKeys +
                 kOutputKeys);
}

}  // namespace robin::front
