#include "front/figure_json.hpp"

#include <array>

namespace robin::front {

Json figure_json(const std::vector<Panel>& panels) {
  constexpr std::array kStyles{"curve", "dashed", "points", "joined"};
  Json listed = Json::array();
  for (const Panel& panel : panels) {
    Json all_series = Json::array();
    for (const Series& series : panel.series) {
      Json points = Json::array();
      for (const auto& [x, y, error] : series.points) points.push_back({x, y, error});
      all_series.push_back({{"style", kStyles[series.style]},
                            {"colour", series.colour},
                            {"label", series.label},
                            {"points", std::move(points)}});
    }
    listed.push_back({{"title", panel.title},
                      {"x_label", panel.x_label},
                      {"y_label", panel.y_label},
                      {"y_range", or_null(panel.y_range)},
                      {"series", std::move(all_series)}});
  }
  return listed;
}

}  // namespace robin::front
