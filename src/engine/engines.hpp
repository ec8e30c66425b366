// What an engine has to say for itself, and the table of them all.
#pragma once

#include <any>
#include <string_view>

#include "engine/budget.hpp"
#include "robin/spectrum.hpp"

namespace robin {

/// An engine does not serve this job, though another may. The message names those.
class EngineRefusal : public InvalidInput {
 public:
  using InvalidInput::InvalidInput;
};

/// Where the eigenvectors of a solve go.
struct VectorRequest {
  bool is_kept = false;  // so that they count as memory
  /// Comes first, without the vectors.
  std::function<void(const Eigenbasis&)> on_description;
  /// Receives consecutive parts of the vectors of each side.
  std::function<void(VectorSide, std::span<const double>)> on_part;
  /// If only one side is wanted from a solve for both.
  std::optional<VectorSide> only{};
};

/// What an engine carries from one size to the next, in a job with one sector and one set of
/// options.
struct SequenceState {
  std::vector<int> sizes_ahead;  // ascending; the engine may begin on them early
  std::any state{};
};

struct PairedVectors;

struct SolveRequest {
  Checkpoint* checkpoint = nullptr;
  std::optional<VectorRequest> vectors{};
  VectorSide side =
      VectorSide::kLeft;         // whose operator is solved; both only with `vectors` or `on_pair`
  bool wants_structure = false;  // as in Goal, if the engine has one to show
  bool rough = false;            // as in Goal
  std::shared_ptr<SequenceState> sequence_state{};
  /// Receives the eigenvectors of both sides, while they are still on the back end.
  std::function<void(const PairedVectors&)> on_pair{};
  std::span<const double> start{};  // as in `SpectrumJob`
  /// Called when a search has its memory and its operator, and is about to begin.
  std::function<void()> on_loaded{};
  /// Receives the lowest levels while a solve for many goes on, if its engine finishes those first.
  std::function<void(Eigenvalues)> on_lowest{};

  /// Whether the caller gives or takes a vector.
  bool passes_vectors() const { return vectors || !start.empty(); }
};

/// What a solve is asked for and may use, once it has passed its forecast.
struct SolveContext {
  const Options& options;
  Backend& backend;
  const SolveRequest& request;
  int vectors;  // how many may be allocated
};

/// That for a sector at one size.
struct Solve : SolveContext {
  const Chain& chain;
  int nodes;
};

/// What may make another engine worth a mention.
enum class Trouble { kTooManyNodes, kTooLittleMemory, kIllConditioned };

/// Each check throws InvalidInput.
class EngineRules {
 public:
  virtual ~EngineRules() = default;

  virtual void check_size(const Boundary& boundary, int nodes) const = 0;
  virtual void check_levels(const Boundary& /*boundary*/, int /*nodes*/, int /*levels*/) const {}

  /// Whether it can give eigenvectors, and take a start.
  virtual bool has_vectors() const { return false; }

  /// What this engine does about a trouble of another, as in "gives them all". Null if nothing.
  virtual const char* offer(Trouble /*trouble*/) const { return nullptr; }
  /// The sizes of a sequence that ends at `max_nodes`. With 0, as far as a few seconds go.
  virtual std::vector<int> sequence(const Boundary& boundary, Parity parity, int max_nodes,
                                    int levels) const = 0;

  /// What a solve would take at any angles.
  virtual Demand demand(const Boundary& boundary, int nodes, const Options& options,
                        const Capacity& capacity) const = 0;
  /// What one solve would take.
  virtual Demand demand_of_solve(const Chain& chain, int nodes, const Options& options,
                                 const SolveRequest& /*request*/, const Capacity& capacity) const {
    return demand(chain.boundary(), nodes, options, capacity);
  }
  /// The operator whose traffic the ranks would have.
  virtual BlockedPlan plan(const Chain& /*chain*/, int /*nodes*/, VectorSide /*side*/,
                           const Capacity& /*capacity*/) const {
    return {};
  }

  virtual Eigenvalues solve(const Solve& solve) const = 0;

 protected:
  /// Those of the parity of `smallest`.
  static std::vector<int> every_size(int smallest, int largest);
};

const EngineRules& link_engine();
const EngineRules& spin_engine();
const EngineRules& bethe_engine();

/// One of those two on a boundary without a spin form of its own. Its spectrum is a union of
/// differences between sectors of one Robin edge, which that engine solves.
const EngineRules& by_robin_parts(Engine engine);

struct EngineRow {
  Engine id;
  const char* name;
  const EngineRules& (*rules)();
  bool (Boundary::*needs)() const;  // of a model; null if any will do
  int most_nodes;
  bool uses_backend;     // and so GPUs, ranks and checkpoints
  bool has_link_states;  // and so expectations, Jordan cells and the transfer matrix
  bool labels_levels;    // so that a sequence needs no spare ones to follow them
  int rank_as_check;     // `verify` takes the lowest among the other engines that does not refuse

  bool serves(const Boundary& model) const { return needs == nullptr || (model.*needs)(); }
};

std::span<const EngineRow> engine_table();

/// Throws InvalidInput for a number that is no engine.
const EngineRow& row_of(Engine engine);
/// Throws InvalidInput if the boundary lacks what the engine needs.
const EngineRules& rules_of(Engine engine, const Boundary& boundary);

/// Those engines that pass a test, as in "engine = spin or engine = link".
Message engines_where(const std::function<bool(const EngineRow&)>& test);

/// What the other engines of this model do about a trouble. It starts with "; ", to
/// follow a remedy, and is empty if none helps.
Message offers_for(Trouble trouble, const Boundary& boundary, Engine troubled);

std::optional<Engine> engine_named(std::string_view name);

}  // namespace robin
