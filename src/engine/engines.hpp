// What an engine has to say for itself, and the table of them all.
#pragma once

#include <array>
#include <string_view>

#include "engine/budget.hpp"
#include "engine/word_order.hpp"

namespace robin {

struct Extras {
  Checkpoint* checkpoint = nullptr;
  /// Receives each level's eigenvector of H, in the order of ascending words.
  PartReader on_eigenvector{};
  VectorSide side = VectorSide::kLeft;
  bool keeps_eigenvectors = false;  // so that they count as memory
  bool wants_structure = false;     // as in Problem, if the engine has one to show
  int attempt = 0;                  // of a complex problem
  bool rough = false;               // as in Problem
};

/// One solve that has passed its forecast.
struct Solve {
  const Chain& chain;
  int nodes;
  const Options& options;
  Backend& backend;
  const Extras& extras;
  int vectors;  // how many may be allocated
};

/// Each check throws InvalidInput.
class EngineRules {
 public:
  virtual ~EngineRules() = default;

  virtual void check_size(const Seam& seam, int nodes) const = 0;
  virtual void check_levels(int /*levels*/) const {}
  virtual void check_angles(const Chain& /*chain*/, int /*nodes*/) const {}

  /// What a solve would take at any angles.
  virtual Demand demand(const Seam& seam, int nodes, const Options& options,
                        const Capacity& capacity) const = 0;
  /// Corrects that for one solve.
  virtual void adjust(Demand& /*demand*/, const Chain& /*chain*/, int /*nodes*/,
                      const Options& /*options*/, const Extras& /*extras*/,
                      const Capacity& /*capacity*/) const {}
  /// The operator whose traffic the ranks would have.
  virtual BlockedPlan plan(const Chain& /*chain*/, int /*nodes*/, VectorSide /*side*/,
                           const Capacity& /*capacity*/) const {
    return {};
  }

  virtual Eigenvalues solve(const Solve& solve) const = 0;
};

const EngineRules& link_engine();
const EngineRules& two_edge_engine();
const EngineRules& spin_engine();
const EngineRules& bethe_engine();

struct EngineRow {
  Engine id;
  const char* name;
  const EngineRules& (*rules)();
  const EngineRules& (*two_edge_rules)();  // null if it has none
  /// It works on a back end, and so can use GPUs, ranks and checkpoints. If not, it reaches sizes
  /// in the thousands.
  bool has_vectors;
  bool has_eigenvectors;             // on link states
  std::array<Engine, 2> checked_by;  // the first that does not refuse
};

/// Throws InvalidInput for a number that is no engine.
const EngineRow& row_of(Engine engine);
/// Throws InvalidInput if the engine does not serve two edges.
const EngineRules& rules_of(Engine engine, const Seam& seam);

std::optional<Engine> engine_named(std::string_view name);

}  // namespace robin
