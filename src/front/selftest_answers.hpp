// The self-test's checks, in each format.
#pragma once

#include "front/answer.hpp"

namespace robin::front {

Answer answer_to(const SelftestResult& result);

}  // namespace robin::front
