#include "model/boundary_kind.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "robin/errors.hpp"

namespace robin {

std::span<const BoundaryKind* const> boundary_kinds() {
  static constexpr const BoundaryKind* kKinds[] = {&kOneEdge, &kTwoEdges};
  return kKinds;
}

const BoundaryKind& kind_of(const Sector& sector) {
  return **std::ranges::find_if(boundary_kinds(),
                                [&](const BoundaryKind* kind) { return kind->describes(sector); });
}

void require(const BoundaryKind& kind, Ability ability, const std::string& parameter,
             const std::string& what, const Message& remedy) {
  if (kind.*ability) return;
  std::vector<const char*> able;
  for (const BoundaryKind* other : boundary_kinds()) {
    if (other->*ability) able.push_back(other->title);
  }
  throw InvalidInput(parameter, fmt::format("{} is for {} only", what, fmt::join(able, " or ")),
                     remedy);
}

}  // namespace robin
