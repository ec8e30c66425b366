// Link states as pictures. A dashed line parts the bulk from the seam.
#pragma once

#include "model/diagram.hpp"

namespace robin::cli {

/// Lines of box-drawing characters, from the top.
std::vector<std::string> draw_in_text(const Diagram& diagram);

/// One SVG document, with each diagram captioned by its position.
std::string draw_in_svg(const std::vector<Diagram>& diagrams);

}  // namespace robin::cli
