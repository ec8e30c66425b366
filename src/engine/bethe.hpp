// The ground state from the Bethe ansatz, at sizes that no vector could hold.
#pragma once

#include "engine/budget.hpp"
#include "solver/problem.hpp"

namespace robin {

inline constexpr int kMaxBetheNodes = 20'000;

/// The Bethe engine does not serve this job. The message names one that does.
class BetheRefusal : public InvalidInput {
 public:
  using InvalidInput::InvalidInput;
};

/// Whether the pattern of the roots is known at these angles.
bool bethe_serves(const Chain& chain, int nodes);

void check_bethe_levels(int levels);

/// Throws BetheRefusal for several levels or an unknown root pattern.
void check_bethe(const Chain& chain, int nodes, int levels);

Demand bethe_demand(int nodes);

/// Throws BetheRefusal if the roots are not where the pattern puts them.
Eigenvalues bethe_ground_state(const Chain& chain, int nodes, const Options& options);

}  // namespace robin
