// What each kind of plot shows of a report.
#pragma once

#include "robin/figures.hpp"
#include "scan/report.hpp"

namespace robin {

/// Δ against λ: a measured series and an exact curve for each pair of Kac labels. Two edges and
/// fused boundaries have panels of their own.
std::vector<Panel> weights_figure(const std::vector<ReportedPoint>& points);

/// The boundary energy against ξ, with a panel for each λ and w; or against λ, at the default ξ,
/// with a panel for each w. The exact curve is broken at its jumps.
std::vector<Panel> boundary_figure(const std::vector<ReportedPoint>& points, bool against_xi);

/// Δ(N) against 1/N, with its limit: a panel for each sequence.
std::vector<Panel> convergence_figure(const std::vector<ReportedPoint>& points);

/// The gaps of the followed levels against 1/N, with their limits: a panel for each sequence.
std::vector<Panel> tower_figure(const std::vector<ReportedPoint>& points);

bool has_default_xi(const Sector& sector);

}  // namespace robin
