// The exact energies and Kac tables, in each format.
#pragma once

#include "front/answer.hpp"

namespace robin::front {

Answer answer_to(const EnergiesJob& job, const EnergiesResult& result);

/// The page lists the finitized characters only on request.
Answer answer_to(const KacJob& job, const KacResult& result, bool with_characters);

Answer answer_to(const LogarithmicLimitJob& job, const LogarithmicLimit& result);

}  // namespace robin::front
