// A logarithmic coupling, in each format.
#pragma once

#include "front/answer.hpp"

namespace robin::front {

Answer answer_to(const CouplingJob& job, const CouplingResult& result);

}  // namespace robin::front
