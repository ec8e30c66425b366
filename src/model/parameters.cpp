#include "model/parameters.hpp"

#include <fmt/core.h>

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

Real left_width(const Sector& sector) { return left_edge_of(sector).seam_width; }
Real left_xi(const Sector& sector) { return xi_of(left_edge_of(sector)); }
Real left_alpha(const Sector& sector) { return alpha_of(left_edge_of(sector)); }
Real loop_across(const Sector& sector) { return sector.left.value_or(LeftEdge{}).beta12; }

template <auto kMember, class Value = double>
void set_left(Sector& sector, double value) {
  if (!sector.left) sector.left.emplace();
  *sector.left.*kMember = static_cast<Value>(value);
}

template <class Test>
std::vector<const Parameter*> parameters_where(Test test) {
  std::vector<const Parameter*> chosen;
  for (const Parameter& parameter : kParameters) {
    if (test(parameter)) chosen.push_back(&parameter);
  }
  return chosen;
}

constexpr SectorName kAliases[] = {
    {"model", kModel, "the model LM(p,p'), in place of --lambda", "lambda"},
    {"r", kInteger, "Kac label r, which fixes w and the parity of N", "w"},
    {"s", kInteger, "Kac label s = d + 1", "d"},
    {"beta1", kFugacity, "boundary fugacity, in place of --alpha; only the ratio counts (1)",
     "alpha"},
    {"beta2", kFugacity, "the other boundary fugacity (1)", "alpha"}};

}  // namespace

// clang-format off
constinit const std::array<Parameter, 9> kParameters{{
    {{"lambda", kAngle, "crossing parameter in (0, pi): 0.6pi, 3pi/5, 108deg, or radians", nullptr},
     "lambda", "λ", false, read_member<&Sector::lambda>, set_angle<&Sector::lambda>},
    {{"w", kInteger, "seam width (0)", nullptr},
     "w", "w", false, read_member<&Sector::seam_width>, set_count<&Sector::seam_width>},
    {{"d", kInteger, "defects (0)", nullptr},
     "d", "d", false, read_member<&Sector::defects>, set_count<&Sector::defects>},
    {{"xi", kAngle, "boundary field (-lambda/2)", nullptr},
     "xi", "ξ", false, xi_of, set_angle<&Sector::xi>},
    {{"alpha", kAngle, "fixes the ratio of the boundary fugacities ((lambda + pi)/2)", nullptr},
     "alpha", "α", false, alpha_of, set_angle<&Sector::alpha>},
    {{"left-w", kInteger, "of a second Robin edge, which any of these four adds (0)", nullptr},
     "left_w", "left w", true, left_width, set_left<&LeftEdge::seam_width, int>},
    {{"left-xi", kAngle, "its boundary field (-lambda/2)", nullptr},
     "left_xi", "left ξ", true, left_xi, set_left<&LeftEdge::xi>},
    {{"left-alpha", kAngle, "its ratio of fugacities ((lambda + pi)/2)", nullptr},
     "left_alpha", "left α", true, left_alpha, set_left<&LeftEdge::alpha>},
    {{"beta12", kNumber, "the weight of a loop that touches both edges (1)", nullptr},
     "beta12", "β₁₂", true, loop_across, set_left<&LeftEdge::beta12>},
}};
// clang-format on

std::string Parameter::text(Real value) const {
  return is_angle() ? angle_text(value) : fmt::format("{:.10g}", static_cast<double>(value));
}

std::vector<const Parameter*> parameters_of_edges(bool with_left_edge) {
  return parameters_where([&](const Parameter& p) { return with_left_edge || !p.is_of_left_edge; });
}

std::vector<const Parameter*> left_edge_parameters() {
  return parameters_where([](const Parameter& p) { return p.is_of_left_edge; });
}

std::vector<const Parameter*> angles_first(bool with_left_edge) {
  auto ordered = parameters_of_edges(with_left_edge);
  std::stable_partition(ordered.begin(), ordered.end(),
                        [](const Parameter* p) { return p->is_angle() && !p->is_of_left_edge; });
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
  std::vector<double> values;
  for (const Parameter* parameter : parameters_of(sector)) values.push_back(parameter->of(sector));
  return values;
}

}  // namespace robin
