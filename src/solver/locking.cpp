#include "solver/locking.hpp"

#include "solver/conditioning.hpp"

namespace robin {
namespace {

/// Until it has converged, a Jordan partner lies further off than a mere copy would. It betrays
/// itself by the condition that it gives to the value before it.
bool cuts_cell(const RitzValues& ritz, int count) {
  constexpr double kScatter = 1e-2;  // relative to the filtered value
  constexpr double kCoupled = 1e3;
  return ritz.filtered(count) > (1 - kScatter) * ritz.filtered(count - 1) &&
         !ritz.schur.splits_pair(count) &&
         whole_over_inner(ritz.schur, count - 1, count) > kCoupled;
}

}  // namespace

int Locking::whole_clusters(const RitzValues& ritz, int count, bool needs_wide_gap) const {
  // Relative to the filtered value. It is ample, and a smaller one does after a few more vectors.
  constexpr double kWideGap = 0.15;
  constexpr int kShareOfFreeRoom = 4;  // a cluster may take a quarter; the rest is for iterating
  const int most = std::min(ritz.size() - 1, count + (capacity_ - goal_.levels) / kShareOfFreeRoom);
  const auto is_gap = [&, least = count](int after) {
    const double gap = needs_wide_gap ? kWideGap / (1 + after - least) : kCluster;
    return ritz.filtered(after) <= (1 - gap) * ritz.filtered(after - 1);
  };
  while (count < most && (!is_gap(count) || cuts_cell(ritz, count))) ++count;
  return ritz.schur.splits_pair(count) ? count + 1 : count;
}

int Locking::needed_levels(const RitzValues& ritz) const {
  const auto is_real = [](Complex value) { return value.imag() == 0 && value.real() > 0; };
  const int if_real = goal_.levels - goal_.spares_if_complex;
  const auto first = std::span(ritz.schur.values).first(std::min(if_real, ritz.size()));
  return std::ranges::all_of(first, is_real) ? if_real : goal_.levels;
}

bool Locking::needs_all_copies(const RitzValues& ritz, int count) const {
  constexpr int kRoomForASequence = 5;
  if (!goal_.wants_structure || capacity_ < count + kRoomForASequence) return false;
  if (goal_.levels > 1) return true;
  const auto values = std::span(ritz.schur.values).first(count);
  const std::complex<double> last = values[goal_.levels - 1];
  return std::ranges::count_if(values, [&](auto other) {
           return std::abs(other - last) <= kCluster * std::abs(last);
         }) > 1;
}

int Locking::kept_with_copy(const RitzValues& all) const {
  const bool ends_in_last_level =
      all.filtered(all.size() - 1) > (1 - kCluster) * all.filtered(goal_.levels - 1);
  return ends_in_last_level && needs_all_copies(all, all.size())
             ? all.size()
             : whole_clusters(all, goal_.levels);
}

double Locking::value_to_rule_out(const RitzValues& locked) const {
  return locked.filtered(
      std::max(0, goal_.levels - (needs_all_copies(locked, locked.size()) ? 1 : 2)));
}

double Locking::least_value_of_copy(const RitzValues& locked) const {
  constexpr double kRoundingOfAValue = 1e-12;
  const double factor =
      needs_all_copies(locked, locked.size()) ? 1 - kCluster : 1 + kRoundingOfAValue;
  return factor * locked.filtered(goal_.levels - 1);
}

}  // namespace robin
