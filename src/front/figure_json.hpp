// The panels of a figure as JSON, for Python to draw.
#pragma once

#include "front/answer.hpp"
#include "robin/figures.hpp"

namespace robin::front {

/// A point is [x, y, error], and has a null where a curve breaks.
Json figure_json(const std::vector<Panel>& panels);

}  // namespace robin::front
