#include "model/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/edge.hpp"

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

template <class Edge>
RobinEdge as_edge(double lambda, const Edge& edge) {
  return {lambda, edge.seam_width, edge.xi, edge.alpha};
}

LeftEdge left_of(const Sector& sector) { return sector.left.value_or(LeftEdge{}); }

Real xi_of(const Sector& sector) {
  const BoundaryKind& kind = kind_of(sector);
  if (kind.has_right_links) return as_edge(sector.lambda, sector).xi();
  return kind.has_field ? sector.xi.value_or(default_kac_field(sector.lambda, sector.seam_width))
                        : 0;
}
Real alpha_of(const Sector& sector) {
  return kind_of(sector).has_right_links ? as_edge(sector.lambda, sector).alpha() : 0;
}
Real left_width(const Sector& sector) { return left_of(sector).seam_width; }
Real left_xi(const Sector& sector) { return as_edge(sector.lambda, left_of(sector)).xi(); }
Real left_alpha(const Sector& sector) { return as_edge(sector.lambda, left_of(sector)).alpha(); }
Real loop_across(const Sector& sector) { return left_of(sector).beta12; }
Real left_parity(const Sector& sector) { return left_of(sector).links == Parity::kOdd ? 1 : 0; }

bool has_field(const Sector& sector) { return kind_of(sector).has_field; }
bool has_fugacities(const Sector& sector) { return kind_of(sector).has_right_links; }
bool has_defects(const Sector& sector) { return sector.defects != 0; }
bool has_no_defects(const Sector& sector) { return sector.defects == 0; }

template <auto kMember, class Value = double>
void set_left(Sector& sector, double value) {
  if (!sector.left) sector.left.emplace();
  *sector.left.*kMember = static_cast<Value>(value);
}

template <class Test>
Parameters parameters_where(Test test) {
  Parameters chosen;
  for (const Parameter& parameter : kParameters) {
    if (test(parameter)) chosen.push_back(&parameter);
  }
  return chosen;
}

constexpr SectorName kAliases[] = {
    {"model", kModel, "the model LM(p,p'), in place of lambda", "lambda"},
    {"r", kLabel,
     "Kac label r, which fixes w and the parity of N; a half such as 3/2 also alpha and xi", "w"},
    {"s", kLabel, "Kac label s = d + 1; with r, it may be a half too", "d"},
    {"beta1", kFugacity, "boundary fugacity, in place of alpha; beta12 is relative to both (1)",
     "alpha"},
    {"beta2", kFugacity, "the other boundary fugacity (1)", "alpha"}};

}  // namespace

// clang-format off
constinit const std::array<Parameter, 10> kParameters{{
    {{"lambda", kAngle, "crossing parameter in (0, pi): 0.6pi, 3pi/5, 108deg, or radians", nullptr},
     "lambda", "λ", "\\lambda", nullptr, read_member<&Sector::lambda>, set_angle<&Sector::lambda>},
    {{"w", kInteger, "seam width (0)", nullptr},
     "w", "w", "w", nullptr, read_member<&Sector::seam_width>, set_count<&Sector::seam_width>},
    {{"d", kInteger, "defects (0)", nullptr},
     "d", "d", "d", nullptr, read_member<&Sector::defects>, set_count<&Sector::defects>},
    {{"xi", kAngle, "boundary field (-lambda/2; between two poles for a Kac boundary)", nullptr},
     "xi", "ξ", "\\xi", nullptr, xi_of, set_angle<&Sector::xi>, has_field},
    {{"alpha", kAngle, "fixes the ratio of the boundary fugacities ((lambda + pi)/2)", nullptr},
     "alpha", "α", "\\alpha", nullptr, alpha_of, set_angle<&Sector::alpha>, has_fugacities},
    {{"left-w", kInteger, "of a second Robin edge, which any of these five adds (0)", nullptr},
     "left_w", "left w", "w_L", &kTwoEdges, left_width, set_left<&LeftEdge::seam_width, int>},
    {{"left-xi", kAngle, "its boundary field (-lambda/2)", nullptr},
     "left_xi", "left ξ", "\\xi_L", &kTwoEdges, left_xi, set_left<&LeftEdge::xi>},
    {{"left-alpha", kAngle, "its ratio of fugacities ((lambda + pi)/2)", nullptr},
     "left_alpha", "left α", "\\alpha_L", &kTwoEdges, left_alpha, set_left<&LeftEdge::alpha>},
    {{"beta12", kLoopWeight, "the weight of a loop that touches both edges, without defects (1)", nullptr},
     "beta12", "β₁₂", "\\beta_{12}", &kTwoEdges, loop_across, set_left<&LeftEdge::beta12>, has_no_defects},
    {{"left-links", kParity, "with defects, the parity of the links to the left edge (even)", nullptr},
     "left_links", "left links", "\\epsilon_L", &kTwoEdges, left_parity, set_left<&LeftEdge::links, Parity>, has_defects},
}};
// clang-format on

std::string Parameter::text(Real value) const {
  if (kind == kParity) return name_of(parity_of(static_cast<int>(value)));
  return is_angle() ? angle_text(value) : fmt::format("{:.10g}", static_cast<double>(value));
}

bool Parameter::applies_to(const Sector& sector) const {
  return (owner == nullptr || owner == &kind_of(sector)) &&
         (has_meaning == nullptr || has_meaning(sector));
}

bool Parameter::is_default(const Sector& sector) const {
  // Every default follows from λ, which has none itself. An angle's may depend on the seam too.
  const Sector plain{.lambda = sector.lambda,
                     .seam_width = is_angle() ? sector.seam_width : 0,
                     .boundary = sector.boundary};
  return this != kParameters.data() && std::abs(exact(sector) - exact(plain)) < 1e-12L;
}

Parameters parameters_of(const Sector& sector) {
  return parameters_where([&](const Parameter& p) { return p.applies_to(sector); });
}

Parameters parameters_of(std::span<const Sector> sectors) {
  return parameters_where([&](const Parameter& p) {
    return p.owner == nullptr ||
           std::ranges::any_of(sectors, [&](const Sector& one) { return p.applies_to(one); });
  });
}

Parameters parameters_owned_by(const BoundaryKind* owner) {
  return parameters_where([&](const Parameter& p) { return p.owner == owner; });
}

Parameters all_parameters() {
  return parameters_where([](const Parameter&) { return true; });
}

Parameters angles_first(Parameters parameters) {
  std::stable_partition(parameters.begin(), parameters.end(),
                        [](const Parameter* p) { return p->is_angle() && p->owner == nullptr; });
  return parameters;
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

std::optional<std::string> named_boundary(const Sector& sector) {
  if (sector.boundary == RightBoundary::kRobin) return std::nullopt;
  return name_of(sector.boundary);
}

std::string model_key(const Sector& sector) {
  const auto boundary = named_boundary(sector);
  std::string key = boundary ? "boundary=" + *boundary : kind_of(sector).name;
  for (const Parameter* parameter : parameters_of(sector))
    key += fmt::format(" {}={:.17g}", parameter->name, parameter->of(sector) + 0.0);  // no −0
  return key;
}

}  // namespace robin
