#include "model/boundary_kind.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "robin/errors.hpp"

namespace robin {

std::span<const BoundaryKind* const> boundary_kinds() {
  static constexpr const BoundaryKind* kKinds[] = {&kOneEdge, &kTwoEdges, &kKacEdge, &kFusedEdge};
  return kKinds;
}

const BoundaryKind& kind_of(const Sector& sector) {
  for (const BoundaryKind* kind : boundary_kinds()) {
    if (kind->describes(sector)) return *kind;
  }
  throw InvalidInput("boundary", "this version has no such boundary", "update robin-gpu");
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
