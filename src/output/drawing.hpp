// Link states as pictures. A dashed line parts the bulk from the seam.
#pragma once

#include "robin/operators.hpp"

namespace robin::front {

/// Lines of box-drawing characters, from the top.
std::vector<std::string> draw_in_text(const LinkState& state, bool with_left_wall);

/// One SVG document, with each state captioned by its position.
std::string draw_in_svg(const std::vector<LinkState>& states, bool with_left_wall);

}  // namespace robin::front
