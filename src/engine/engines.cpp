#include "engine/engines.hpp"

#include <algorithm>

namespace robin {
namespace {

constexpr EngineRow kEngines[] = {
    {Engine::kLink,
     "link",
     link_engine,
     two_edge_engine,
     true,
     true,
     {Engine::kBethe, Engine::kSpin}},
    {Engine::kSpin, "spin", spin_engine, nullptr, true, false, {Engine::kBethe, Engine::kLink}},
    {Engine::kBethe, "bethe", bethe_engine, nullptr, false, false, {Engine::kSpin, Engine::kLink}}};

}  // namespace

const EngineRow& row_of(Engine engine) {
  const auto* row = std::ranges::find(kEngines, engine, &EngineRow::id);
  if (row != std::end(kEngines)) return *row;
  throw InvalidInput(
      "engine",
      "there is no engine number " + std::to_string(static_cast<int>(engine)) + " in this version",
      "update robin-gpu");
}

const EngineRules& rules_of(Engine engine, const Seam& seam) {
  const EngineRow& row = row_of(engine);
  if (!seam.has_two_edges) return row.rules();
  if (row.two_edge_rules != nullptr) return row.two_edge_rules();
  throw InvalidInput("engine",
                     std::string("the ") + row.name + " engine is for one Robin edge only",
                     "use " + mention("engine", "link"));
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
