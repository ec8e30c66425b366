// What theory gives in closed form: the non-universal energies, and Kac tables.
#pragma once

#include "robin/results.hpp"
#include "robin/sectors.hpp"

namespace robin {

/// The exact bulk and boundary energies of a sector.
struct EnergiesJob {
  Sector sector;
  std::optional<double> u{};  ///< from 0 to λ, for the free energies
};

/// The parts of an energy or of a free energy.
struct EnergyTerms {
  Measurement bulk;   ///< for each node, or each face
  Measurement kac;    ///< of the left edge
  Measurement robin;  ///< of the right edge, with its seam; 0 if it has no field
};

/// E(N) = N · bulk + boundary + O(1/N).
struct EnergiesResult {
  EnergyTerms energy;
  Measurement boundary;  ///< of both edges
  /// Minus the free energies. That of the left edge is infinite where λ, u or λ − u is π/2.
  std::optional<EnergyTerms> log_kappa{};
  std::optional<Measurement> left_robin{};  ///< what a second Robin edge adds to `energy.kac`
};

EnergiesResult run(const EnergiesJob& job);

/// A part of a model's Kac table.
struct KacJob {
  double lambda = 0;                                            ///< a simple fraction of π
  std::vector<double> r{-5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5};  ///< a Robin edge has halves too
  std::vector<double> s{1, 2, 3, 4, 5, 6, 7};
  int order = 6;   ///< the highest power of q in the characters
  int nodes = 12;  ///< for the finitized characters, or one more where the parity needs it
  /// kKac gives the table with whole labels. Those start at 1, and any lower ones are left out.
  RightBoundary boundary = RightBoundary::kRobin;
};

/// One weight of a Kac table, with the sector that has it.
struct KacEntry {
  double r;
  double s;
  Fraction weight;  ///< Δ_{r, s − 1/2}, or Δ_{r,s} for a Kac boundary
  /// The paper's sequence that realises it; for s ≤ 0, that of the same weight at (r + p, s + p′).
  int seam_width;
  int defects;
  std::optional<Parity> parity;  ///< either, for r = 0
  int nodes;
  std::vector<std::int64_t> finitized;
  bool is_truncated;                      ///< that polynomial has higher powers
  std::vector<std::int64_t> character{};  ///< `verma`, or for a Kac boundary that times 1 − q^rs
  std::optional<double> xi{};  ///< where a label is a half, and the default angles do not serve
  std::optional<double> alpha{};
};

/// A Kac table.
struct KacResult {
  Theory theory;
  std::vector<std::int64_t> verma;  ///< the coefficients of 1/(q)_∞
  std::vector<KacEntry> entries{};  ///< r runs fastest
};

KacResult run(const KacJob& job);

/// LM(p, p′) as the limit of the minimal models M(m, m′), as m′/m falls to p′/p.
struct LogarithmicLimitJob {
  double lambda = 0;  ///< a simple fraction of π
  int r = 1;
  int s = 1;
  /// The label is r − 1/2 or s − 1/2, and any whole number will do. With neither, they start at 1.
  bool is_r_half = false;
  bool is_s_half = false;
  int order = 20;
};

/// q^(weight − central_charge/24) times a power series.
struct ChiralCharacter {
  double central_charge = 0;
  double weight = 0;
  std::vector<std::int64_t> series{};
};

/// A character of the minimal model M(m, m′).
struct MinimalCharacter {
  std::int64_t m;
  std::int64_t m_prime;
  std::int64_t r;  ///< in its own Kac table
  std::int64_t s;
  ChiralCharacter character;
};

/// A character of LM(p, p′), and those of minimal models that tend to it.
struct LogarithmicLimit {
  Theory theory;
  /// m about doubles, until the series has stopped changing.
  std::vector<MinimalCharacter> sequence;
  ChiralCharacter limit;  ///< in closed form
  Fraction exact_weight;
};

LogarithmicLimit run(const LogarithmicLimitJob& job);

}  // namespace robin
