#include "front/state_answers.hpp"

#include <fmt/core.h>

#include "front/output/drawing.hpp"

namespace robin::front {

Answer answer_to(const Sector& sector, int nodes, std::span<const LinkState> states,
                 StateListing listing) {
  Answer answer("states");
  answer.json["parameters"] = {{"w", sector.seam_width}, {"d", sector.defects}};
  const bool two_edges = sector.left.has_value();
  if (two_edges) answer.json["parameters"]["left_w"] = sector.left->seam_width;
  answer.page << (two_edges ? "Two edges   "
                            : fmt::format("w = {}   d = {}   ", sector.seam_width, sector.defects));
  answer.add_size(sector, nodes);
  answer.page << (two_edges
                      ? "● node   ┃ boundary   ( ) arc   l link to the left   b link to the right\n"
                      : "● bulk node   ○ seam node   ┃ boundary   ( ) arc   | defect   b boundary "
                        "link   s into the seam\n");
  answer.csv.header = {"rank", "word", "pattern"};
  Json& listed = answer.json["states"] = Json::array();
  for (const LinkState& state : states) {
    std::string bits = fmt::format("{:0{}b}", state.word, nodes);
    std::ranges::reverse(bits);  // node 1 comes first
    if (listing == StateListing::kJson) {
      listed.push_back({{"rank", state.rank}, {"word", bits}, {"pattern", state.pattern}});
    } else if (listing == StateListing::kCsv) {
      answer.csv.rows.push_back({whole(state.rank), bits, state.pattern});
    } else {
      for (const std::string& line : draw_in_text(state, two_edges)) answer.page << "\n  " + line;
      answer.page << fmt::format("   rank {}   word {}   {}\n", state.rank, bits, state.pattern);
    }
  }
  return answer;
}

}  // namespace robin::front
