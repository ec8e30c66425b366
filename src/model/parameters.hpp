// The parameters of a sector, described once. Options, grids, stores, checkpoints and output all
// follow this table.
#pragma once

#include <array>
#include <string_view>

#include "model/boundary_kind.hpp"
#include "model/numbers.hpp"

namespace robin {

/// No list or grid may have more entries.
inline constexpr std::int64_t kMaxGridPoints = 1'000'000;

/// A loop weight is that of a loop which touches the right edge, so it scales with that edge's
/// fugacities. The boundary energy does not depend on it. A parity is 0 or 1, and a label whole or
/// a half.
enum class ValueKind { kAngle, kInteger, kParity, kLabel, kLoopWeight, kFugacity, kModel };

/// As on the command line.
struct SectorName {
  const char* name;
  ValueKind kind;
  const char* help;
  const char* stands_for;  // the parameter that it sets; null for that itself
};

struct Parameter : SectorName {
  const char* key;  // in JSON, CSV and the store
  const char* symbol;
  const char* latex;
  const BoundaryKind* owner;     // setting it makes a sector of this kind; null if kinds share it
  Real (*exact)(const Sector&);  // with the default filled in
  void (*set)(Sector&, double);
  bool (*has_meaning)(const Sector&) = nullptr;  // if not in every sector of those kinds

  bool is_angle() const { return kind == ValueKind::kAngle; }
  /// The link states depend on no other.
  bool is_discrete() const { return kind == ValueKind::kInteger || kind == ValueKind::kParity; }
  bool applies_to(const Sector& sector) const;
  /// Whether its value is what leaving it out gives, but for rounding.
  bool is_default(const Sector& sector) const;
  double of(const Sector& sector) const { return static_cast<double>(exact(sector)); }
  /// As it could be typed.
  std::string text(Real value) const;
};

/// Two values of a parameter that lie closer are one. A range of some hundred steps, added up in
/// doubles, strays less far than this.
inline constexpr double kSameValue = 1e-13;

/// In the order of the JSON and the store.
extern const std::array<Parameter, 10> kParameters;

using Parameters = std::vector<const Parameter*>;

/// Those that apply to a sector.
Parameters parameters_of(const Sector& sector);
/// The shared ones, and those that apply to any of the sectors.
Parameters parameters_of(std::span<const Sector> sectors);
/// Those that only this kind has; for null, the shared ones.
Parameters parameters_owned_by(const BoundaryKind* owner);
Parameters all_parameters();

/// The order of grids, reports and the checkpoint: the shared angles, and then the others.
Parameters angles_first(Parameters parameters);

/// Each parameter, followed by the other ways to give it.
std::vector<SectorName> sector_names();

/// "kac" or "fused"; empty for the default, which output and keys have always left out.
std::optional<std::string> named_boundary(const Sector& sector);

/// "one edge lambda=1.5 w=3 …". It is equal for two sectors if they are the same, whether or not
/// they spell out their defaults. Checkpoints hold it, so a kind's key never changes.
std::string model_key(const Sector& sector);

}  // namespace robin
