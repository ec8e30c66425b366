#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "front/answers.hpp"
#include "front/requests.hpp"
#include "model/boundary_kind.hpp"
#include "output/drawing.hpp"

namespace robin::cli {

int states_command(Context& context) {
  constexpr int kDefaultLimit = 1000;
  Settings& settings = context.settings;
  if (!settings.covers("lambda") && !settings.has("r"))
    settings.set("lambda", "1");  // states depend on no angle
  const auto [sector, nodes] = front::read_sized_sector(settings);
  const auto states = link_states(sector, nodes, settings.count("limit").value_or(kDefaultLimit));
  if (const std::int64_t all = *count_states(sector, nodes); std::ssize(states) < all) {
    context.note(
        fmt::format("listing the first {} of {} states; --limit gives more", states.size(), all));
  }
  const std::string& format = context.format();
  if (format == "svg") {
    context.print(front::draw_in_svg(states, kind_of(sector).has_left_links));
    return kDone;
  }
  using enum front::StateListing;
  return context.show(front::answer_to(sector, nodes, states,
                                       format == "json"  ? kJson
                                       : format == "csv" ? kCsv
                                                         : kDrawings));
}

}  // namespace robin::cli
