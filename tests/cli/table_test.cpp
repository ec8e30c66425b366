// One description of a table gives every format.
#include "output/latex.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using front::Table;

TEST(Tables, OneLineGivesAColumnInEveryFormat) {
  const std::vector<Level> levels{{-7.74204452, 3.1e-8, true}, {1.25e9, 200, true}, {2, 1, false}};
  Table table(levels.size());
  table.add({"energy", "energies", "E", "error"}, levels, &Level::energy)
      .add({.name = "error", .is_detail = true}, levels, &Level::error)
      .add({.name = "converged", .is_detail = true}, levels, &Level::converged)
      .add({"new_one"}, std::vector<std::optional<int>>{4, std::nullopt});
  EXPECT_EQ(table.records()[0]["new_one"], 4);
  EXPECT_EQ(table.lists()["new_one"], front::Json({4, nullptr, nullptr}));
  EXPECT_EQ(table.lists()["energies"][2], 2);
  EXPECT_EQ(table.typed_lists()["new_one"]["kind"], "whole");
  EXPECT_EQ(table.csv(),
            "energy,error,converged,new_one\n-7.74204452,3.1e-08,true,4\n1250000000,200,true,\n"
            "2,1,false,\n");
  EXPECT_EQ(front::latex_of(table), R"(\begin{tabular}{lr}
\hline
$E$ & new{\ttfamily\char95}one \\
\hline
$-7.74204452(4)$ & $4$ \\
$1.2500000(2)\times10^{9}$ & -- \\
unconverged & -- \\
\hline
\end{tabular}
)");
}

TEST(Tables, StackWithGapsAndQuoteTheirText) {
  Table table = Table(1).fill({"a"}, NAN).fill({"b"}, "x, \"y\"");
  table.append(Table(2).number({"c"}).fill({"a"}, 0.5)).put_first({"c", "absent"});
  EXPECT_EQ(table.csv(), "c,a,b\n,,\"x, \"\"y\"\"\"\n0,0.5,\n1,0.5,\n");
}

}  // namespace
}  // namespace robin::test
