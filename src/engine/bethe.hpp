// The ground state from the Bethe ansatz, at sizes that no vector could hold.
#pragma once

#include "model/chain.hpp"

namespace robin {

inline constexpr int kMaxBetheNodes = 20'000;

/// The Bethe engine does not serve this job. The message names one that does.
class BetheRefusal : public InvalidInput {
 public:
  using InvalidInput::InvalidInput;
};

/// Whether the pattern of the roots is known at these angles.
bool bethe_serves(const Chain& chain, int nodes);

}  // namespace robin
