// The characters of the minimal models M(m, m′), on their way to those of LM(p, p′).
#pragma once

#include "model/kac.hpp"
#include "robin/exact.hpp"

namespace robin {

/// Rocha-Caridi's, for 0 < r < m and 0 < s < m′.
ChiralCharacter minimal_character(std::int64_t m, std::int64_t m_prime, std::int64_t r,
                                  std::int64_t s, int order);

std::vector<MinimalCharacter> minimal_sequence(const MinimalModel& model,
                                               const LogarithmicLimitJob& job);

/// (1 − q^(rs))/(q)_∞ for whole labels, and 1/(q)_∞ for the others.
std::vector<std::int64_t> limiting_series(const LogarithmicLimitJob& job);

}  // namespace robin
