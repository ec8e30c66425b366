// Couplings of the user's own, as they are typed and saved.
#include "parsing/bonds.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using OwnChains = InScratchFolder;

const std::string kChain = "spectrum --lambda 0.6pi --w 3 --d 1 --N 12 --quiet ";

TEST_F(OwnChains, MatchTheReference) {
  for (const Json& line : reference("own_chains")) {
    SpectrumJob job{
        sector_of(line), line["N"], {.levels = static_cast<int>(line["energies"].size())}};
    job.couplings.bonds = line["bonds"].get<std::vector<double>>();
    if (line.contains("edge_coupling")) job.couplings.edge = line["edge_coupling"];
    if (line.contains("left_edge_coupling")) job.couplings.left_edge = line["left_edge_coupling"];
    const SizeResult size = run(job).size;
    EXPECT_TRUE(size.converged) << line;
    for (std::size_t j = 0; j < size.levels.size(); ++j) {
      EXPECT_NEAR(size.levels[j].energy, line["energies"][j].get<double>(), 1e-9) << line;
      EXPECT_NEAR(size.levels[j].imaginary, line["imaginary"][j].get<double>(), 1e-9) << line;
    }
  }
}

TEST_F(OwnChains, ThatAreUniformHaveTheSectorsEnergies) {
  const Json plain = cli_json(kChain + "--levels 3")["energies"];
  EXPECT_EQ(cli_json(kChain + "--levels 3 --bonds 1,...")["energies"], plain);
  const auto h = static_cast<double>(1 / Chain(example()).right_edge().gamma(0));
  const Json doubled =
      cli_json(kChain + fmt::format("--levels 3 --bonds 2,... --edge-coupling {}", 2 * h));
  for (int j = 0; j < 3; ++j)
    EXPECT_NEAR(doubled["energies"][j].get<double>(), 2 * plain[j].get<double>(), 1e-11);
}

TEST_F(OwnChains, OfPercolationHaveMinusTheSumOfTheirCouplings) {
  // Every generator is stochastic, and no real field gives this h.
  const Json found =
      cli_json("spectrum --lambda pi/3 --N 17 --bonds 1,0.25,... --edge-coupling 0.5 --verify");
  EXPECT_NEAR(found["energies"][0].get<double>(), -10.5, 3 * found["errors"][0].get<double>());
  EXPECT_EQ(found["verification"]["passed"], true);
  EXPECT_EQ(found["parameters"]["bonds"].size(), 16U);
  EXPECT_EQ(cli_json("spectrum --lambda pi/3 --N 6 --bonds 0,... --edge-coupling 0")["energies"][0],
            0);
}

TEST_F(OwnChains, IgnoreAPoleOfAFieldThatTheyReplace) {
  const std::string singular = "spectrum --lambda 2pi/3 --w 1 --N 8 --bonds 1,0.5,... ";
  EXPECT_THAT(cli(singular).err, HasSubstr("singular"));
  EXPECT_EQ(cli_json(singular + "--edge-coupling 1")["energies"],
            cli_json(singular + "--edge-coupling 1 --xi 0.1")["energies"]);
}

TEST_F(OwnChains, AreRefusedWithTheCause) {
  for (const auto& [arguments, cause] : std::vector<std::pair<std::string, std::string>>{
           {kChain + "--bonds 1,2", "12 nodes have 11 bonds, but there are 2"},
           {kChain + "--bonds 1,nan,...", "in place 2"},
           {kChain + "--bonds 1,,2,...", "in place 2"},
           {kChain + "--bonds 0,5...", "could be the one value 0.5"},
           {kChain + "--bonds 1e13,...", "J_1 = 10000000000000 is out of range"},
           {kChain + "--bonds @absent", "cannot read the file absent"},
           {kChain + "--bonds 1,2,... --engine spin", "no spin form"},
           {kChain + "--edge-coupling 2 --engine bethe", "no Bethe equations"},
           {kChain + "--left-edge-coupling 2", "add a left edge"},
           {"spectrum --lambda 1 --boundary fused --N 4 --edge-coupling 1", "no term on its edge"},
           {"matrix --lambda 1 --N 4 --operator e1 --bonds 2,...", "only H takes"}}) {
    const Outcome outcome = cli(arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

TEST_F(OwnChains, GoOnOnlyFromTheirOwnCheckpoints) {
  const std::string saved =
      kChain + "--levels 2 --connectivity --checkpoint c --checkpoint-every 0 ";
  const Json whole = cli_json(saved + "--bonds 1,0.5,...");
  EXPECT_EQ(cli_json(saved + "--bonds 1,0.5,...")["connectivity"], whole["connectivity"]);
  EXPECT_THAT(cli(saved + "--bonds 1,0.6,...").err, HasSubstr("--bonds 1,0.5,1,"));
  EXPECT_THAT(cli(saved).err, HasSubstr("another solve"));
}

TEST_F(OwnChains, AreReadFromFilesAsPeopleSaveThem) {
  for (const char* text :
       {"1,0.5,-2", "1;0.5;-2;\n", "1\t0.5\t-2\r\n", "1.000e+00 5.0e-01  -2\n", "[1. 0.5 -2.]",
        "1\r0.5\r-2\r", "\ufeffJ\r\n1\r\n\r\n0.5\r\n-2\r\n\r\n",
        "# from NumPy, 3 bonds\n1\n0.5\n-2\n", "J1,J2,J3\n1,0.5,-2\n", "J,1,0.5,-2\n", "1;0,5;-2",
        "\"1\"\n\"0,5\"\n\"-2\"\n", ",,\n,1,\n,0.5,\n,-2,\n", "1,000;0,500;-2,000"}) {
    write_file("j", text);
    EXPECT_THAT(parse_bonds("@j", 3), testing::ElementsAre(1, 0.5, -2)) << text;
  }
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"1\n0,5\n2\n",
            "line 2, column 2: this is a second column, or else follows a decimal comma"},
           {",0\n0,1.5\n1,0.5\n2,2.5\n", "line 2, column 2: this is a second column"},
           {"1,500;2;3", "line 1, column 1: the comma in '1,500' is ambiguous"},
           {"0,5;1.5;2", "ambiguous"},
           {"nan\n1\n2\n", "line 1, column 1"},
           {"J\n1\nNaN\n2\n", "line 3, column 1"},
           {"1,,2,3", "line 1, column 2"},
           {"J\n1\n2\n", "has 2 numbers, after a header in line 1"},
           {"1,0,0,5,2,0", "has 6 numbers"},
           {"", "has 0 numbers"},
           {std::string("\x93NUMPY\1\0", 8), "numpy.savetxt"}}) {
    write_file("j", text);
    EXPECT_THAT(thrown<InvalidInput>([] { parse_bonds("@j", 3); }), HasSubstr(cause)) << text;
  }
}

}  // namespace
}  // namespace robin::test
