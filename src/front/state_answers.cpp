#include <fmt/format.h>

#include "front/answers.hpp"
#include "model/parameters.hpp"
#include "output/drawing.hpp"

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
    if (!parameter->is_discrete()) continue;
    answer.json["parameters"][parameter->key] = parameter_json(*parameter, sector);
    answer.page << fmt::format("{} = {}   ", parameter->symbol,
                               parameter->text(parameter->of(sector)));
  }
  answer.add_size(sector, nodes);
  answer.page << fmt::format("{}\n", kind.legend);
  const auto bits_of = [&](const LinkState& state) {
    std::string bits = fmt::format("{:0{}b}", state.word, nodes);
    std::ranges::reverse(bits);  // node 1 comes first
    return bits;
  };
  if (listing != StateListing::kDrawings) {
    answer.table = Table(states.size());
    answer.table.add({"rank"}, states, &LinkState::rank)
        .add({"word"}, states, bits_of)
        .add({"pattern"}, states, &LinkState::pattern);
    if (listing == StateListing::kJson) answer.json["states"] = answer.table.records();
    return answer;
  }
  for (const LinkState& state : states) {
    for (const std::string& line : draw_in_text(state, kind.has_left_links))
      answer.page << "\n  " + line;
    answer.page << fmt::format("   rank {}   word {}   {}\n", state.rank, bits_of(state),
                               state.pattern);
  }
  return answer;
}

}  // namespace robin::front
