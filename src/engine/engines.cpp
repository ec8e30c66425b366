#include "engine/engines.hpp"

#include <algorithm>

#include "engine/by_parts.hpp"

namespace robin {
namespace {

// clang-format off
constexpr EngineRow kEngines[] = {
    // id, name, rules, needs, most nodes, uses a back end, has link states, labels levels,
    // rank as a check
    {Engine::kLink, "link", link_engine, nullptr, kMaxNodes, true, true, false, 2},
    {Engine::kSpin, "spin", spin_engine, &BoundaryKind::has_robin_parts, kMaxNodes, true, false, false, 1},
    {Engine::kBethe, "bethe", bethe_engine, &BoundaryKind::has_robin_parts, 20'000, false, false, true, 0}};
// clang-format on

const EngineRules& rules_for(const EngineRow& row, const BoundaryKind& kind) {
  return row.needs == nullptr || kind.has_spin_form ? row.rules() : by_robin_parts(row.id);
}

}  // namespace

std::vector<int> EngineRules::every_size(int smallest, int largest) {
  std::vector<int> sizes;
  for (int nodes = smallest; nodes <= largest; nodes += 2) sizes.push_back(nodes);
  return sizes;
}

std::span<const EngineRow> engine_table() { return kEngines; }

const EngineRow& row_of(Engine engine) {
  const auto* row = std::ranges::find(kEngines, engine, &EngineRow::id);
  if (row != std::end(kEngines)) return *row;
  throw InvalidInput(
      "engine",
      "there is no engine number " + std::to_string(static_cast<int>(engine)) + " in this version",
      "update robin-gpu");
}

const EngineRules& rules_of(Engine engine, const Boundary& boundary) {
  const EngineRow& row = row_of(engine);
  const BoundaryKind& kind = boundary.kind();
  if (!row.serves(kind)) {
    require(kind, row.needs, "engine", std::string("the ") + row.name + " engine",
            "use " + engines_where([&](const EngineRow& other) { return other.serves(kind); }));
  }
  return rules_for(row, kind);
}

Message engines_where(const std::function<bool(const EngineRow&)>& test) {
  Message names;
  for (const EngineRow& row : kEngines) {
    if (test(row)) names += (names.empty() ? "" : " or ") + mention("engine", row.name);
  }
  return names;
}

Message offers_for(Trouble trouble, const BoundaryKind& kind, Engine troubled) {
  Message offers;
  for (const EngineRow& row : kEngines) {
    const char* offer = rules_for(row, kind).offer(trouble);
    if (offer == nullptr || row.id == troubled || !row.serves(kind)) continue;
    offers += (offers.empty() ? "; " : ", and ") + mention("engine", row.name) + " " + offer;
  }
  return offers;
}

const char* name_of(Engine engine) { return row_of(engine).name; }

std::vector<Engine> engines() {
  std::vector<Engine> all(std::size(kEngines));
  std::ranges::transform(kEngines, all.begin(), &EngineRow::id);
  return all;
}

std::optional<Engine> engine_named(std::string_view name) {
  const auto* row = std::ranges::find(kEngines, name, &EngineRow::name);
  return row != std::end(kEngines) ? std::optional(row->id) : std::nullopt;
}

}  // namespace robin
