#include "front/state_answers.hpp"

#include <fmt/format.h>

#include "front/output/drawing.hpp"
#include "model/parameters.hpp"

namespace robin::front {

Answer answer_to(const Sector& sector, int nodes, std::span<const LinkState> states,
                 StateListing listing) {
  Answer answer("states");
  const BoundaryKind& kind = kind_of(sector);
  if (const auto boundary = named_boundary(sector)) {
    answer.json["parameters"]["boundary"] = *boundary;
    answer.page << "boundary = " + *boundary + "   ";
  }
  for (const Parameter* parameter : parameters_of(sector)) {
    if (parameter->kind != ValueKind::kInteger) continue;  // the states depend on no other
    const auto count = static_cast<int>(parameter->of(sector));
    answer.json["parameters"][parameter->key] = count;
    answer.page << fmt::format("{} = {}   ", parameter->symbol, count);
  }
  answer.add_size(sector, nodes);
  answer.page << fmt::format("{}\n", kind.legend);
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
      for (const std::string& line : draw_in_text(state, kind.has_left_links))
        answer.page << "\n  " + line;
      answer.page << fmt::format("   rank {}   word {}   {}\n", state.rank, bits, state.pattern);
    }
  }
  return answer;
}

}  // namespace robin::front
