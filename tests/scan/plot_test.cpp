// What gnuplot makes of each figure, read back from its SVG. CI runs `Plots` with 5.4 and with 6.
#include <regex>

#include "figures/gnuplot.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using testing::Contains;
using testing::IsSupersetOf;

/// The first two groups of each match.
std::vector<std::pair<std::string, std::string>> matches(const std::string& svg,
                                                         const char* pattern) {
  const std::regex expression(pattern);
  std::vector<std::pair<std::string, std::string>> found;
  for (std::sregex_iterator match(svg.begin(), svg.end(), expression), end; match != end; ++match)
    found.emplace_back((*match)[1], (*match)[2]);
  return found;
}

std::vector<std::string> labels_of(const std::string& svg) {
  std::vector<std::string> labels;
  for (const auto& match : matches(svg, "<text>(?:<tspan[^>]*>)?([^<]*)<"))
    labels.push_back(std::regex_replace(match.first, std::regex("\u2060"), ""));
  return labels;
}

/// The heights of the dots of a figure with one panel, on the scale of its own tick labels.
std::vector<double> heights_of(const std::string& svg) {
  const auto ticks =
      matches(svg, R"(M[0-9.]+,([0-9.]+) L[0-9.]+,\1 M[0-9.]+,\1 L[0-9.]+,\1\s*'/>\s*)"
                   R"(<g [^>]*text-anchor="end">\s*<text>(?:<tspan[^>]*>)?([^<]*)<)");
  const double low = std::stod(ticks.at(0).second);
  const double scale = (std::stod(ticks.back().second) - low) /
                       (std::stod(ticks.back().first) - std::stod(ticks[0].first));
  std::vector<double> heights;
  for (const auto& dot : matches(svg, R"(#gpPt6' transform='translate\([0-9.]+,([0-9.]+)\))"))
    heights.push_back(low + scale * (std::stod(dot.first) - std::stod(ticks[0].first)));
  return heights;
}

class Plots : public InScratchFolder {
 protected:
  static void scan(const std::string& grid) { ASSERT_EQ(cli("scan --out a.db " + grid).status, 0); }
  static std::string plot(const std::string& arguments) {
    const Outcome outcome = shell("\"$0\" plot " + arguments + " a.db --out -");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.err, "");
    return outcome.out;
  }
  static void expect_dots(const std::string& svg, const std::vector<double>& heights,
                          double allowed) {
    for (const double height : heights)
      EXPECT_THAT(heights_of(svg), Contains(testing::DoubleNear(height, allowed)));
  }
};

TEST_F(Plots, WeightsLieAtTheirKacValues) {
  scan("--model 2,5 --r -1:1 --s 2 --max-n 13");
  const std::string svg = plot("weights");
  EXPECT_THAT(labels_of(svg),
              IsSupersetOf({"λ/π", "Δ", "r = -1, s = 2", "r = 0, s = 2", "r = 1, s = 2"}));
  expect_dots(svg, {11.0 / 8, 0, -1.0 / 8}, 2e-3);
}

TEST_F(Plots, TwoEdgesHaveTheirWeightsAgainstWhatVaries) {
  scan("--lambda pi/2 --beta12 0.5,1,1.5 --parity even --max-n 12");
  const std::string svg = plot("weights");
  EXPECT_THAT(labels_of(svg), IsSupersetOf({"β₁₂", "λ = 0.5pi, even N"}));
  expect_dots(svg, {7.0 / 72, 0, -5.0 / 72}, 2e-3);  // ϑ = 2π/3, π/2, π/3
  EXPECT_THAT(labels_of(plot("convergence --beta12 0.5")),
              Contains(HasSubstr("even N, β₁₂ = 0.5")));
  const double boundary = cli_json("energies --lambda pi/2 --beta12 1")["boundary"];
  expect_dots(plot("boundary"), {boundary}, 2e-3);
}

TEST_F(Plots, ConvergenceShowsEachSizeAndTheLimit) {
  scan("--lambda 0.6pi --w 3 --d 1 --parity odd --max-n 15");
  const std::string svg = plot("convergence");
  EXPECT_THAT(labels_of(svg), IsSupersetOf({"1/N", "Δ(N)", "predicted", "extrapolated",
                                            "λ = 0.6pi, w = 3, d = 1, odd N"}));
  std::vector<double> heights{11.0 / 8};
  const Json sizes = cli_json("report a.db")["points"][0]["sequences"][0]["sizes"];
  for (const Json& size : sizes) heights.push_back(size["estimates"][0]);
  expect_dots(svg, heights, 2e-4);
}

TEST_F(Plots, ATowerEndsAtWholeNumbers) {
  scan("--model 3,5 --parity even --levels 3 --max-n 12");
  const std::string svg = plot("tower");
  EXPECT_THAT(labels_of(svg), IsSupersetOf({"1/N", "level above the ground state"}));
  expect_dots(svg, {0, 1, 2}, 5e-3);
}

TEST_F(Plots, BoundaryEnergiesLieAtTheExactOnes) {
  scan("--lambda 0.4pi --xi -0.2pi,0.1pi --parity even --max-n 14");
  const auto exact = [](const std::string& xi) -> double {
    return cli_json("energies --lambda 0.4pi --xi " + xi)["boundary"];
  };
  const std::string svg = plot("boundary");
  EXPECT_THAT(labels_of(svg),
              IsSupersetOf({"ξ/π", "boundary energy", "exact", "λ = 0.4pi, w = 0"}));
  expect_dots(svg, {exact("-0.2pi"), exact("0.1pi")}, 2e-3);
  expect_dots(plot("boundary --against lambda"), {exact("-0.2pi")}, 2e-3);
}

TEST_F(Plots, PanelsAreToldApartAndCanBeChosen) {
  const std::string grid = "--lambda 0.4pi --parity even --max-n 12 ";
  scan(grid + "--xi -0.2pi,0.1pi --alpha 0.6pi,0.7pi");
  scan(grid + "--engine spin");
  const auto titles = [](const std::string& arguments) {
    std::set<std::string> found;
    for (const std::string& label : labels_of(plot(arguments))) {
      if (label.starts_with("λ = ")) found.insert(label);
    }
    return found;
  };
  EXPECT_EQ(titles("convergence").size(), 5U);
  EXPECT_EQ(titles("boundary").size(), 2U);
  EXPECT_EQ(titles("convergence --alpha 0.7pi").size(), 3U);
  EXPECT_EQ(titles("convergence --engine spin").size(), 1U);
  EXPECT_THAT(titles("convergence --alpha 0.6pi --xi 0.1pi"),
              testing::ElementsAre("λ = 0.4pi, w = 0, d = 0, even N, ξ = 0.1pi, α = 0.6pi"));
}

TEST_F(Plots, NoTwoSeriesShareAColour) {
  Panel panel;
  for (int i = 0; i < 40; ++i)
    panel.series.push_back({Series::kPoints, i, "", {{1.0 * i, 1.0 * i}}});
  std::set<std::string> colours;
  for (const auto& dot :
       matches(draw({panel}, "svg"), "#gpPt6' transform='translate[^>]* color='(rgb[^']*)'"))
    colours.insert(dot.first);
  EXPECT_EQ(colours.size(), 40U);
}

TEST_F(Plots, LabelsAndFileNamesStayText) {
  scan("--lambda 0.6pi --max-n 10");
  const std::string name = "|touch ran; '$(touch ran)'.svg";
  for (const std::string title :
       {"it's `touch ran` \"; system('touch ran') @x_1^2 50% # {/Bold 017}",
        "'; system('touch ran'); '", "''", "a\\nb \\101 \\U+0041 $1 \\"}) {
    for (const std::string ending : {"", "\n!touch ran"}) {
      ASSERT_EQ(
          run_cli({"plot", "weights", "a.db", "--title", title + ending, "--out", name}).status, 0);
      EXPECT_THAT(labels_of(read_file(name)), Contains(HasSubstr(title)));
    }
  }
  ASSERT_EQ(run_cli({"plot", "weights", "a.db", "--title", "<b> & c", "--out", name}).status, 0);
  EXPECT_THAT(read_file(name), testing::ContainsRegex("&lt;b(>|&gt;) &amp; c"));
  EXPECT_THAT(files_here(), testing::ElementsAre("a.db", name));
}

using PlotFormats = Plots;

TEST_F(PlotFormats, FollowTheSuffix) {
  scan("--lambda 0.4pi,0.6pi --parity even --max-n 12");
  for (const auto& [name, start] :
       {std::pair{"a.svg", "<?xml"}, {"a.pdf", "%PDF"}, {"a.png", "\x89PNG"}}) {
    ASSERT_EQ(cli(std::string("plot weights a.db --out ") + name).status, 0);
    EXPECT_TRUE(read_file(name).starts_with(start));
  }
  EXPECT_TRUE(plot("weights --format png").starts_with("\x89PNG"));
  EXPECT_THAT(cli("plot weights a.db --w 5 --out figure.svg").err, HasSubstr("nothing to draw"));
  EXPECT_EQ(cli("plot weights a.db --out figure.doc").status, 2);
}

TEST_F(Plots, ATitleCannotSpoilTheXml) {
  ASSERT_EQ(cli("scan --lambda 1 --max-n 12 --out title.db").status, 0);
  const std::string svg =
      run_cli({"plot", "weights", "title.db", "--out", "-", "--title", "<b> & ]]>\x01\uffff."}).out;
  EXPECT_THAT(svg, testing::ContainsRegex("&lt;b(>|&gt;) &amp; ]]&gt;  ."));
}

}  // namespace
}  // namespace robin::test
