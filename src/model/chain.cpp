#include "model/chain.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace robin {
namespace {

constexpr int kMaxSeam = 10'000;

void check_regular(Real x, const char* name, const char* remedy) {
  if (std::abs(std::sin(x)) > 1e-9L) return;
  throw SingularCoupling(
      fmt::format(
          "the boundary coupling is singular: {} = {} is a multiple of pi, where H does not exist",
          name, angle_text(kPi * std::round(x / kPi))),
      fmt::format("change {}", remedy));
}

}  // namespace

Seam::Seam(int seam_width, int defect_count) : width(seam_width), defects(defect_count) {
  if (std::min(width, defects) < 0 || std::max(width, defects) > kMaxSeam) {
    throw InvalidInput(fmt::format("w = {}, d = {} is out of range", width, defects),
                       fmt::format("each must be from 0 to {}", kMaxSeam));
  }
}

Seam::Seam(const Sector& sector) : Seam(sector.seam_width, sector.defects) {
  if (!sector.left) return;
  has_two_edges = true;
  if (defects != 0) {
    throw InvalidInput("d", "two Robin edges have no defects, since every line ends on an edge",
                       "leave out " + mention("d") + " and " + mention("s"));
  }
  if (const int left = sector.left->seam_width; left < 0 || left > kMaxSeam) {
    throw InvalidInput("left-w", mention("left-w") + fmt::format(" {} is out of range", left),
                       fmt::format("it must be from 0 to {}", kMaxSeam));
  }
}

int Seam::smallest_size(Parity parity) const {
  const int least = parity == Parity::kEven ? 2 : 1;
  return std::max(least, words(least).fewest_lines());
}

std::optional<std::int64_t> Seam::dimension(int nodes) const {
  if (has_two_edges)
    return nodes > kMaxNodes ? std::nullopt : std::optional(nodes < 0 ? 0 : Index{1} << nodes);
  const int arcs = (nodes - std::abs(magnetization(nodes))) / 2;
  if (arcs < 0) return 0;
  __extension__ __int128 count = 1;
  for (int k = 1; k <= arcs; ++k) {
    count = count * (nodes - arcs + k) / k;
    if (count > std::numeric_limits<std::int64_t>::max()) return std::nullopt;
  }
  return static_cast<std::int64_t>(count);
}

void Seam::require_states(int nodes) const {
  if (nodes >= smallest_size(parity_of(nodes))) return;
  throw InvalidInput(
      "N", fmt::format("the sector w = {}, d = {} is empty at N = {}", width, defects, nodes),
      fmt::format("it has states for even N from {} and for odd N from {}",
                  smallest_size(Parity::kEven), smallest_size(Parity::kOdd)));
}

void check_lambda(double lambda) {
  constexpr double kMargin = 1e-9;
  if (lambda > kMargin && lambda < kPi - kMargin) return;
  throw InvalidInput(
      "lambda", fmt::format("lambda = {} is out of range", angle_text(lambda)),
      "it must lie strictly between 0 and pi, as in 0.6pi (a bare number is in radians)");
}

Real xi_of(const Sector& sector) { return sector.xi.value_or(-sector.lambda / 2); }

Real alpha_of(const Sector& sector) {
  // The default is the same angle whether it is left out or spelt out as a double.
  const Real standard = (sector.lambda + kPi) / 2;
  return !sector.alpha || *sector.alpha == static_cast<double>(standard) ? standard : *sector.alpha;
}

Chain::Chain(const Sector& sector)
    : sector_(sector),
      seam_(sector),
      lambda_(sector.lambda),
      xi_(xi_of(sector)),
      alpha_(alpha_of(sector)) {
  check_lambda(sector.lambda);
  if (!(std::abs(xi_) < 1e3 && std::abs(alpha_) < 1e3)) {
    throw InvalidInput("xi or alpha is out of range", "give an angle between -pi and pi");
  }
  check_regular(x1(), "xi + (w+1) lambda", "xi, w or lambda");
  check_regular(x2(), "xi + alpha", "xi or alpha");
  if (!sector.left) return;
  if (!(std::abs(sector.left->beta12) < 1e6))
    throw InvalidInput("beta12", "beta12 is out of range", "give a number between -1e6 and 1e6");
  try {
    left_edge();
  } catch (const SingularCoupling& singular) {
    throw SingularCoupling("left-xi", "on the left edge, " + singular.cause(), singular.remedy());
  } catch (const InvalidInput& refusal) {
    throw InvalidInput("left-xi", "on the left edge, " + refusal.cause(), refusal.remedy());
  }
}

Chain Chain::left_edge() const { return Chain(left_edge_of(sector_)); }

Sector left_edge_of(const Sector& sector) {
  const LeftEdge left = sector.left.value_or(LeftEdge{});
  return {sector.lambda, left.seam_width, 0, left.xi, left.alpha};
}

void require_one_edge(const Sector& sector, const std::string& what, const Message& remedy) {
  if (sector.left) throw InvalidInput(what + " is for one Robin edge only", remedy);
}

double alpha_from_fugacities(double lambda, double beta1, double beta2) {
  if (beta1 == 0 && beta2 == 0) {
    throw InvalidInput("beta1", "beta1 and beta2 are both 0, which fixes no ratio",
                       "make one nonzero");
  }
  const Real angle = lambda;
  return static_cast<double>(std::atan2(beta1 * std::sin(angle), beta1 * std::cos(angle) - beta2));
}

}  // namespace robin
