// Scans, and what is read from their stores.
#include "front/answers.hpp"
#include "python/bindings.hpp"

namespace robin::python {
namespace {

/// The answer, and the store's name without that of the shard.
std::pair<Answer, nb::bytes> run_scan(const Keywords& keywords, nb::handle listener) {
  Settings settings = settings_of(keywords);
  if (const auto file = settings.text("job")) front::read_job_file(*file, settings);
  ScanJob job = front::read_scan_job(settings);
  Watch watch(listener, settings, job.options);
  Answer answer = watch.without_gil([&] {
    return settings.flag("dry-run") ? front::answer_to(job, forecast(job))
                                    : front::answer_to(job, run(job));
  });
  return {std::move(answer), nb::bytes(job.store.c_str())};
}

std::vector<std::filesystem::path> paths_of(const std::vector<nb::bytes>& names) {
  std::vector<std::filesystem::path> paths(names.size());
  std::ranges::transform(names, paths.begin(), string_of);
  return paths;
}

/// The points of some stores, as they were when they were read.
class Report {
 public:
  Report(const std::vector<nb::bytes>& stores, nb::handle listener) {
    ReportJob job{paths_of(stores)};
    Watch watch(listener, {}, job.options);
    points_ = watch.without_gil([&] { return run(job); });
  }

  Answer table(const Keywords& keywords) const {
    return front::answer_to(points_, settings_of(keywords), false);
  }
  std::string json() const { return json_text(front::answer_to(points_, {}, true).json); }

 private:
  std::vector<ScannedPoint> points_;
};

std::string plot_stores(const Keywords& keywords, const std::vector<nb::bytes>& stores,
                        nb::handle listener) {
  const Settings settings = settings_of(keywords);
  PlotJob job = front::read_plot_job(settings, paths_of(stores));
  Watch watch(listener, settings, job.source.options);
  return figure_json(watch.without_gil([&] { return panels_of(job); }));
}

}  // namespace

std::string figure_json(const std::vector<Panel>& panels) {
  front::Json listed;
  for (const auto& [title, x_label, y_label, all_series, y_range] : panels) {
    listed.push_back(
        {{"title", title}, {"labels", {x_label, y_label}}, {"range", front::or_null(y_range)}});
    for (const auto& [style, colour, label, points] : all_series) {
      front::Json& own = listed.back()["series"].emplace_back(front::Json{style, colour, label});
      for (const auto& [x, y, error] : points) own.push_back({x, y, error});
    }
  }
  return json_text(listed);
}

void bind_scans(nb::module_& module) {
  nb::class_<Report>(module, "Report")
      .def(nb::init<const std::vector<nb::bytes>&, nb::handle>())
      .def("table", &Report::table)
      .def("json", &Report::json);
  module.def("scan", run_scan).def("plot", plot_stores);
}

}  // namespace robin::python
