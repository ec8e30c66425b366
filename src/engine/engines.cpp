#include "engine/engines.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace robin {
namespace {

// clang-format off
constexpr EngineRow kEngines[] = {
    // id, name, rules, needs, most nodes, uses a back end, has link states, labels levels,
    // rank as a check
    {Engine::kLink, "link", link_engine, nullptr, kMaxNodes, true, true, false, 2},
    {Engine::kSpin, "spin", spin_engine, &Boundary::has_robin_parts, kMaxNodes, true, false, false, 1},
    {Engine::kBethe, "bethe", bethe_engine, &Boundary::has_bethe_equations, 20'000, false, false, true, 0}};
// clang-format on

const EngineRules& rules_for(const EngineRow& row, const Boundary& boundary) {
  const bool is_composite = boundary.has_robin_parts() && !boundary.has_spin_form();
  return row.needs != nullptr && is_composite ? by_robin_parts(row.id) : row.rules();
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
  if (!row.serves(boundary)) {
    throw InvalidInput(
        "engine",
        fmt::format(
            "the {} engine does not serve this model, with {}{}", row.name, boundary.title(),
            boundary.has_own_couplings() ? ", which leave it no spin form and no Bethe equations"
                                         : ""),
        "use " + engines_where([&](const EngineRow& other) { return other.serves(boundary); }));
  }
  return rules_for(row, boundary);
}

Message engines_where(const std::function<bool(const EngineRow&)>& test) {
  Message names;
  for (const EngineRow& row : kEngines) {
    if (test(row)) names += (names.empty() ? "" : " or ") + mention("engine", row.name);
  }
  return names;
}

Message offers_for(Trouble trouble, const Boundary& boundary, Engine troubled) {
  Message offers;
  for (const EngineRow& row : kEngines) {
    const char* offer = rules_for(row, boundary).offer(trouble);
    if (offer == nullptr || row.id == troubled || !row.serves(boundary)) continue;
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
