#include "model/parameters.hpp"

#include <algorithm>

#include "model/chain.hpp"

namespace robin {
namespace {

using enum ValueKind;

template <auto kMember>
Real read_member(const Sector& sector) {
  return sector.*kMember;
}

template <auto kMember>
void set_angle(Sector& sector, double value) {
  sector.*kMember = value;
}

template <auto kMember>
void set_count(Sector& sector, double value) {
  sector.*kMember = static_cast<int>(value);
}

constexpr SectorName kAliases[] = {
    {"model", kModel, "the model LM(p,p'), in place of --lambda", "lambda"},
    {"r", kInteger, "Kac label r, which fixes w and the parity of N", "w"},
    {"s", kInteger, "Kac label s = d + 1", "d"},
    {"beta1", kNumber, "boundary fugacity, in place of --alpha; only the ratio counts (1)",
     "alpha"},
    {"beta2", kNumber, "the other boundary fugacity (1)", "alpha"}};

}  // namespace

constinit const std::array<Parameter, 5> kParameters{{
    {{"lambda", kAngle, "crossing parameter in (0, pi): 0.6pi, 3pi/5, 108deg, or radians", nullptr},
     "λ",
     read_member<&Sector::lambda>,
     set_angle<&Sector::lambda>},
    {{"w", kInteger, "seam width (0)", nullptr},
     "w",
     read_member<&Sector::seam_width>,
     set_count<&Sector::seam_width>},
    {{"d", kInteger, "defects (0)", nullptr},
     "d",
     read_member<&Sector::defects>,
     set_count<&Sector::defects>},
    {{"xi", kAngle, "boundary field (-lambda/2)", nullptr}, "ξ", xi_of, set_angle<&Sector::xi>},
    {{"alpha", kAngle, "fixes the ratio of the boundary fugacities ((lambda + pi)/2)", nullptr},
     "α",
     alpha_of,
     set_angle<&Sector::alpha>},
}};

std::string Parameter::text(Real value) const {
  return is_angle() ? angle_text(value) : std::to_string(std::llround(value));
}

std::vector<const Parameter*> angles_first() {
  std::vector<const Parameter*> ordered;
  for (const bool angles : {true, false}) {
    for (const Parameter& parameter : kParameters) {
      if (parameter.is_angle() == angles) ordered.push_back(&parameter);
    }
  }
  return ordered;
}

std::vector<SectorName> sector_names() {
  std::vector<SectorName> names;
  for (const Parameter& parameter : kParameters) {
    names.push_back(parameter);
    std::ranges::copy_if(kAliases, std::back_inserter(names), [&](const SectorName& alias) {
      return std::string_view(alias.stands_for) == parameter.name;
    });
  }
  return names;
}

std::vector<double> values_of(const Sector& sector) {
  std::vector<double> values(kParameters.size());
  std::ranges::transform(kParameters, values.begin(),
                         [&](const Parameter& parameter) { return parameter.of(sector); });
  return values;
}

}  // namespace robin
