#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/level_output.hpp"
#include "cli/output/drawing.hpp"
#include "kernels/ranking.hpp"
#include "model/terms.hpp"
#include "scan/grid.hpp"

namespace robin::cli {

int states_command(Context& context) {
  constexpr int kDefaultLimit = 1000;
  constexpr int kMaxLimit = 1'000'000;
  Settings& settings = context.settings;
  if (read_lambdas(settings).empty() && !settings.has("r"))
    settings.set("lambda", "1", "");  // states depend on no angle
  const Grid grid(settings);
  if (grid.size() > 1)
    throw InvalidInput("`states` lists one sector; give one value of each parameter");
  const Seam seam(grid[0].sector.seam_width, grid[0].sector.defects);
  const int nodes = read_size(settings, grid[0]);
  require_words(seam, nodes);
  const Index dimension = *seam.dimension(nodes);
  const Index count = std::min<Index>(dimension, settings.count("limit").value_or(kDefaultLimit));
  if (count > kMaxLimit) throw InvalidInput(fmt::format("--limit goes up to {}", kMaxLimit));
  if (count < dimension)
    context.note(
        fmt::format("listing the first {} of {} states; --limit gives more", count, dimension));

  Result result("states");
  result.json["parameters"] = {{"w", seam.width}, {"d", seam.defects}};
  result.text = fmt::format("w = {}   d = {}   ", seam.width, seam.defects);
  add_size(result, seam, nodes);
  result.text +=
      "● bulk node   ○ seam node   ┃ boundary   ( ) arc   | defect   b boundary link   s into the "
      "seam\n";
  result.csv.header = {"rank", "word", "pattern"};
  Json states = Json::array();
  std::vector<Diagram> diagrams;
  for (Index rank = 0; rank < count; ++rank) {
    const Word word = unrank_word(kBinomials, rank, nodes, (nodes + seam.magnetization(nodes)) / 2);
    const std::string bits = fmt::format("{:0{}b}", reversed(word, nodes), nodes);
    const Diagram diagram(seam, nodes, word);
    if (context.format() == "svg") {
      diagrams.push_back(diagram);
    } else if (context.format() == "json") {
      states.push_back({{"rank", rank}, {"word", bits}, {"pattern", diagram.notation()}});
    } else if (context.format() == "csv") {
      result.csv.rows.push_back({std::to_string(rank), bits, diagram.notation()});
    } else {
      for (const std::string& line : draw_in_text(diagram)) result.text += "\n  " + line;
      result.text += fmt::format("   rank {}   word {}   {}\n", rank, bits, diagram.notation());
    }
  }
  result.json["states"] = std::move(states);
  if (!diagrams.empty()) result.text = draw_in_svg(diagrams);
  return result.emit(context);
}

}  // namespace robin::cli
