#include "model/logarithmic_limit.hpp"

#include <numeric>

namespace robin {
namespace {

constexpr std::size_t kFewestModels = 6;

bool has_whole_labels(const LogarithmicLimitJob& job) { return !job.is_r_half && !job.is_s_half; }

/// The first model from this m on. A half label comes from an odd m or m′ and a whole one beside it
/// from an even one, since the labels are then measured from the middle of the Kac table.
MinimalCharacter model_from(std::int64_t m, const MinimalModel& model,
                            const LogarithmicLimitJob& job) {
  const bool centred = !has_whole_labels(job);
  if (centred && (m % 2 == 1) != job.is_r_half) ++m;
  std::int64_t m_prime = m * model.p_prime / model.p + 1;
  while (std::gcd(m, m_prime) != 1 || (centred && (m_prime % 2 == 1) != job.is_s_half)) ++m_prime;
  return {m, m_prime, job.r + (centred ? m / 2 : 0), job.s + (centred ? m_prime / 2 : 0), {}};
}

}  // namespace

ChiralCharacter minimal_character(std::int64_t m, std::int64_t m_prime, std::int64_t r,
                                  std::int64_t s, int order) {
  std::vector<std::int64_t> numerator(order + 1);
  const auto add = [&](Real exponent, int sign) {
    if (exponent <= order) numerator[static_cast<std::size_t>(exponent)] += sign;
  };
  const auto charge = static_cast<Real>(r * m_prime - s * m);
  for (int whole = -order - 1; whole <= order + 1; ++whole) {
    const Real k = whole;
    add(k * (k * m * m_prime + charge), 1);
    add((k * m + r) * (k * m_prime + s), -1);
  }
  const Real g = static_cast<Real>(m) / static_cast<Real>(m_prime);
  return {static_cast<double>(central_charge(g)),
          static_cast<double>(weight_of_charge(g, charge / m_prime)),
          over_euler_product(numerator)};
}

std::vector<MinimalCharacter> minimal_sequence(const MinimalModel& model,
                                               const LogarithmicLimitJob& job) {
  std::vector<MinimalCharacter> sequence;
  for (std::int64_t m = 2 * model.p;; m *= 2) {
    MinimalCharacter next = model_from(m, model, job);
    if (next.r < 1 || next.r >= next.m || next.s < 1 || next.s >= next.m_prime) continue;
    next.character = minimal_character(next.m, next.m_prime, next.r, next.s, job.order);
    sequence.push_back(next);
    // The null vectors that depend on m begin at these levels.
    const std::int64_t far = (next.m - next.r) * (next.m_prime - next.s);
    const std::int64_t first = has_whole_labels(job) ? far : std::min(far, next.r * next.s);
    if (sequence.size() >= kFewestModels && first > job.order) return sequence;
  }
}

std::vector<std::int64_t> limiting_series(const LogarithmicLimitJob& job) {
  std::vector<std::int64_t> numerator(job.order + 1);
  numerator[0] = 1;
  if (const int null = job.r * job.s; has_whole_labels(job) && null <= job.order)
    numerator[null] = -1;
  return over_euler_product(numerator);
}

}  // namespace robin
