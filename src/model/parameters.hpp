// The parameters of a sector, described once. Options, grids, stores, checkpoints and output all
// follow this table.
#pragma once

#include <array>
#include <string_view>

#include "model/numbers.hpp"
#include "robin/types.hpp"

namespace robin {

/// No list or grid may have more entries.
inline constexpr std::int64_t kMaxGridPoints = 1'000'000;

enum class ValueKind { kAngle, kInteger, kNumber, kFugacity, kModel };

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
  bool is_of_left_edge;          // setting it makes a second Robin edge
  Real (*exact)(const Sector&);  // with the default filled in
  void (*set)(Sector&, double);

  bool is_angle() const { return kind == ValueKind::kAngle; }
  double of(const Sector& sector) const { return static_cast<double>(exact(sector)); }
  /// As it could be typed.
  std::string text(Real value) const;
};

/// In the order of the JSON and the store. A new one needs new versions of both stored formats.
extern const std::array<Parameter, 9> kParameters;

std::vector<const Parameter*> parameters_of_edges(bool with_left_edge);
inline std::vector<const Parameter*> parameters_of(const Sector& sector) {
  return parameters_of_edges(sector.left.has_value());
}

/// In the order of grids, reports and the checkpoint, with those of the left edge last.
std::vector<const Parameter*> angles_first(bool with_left_edge);
std::vector<const Parameter*> left_edge_parameters();

/// Each parameter, followed by the other ways to give it.
std::vector<SectorName> sector_names();

/// Equal for two sectors if they are the same, whether or not they spell out their defaults.
std::vector<double> values_of(const Sector& sector);

}  // namespace robin
