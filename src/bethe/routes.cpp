#include "bethe/routes.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace robin {
namespace {

constexpr double kHalfTurn = std::numbers::pi;
/// The distance of the waypoint from the chain, as a share of that from the energy's nearest pole.
/// Its fourth power bounds the error of an extrapolation to the chain, and its inverse is the
/// condition number of singular roots.
constexpr double kWaypointDistance = 1e-4;
/// The phase of its offset, which is no simple fraction of π. Around a singular chain, strings turn
/// with that phase, and at such a fraction they can come to lie on the real roots.
constexpr double kWaypointPhase = 0.69;

/// The chain's couplings at a `distance` of 0, and the waypoint's at 1. The direction leaves every
/// surface on which roots are singular.
BetheCouplings beside(const BetheChain& chain, double distance) {
  const Complex offset = distance * std::polar(kWaypointDistance, kWaypointPhase);
  const auto room = static_cast<double>(std::min(chain.lambda, kPi - chain.lambda));
  constexpr std::array kShares{0.23, 0.41, 0.29, 0.47};
  BetheCouplings moved{static_cast<double>(chain.lambda) + offset * room, {}};
  for (const Real y : chain.y) {
    moved.y.push_back(static_cast<double>(y) +
                      offset * kShares[moved.y.size()] *
                          std::min(room, static_cast<double>(std::sin(y))));
  }
  return moved;
}

struct Route {
  std::array<double, 2>
      angles;   // the least and the largest y of the free fermions, over π: generic, unbound
  double bend;  // the angle by which it leaves the real couplings
};

constexpr std::array<Route, kRoutes> kRouteTable{{{{0.33, 0.40}, 0.1},
                                                  {{0.58, 0.69}, 0.15},
                                                  {{0.29, 0.47}, 0.04},
                                                  {{0.36, 0.43}, -0.2},
                                                  {{0.52, 0.71}, -0.06},
                                                  {{0.31, 0.55}, 0.3},
                                                  {{0.45, 0.66}, 0.015},
                                                  {{0.61, 0.64}, -0.4}}};

/// The angles ascend as the chain's do, since states that are bound to two of them would change
/// places where those do.
BetheCouplings free_fermions(const BetheChain& chain, std::array<double, 2> range) {
  constexpr std::array kBetween{0.0, 0.37, 0.71};
  std::vector<std::size_t> order(chain.y.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return chain.y[i]; });
  BetheCouplings free{kHalfTurn / 2, std::vector<Complex>(order.size(), kHalfTurn * range[1])};
  for (std::size_t i = 0; i + 1 < order.size(); ++i)
    free.y[order[i]] = kHalfTurn * std::lerp(range[0], range[1], kBetween[i]);
  return free;
}

/// At λ = π/2, mode number n has the momentum k with N k + Σ (arg(e^ik − cot y) − k/2) = πn, and
/// tanh v = tan(k/2).
Complex free_rapidity(int nodes, int mode, const BetheCouplings& free) {
  constexpr int kHalvings = 30;
  double low = 0;
  double high = kHalfTurn;
  for (int halving = 0; halving < kHalvings; ++halving) {
    const double k = (low + high) / 2;
    double phase = (nodes - static_cast<double>(free.y.size()) / 2) * k;
    for (const Complex y : free.y) phase += std::arg(std::polar(1.0, k) - 1 / std::tan(y.real()));
    (phase < kHalfTurn * mode ? low : high) = k;
  }
  return std::atanh(Complex(std::tan((low + high) / 4)));
}

/// A stride that Newton's method can take is a share of the distance from the nearest singular
/// point, and that may be the chain itself. So the distance that is left shrinks exponentially.
Leg leg_from(const BetheCouplings& start, const BetheChain& chain, double bend) {
  constexpr double kFirstStride = 0.02;
  constexpr int kMostStrides = 1500;  // a few dozen are usual, and hundreds if ill-conditioned
  const BetheCouplings end = beside(chain, 1);
  double nearest = end.lambda.imag();
  for (const Complex y : end.y) nearest = std::min(nearest, y.imag());
  const double depth = -std::log(nearest);
  const auto left_at = [=](double t) {
    constexpr double kTurningRate = 4;
    return std::exp(Complex(-depth * t, bend * std::expm1(-kTurningRate * depth * t)));
  };
  const auto couplings = [=, last = left_at(1)](double t) -> BetheCouplings {
    const Complex share = (left_at(t) - last) / (1.0 - last);
    const auto between = [&](Complex from, Complex to) { return to + share * (from - to); };
    BetheCouplings here{between(start.lambda, end.lambda), end.y};
    std::ranges::transform(start.y, end.y, here.y.begin(), between);
    return here;
  };
  return {couplings, kFirstStride, kMostStrides};
}

/// At λ = π/2 the second tower has two fermions fewer. Their roots make a string v ± iπ/4 of no
/// energy, whose equations multiply to Im Π (coth 2v + i tan(2y − π/2)) = 0. The string is singular
/// there, so the route starts a little way off.
std::optional<Continuation> follow_second_tower(const BetheChain& chain, double bend,
                                                const Poll& poll) {
  // They put the string inside the sea, and the tower low. A route that swaps it then errs
  // downwards.
  constexpr std::array kAngles{0.57, 0.61};
  constexpr double kWayOff = 0.1;      // over N
  constexpr double kLooseness = 1e-3;  // of the guess, as a share of that
  constexpr int kMostStrides = 100;
  BetheCouplings start = free_fermions(chain, kAngles);
  std::vector<Complex> v;
  for (int mode = 1; mode <= chain.roots - 2; ++mode)
    v.push_back(free_rapidity(chain.nodes, mode, start));
  std::array<double, 4> symmetric{1};  // polynomials in the tangents
  for (const Complex y : start.y) {
    for (int k = 3; k > 0; --k) symmetric[k] -= symmetric[k - 1] / std::tan(2 * y.real());
  }
  const double centre = std::atanh(std::sqrt(symmetric[1] / symmetric[3])) / 2;
  const Complex off = std::polar(kWayOff / chain.nodes, kWaypointPhase);
  start.lambda += bend > 0 ? off : std::conj(off);
  v.insert(v.end(),
           {centre + kI * start.lambda / 2.0 + kLooseness * off, centre - kI * start.lambda / 2.0});
  ComplexRoots guess(chain.nodes, v, start);
  guess.find_bonds();
  Continuation state(guess, poll);
  const bool arrives = state.follow({[&](double /*t*/) { return start; }, 1, kMostStrides, true}) &&
                       state.follow(leg_from(start, chain, bend));
  return arrives ? std::optional(state) : std::nullopt;
}

/// Fails if the roots are singular on the chain.
std::optional<BetheEnergy> energy_by_landing(const BetheChain& chain, Continuation state,
                                             int most_strides) {
  constexpr double kMostUncertainty = 1e-5;  // beyond that, some factor is nothing but rounding
  const auto couplings = [&](double t) { return beside(chain, 1 - t); };
  if (!state.follow({couplings, 1, most_strides}) || !(state.uncertainty() < kMostUncertainty))
    return std::nullopt;
  const ComplexEnergy energy = state.energy();
  return BetheEnergy{energy.value.real(),
                     energy.error + std::abs(static_cast<double>(energy.value.imag()))};
}

/// The energy is analytic where the roots are singular, so a polynomial extrapolates it to the
/// chain. Three solves give six points, since conjugate couplings have conjugate energies.
std::optional<BetheEnergy> energy_by_extrapolation(const BetheChain& chain,
                                                   const Continuation& state, double middle) {
  constexpr int kMostStrides = 100;       // one or two are usual
  constexpr double kRatio = 3;            // of one distance to the one before
  constexpr double kAmplification = 3.2;  // the sum of the moduli of the points' weights
  std::vector<std::complex<Real>> offsets;
  std::vector<std::complex<Real>> values;
  double rounding = 0;
  for (const double distance : {middle / kRatio, middle, middle * kRatio}) {
    Continuation there = state;
    const auto couplings = [&](double t) { return beside(chain, std::pow(distance, t)); };
    if (distance != 1 && !there.follow({couplings, 1, kMostStrides})) return std::nullopt;
    const ComplexEnergy energy = there.energy();
    rounding = std::max(rounding, energy.error);
    const std::complex<Real> offset = std::polar(distance, kWaypointPhase);
    offsets.insert(offsets.end(), {offset, std::conj(offset)});
    values.insert(values.end(), {energy.value, std::conj(energy.value)});
  }
  // Neville's scheme. Each round takes in one more point, and the last two show the error.
  std::array<double, 2> changes{};
  for (std::size_t round = 1; round < offsets.size(); ++round) {
    const std::complex<Real> before = values[0];
    for (std::size_t i = 0; i + round < offsets.size(); ++i)
      values[i] += (values[i + 1] - values[i]) * offsets[i] / (offsets[i] - offsets[i + round]);
    changes = {changes[1], static_cast<double>(std::abs(values[0] - before))};
  }
  // A term c/offset makes each of those changes c over the largest distance.
  return BetheEnergy{.value = values[0].real(),
                     .error = kAmplification * rounding + changes[0] + changes[1],
                     .inverse_term = middle * (rounding + kRatio * changes[1])};
}

}  // namespace

double BetheEnergy::repulsion_from(const BetheEnergy& other) const {
  constexpr double kSafety = 10;  // more than two levels may take part, whose terms partly cancel
  const double gap_squared = kSafety * std::abs(slope - other.slope) * inverse_term;
  const auto apart = static_cast<double>(std::abs(value - other.value) / 2);
  return gap_squared > 0 ? gap_squared / (std::sqrt(apart * apart + gap_squared) + apart) : 0;
}

std::optional<Continuation> follow_route(const BetheChain& chain, const Partition& partition,
                                         int route, const Poll& poll) {
  const auto& [angles, bend] = kRouteTable[route];
  if (partition == kSecondTower) return follow_second_tower(chain, bend, poll);
  if (std::ssize(partition) > chain.roots ||
      (!partition.empty() && chain.roots + partition[0] > chain.modes()))
    return std::nullopt;
  const BetheCouplings free = free_fermions(chain, angles);
  std::vector<Complex> v(chain.roots);
  for (int j = 0; j < chain.roots; ++j) {
    const int raised = j < std::ssize(partition) ? partition[j] : 0;
    v[j] = free_rapidity(chain.nodes, chain.roots - j + raised, free);
  }
  Continuation state({chain.nodes, v, free}, poll);
  return state.follow(leg_from(free, chain, bend)) ? std::optional(state) : std::nullopt;
}

std::optional<BetheEnergy> energy_on_chain(const BetheChain& chain, const Continuation& state) {
  constexpr double kAcceptedExcess = 16;  // of the error over that at the waypoint
  constexpr double kDoubt = 10;           // a series that does not fall off may hide its true error
  constexpr int kPatientStrides = 40;
  const ComplexEnergy at_waypoint = state.energy();
  const double accepted = kAcceptedExcess * at_waypoint.error;
  std::optional<BetheEnergy> best;
  const auto is_enough = [&](std::optional<BetheEnergy> energy) {
    if (energy && energy->error > accepted) energy->error *= kDoubt;
    if (energy && !(best && best->error <= energy->error)) best = energy;
    return best && best->error <= accepted;
  };
  // Most chains are regular, and one stride reaches them. The later ways are for a chain that lies
  // near a singular point, but not on it.
  if (!is_enough(energy_by_landing(chain, state, 1)) &&
      !is_enough(energy_by_extrapolation(chain, state, 1)) &&
      !is_enough(energy_by_landing(chain, state, kPatientStrides)) &&
      !is_enough(energy_by_extrapolation(chain, state, 0.1)))
    is_enough(energy_by_extrapolation(chain, state, 5));
  if (!best) return std::nullopt;
  best->value += chain.constant;
  best->slope = static_cast<double>(at_waypoint.value.imag()) / std::sin(kWaypointPhase);
  return best;
}

// The line through the energies at the waypoint and at its conjugate.
std::optional<double> rough_energy(const BetheChain& chain, const Partition& partition) {
  const Poll no_stop = [] {};
  const auto state = follow_route(chain, partition, 0, no_stop);
  if (!state) return std::nullopt;
  const std::complex<Real> energy = state->roots().energy().value;
  return static_cast<double>(chain.constant + energy.real() -
                             energy.imag() / std::tan(kWaypointPhase));
}

}  // namespace robin
