#include "parsing/values.hpp"

#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using testing::ElementsAre;

TEST(Parse, AnglesAsPeopleTypeThem) {
  const double expected = parse_angle("0.6pi");
  EXPECT_DOUBLE_EQ(expected, 0.6 * std::numbers::pi);
  for (const char* text : {"3pi/5", "3*Pi/5", "3/5 pi", " .6 π ", "(3/5)pi", "pi*3/5", "+6e-1PI",
                           "3 * pi / 5", "108deg", "108°", "108 degrees"}) {
    EXPECT_EQ(parse_angle(text), expected) << text;
  }
  EXPECT_EQ(parse_angle("−π/4"), parse_angle("-0.25pi"));
  EXPECT_EQ(parse_angle("1.25"), 1.25);
  for (const char* text : {"", "pie", "0,6pi", "1/0", "pi pi", "1/pi", "1 2", "nan", "inf", "1e999",
                           "--1", "(pi", "60deg pi", "pi rad"}) {
    EXPECT_THAT(thrown<InvalidInput>([&] { parse_angle(text); }), HasSubstr("0.6pi")) << text;
  }
}

TEST(Parse, PrintedAnglesReadBack) {
  for (const char* text : {"0.6pi", "2pi/3", "-pi/7", "0.125pi", "0"})
    EXPECT_EQ(angle_text(parse_angle(text)), text);
}

TEST(Parse, ARangeHasTheVeryValuesThatCouldBeTyped) {
  const std::vector<double> range = parse_angles("-0.5pi:0.5pi:0.01pi");
  ASSERT_EQ(range.size(), 101U);
  for (int i = 0; i <= 100; ++i)
    EXPECT_EQ(range[i], parse_angle(std::to_string(i - 50) + "pi/100"));
  EXPECT_THAT(parse_integers("7, 0:2,-4:-8:-2, 1"), ElementsAre(-8, -6, -4, 0, 1, 2, 7));
  EXPECT_THAT(parse_models("LM(2,5); 1,2"), ElementsAre(parse_angle("pi/2"), parse_angle("0.6pi")));
  for (const char* text : {"3:0", "0:3:0", "1:2:3:4", "1,", "0:999999999", "1.5", "99999999999"}) {
    EXPECT_THROW(parse_integers(text), InvalidInput) << text;
  }
}

TEST(Parse, ACommaThatMayBeADecimalOneIsRefusedWithBothReadings) {
  EXPECT_THAT(thrown<InvalidInput>([] { parse_angles("0,3pi"); }),
              testing::AllOf(HasSubstr("one value 0.3pi"), HasSubstr("two values 0 and 3pi")));
  for (const char* text : {"1,5", "-0,25 π", "0,1pi:0,9pi:0,1pi", "0.2pi,0,3pi", "22,5deg"})
    EXPECT_THAT(thrown<InvalidInput>([&] { parse_angles(text); }), HasSubstr("could be")) << text;
  for (const char* text :
       {"0, 3pi", "0.0,3pi", "0,3pi/4", "0,0.3pi", "0,pi", "pi/4,1pi", "0.5,1", "0,1,1"})
    EXPECT_EQ(parse_angles(text).size(), 2U) << text;
}

TEST(Parse, AmountsOfMemoryAndTime) {
  EXPECT_EQ(parse_bytes("8G"), Index{8} << 30);
  EXPECT_EQ(parse_bytes("1.5 MiB"), 3 << 19);
  EXPECT_EQ(parse_duration("1:30:00"), 5400);
  EXPECT_EQ(parse_duration("1.5h"), 5400);
  for (const char* text : {"", "-1G", "8X", "G"}) {
    EXPECT_THROW(parse_bytes(text), InvalidInput) << text;
    EXPECT_THROW(parse_duration(text), InvalidInput) << text;
  }
}

class JobFile : public InScratchFolder {
 protected:
  static Outcome dry_run(const std::string& bytes, const std::string& more = "") {
    write_file("job.toml", bytes);
    return cli("scan job.toml --dry-run --format json " + more);
  }
};

TEST_F(JobFile, ReadsTheSameInAnyUtf8AndNamesThatToOthers) {
  const std::u16string text =
      u"# a scan\nlambda = [\"0.1π:0.3π:0.1π\", 2.0]\nw = \"0:2\"\nd = [0, 1]\nmax_n = 8\nquiet = "
      u"true\n";
  const std::string clean =
      "# a scan\nlambda = [\"0.1π:0.3π:0.1π\", 2.0]\nw = \"0:2\"\nd = [0, 1]\nmax_n = 8\nquiet = "
      "true\n";
  const Outcome expected =
      cli("scan --lambda 0.1pi,0.2pi,0.3pi,2 --w 0:2 --d 0,1 --max-n 8 --dry-run --format json");
  ASSERT_EQ(expected.status, 0);
  std::string windows;
  for (const char letter : clean)
    windows += letter == '\n' ? std::string("\r\n") : std::string(1, letter);
  std::string little;
  std::string big;
  for (const char16_t unit : text) {
    little += {static_cast<char>(unit & 0xff), static_cast<char>(unit >> 8)};
    big += {static_cast<char>(unit >> 8), static_cast<char>(unit & 0xff)};
  }
  for (const std::string& bytes : {clean, "\xef\xbb\xbf" + clean, windows}) {
    const Outcome outcome = dry_run(bytes);
    EXPECT_EQ(outcome.out, expected.out) << outcome.err;
  }
  for (const std::string& bytes : {little, "\xff\xfe" + little, big, "\xfe\xff" + big})
    EXPECT_THAT(dry_run(bytes).err, HasSubstr("Save the file as UTF-8"));
  EXPECT_EQ(Json::parse(dry_run(clean, "--w 0").out)["points"], 8);
}

TEST_F(JobFile, FlagsOverrideItUnderEitherName) {
  const std::string job = "lambda = [1, 2]\nw = \"0:3\"\nd = [0, 1]\nbeta1 = 2\nMax_N = 8\n";
  for (const auto& [flags, points] : {std::pair{"", 16},
                                      {"--model 2,5", 8},
                                      {"--s 1", 8},
                                      {"--alpha 1,1.5,2", 48},
                                      {"--model 2,5 --alpha 0.8pi --r 1", 2}}) {
    const Outcome outcome = dry_run(job, flags);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(Json::parse(outcome.out)["points"], points);
  }
  EXPECT_THAT(dry_run(job + "r = 1\n").err, HasSubstr("give only one"));
}

TEST_F(JobFile, AMistakeNamesItsLine) {
  for (const auto& [line, complaint] : {std::pair{"lamda = 1", "did you mean lambda?"},
                                        {"w = 0:3", "in quotes"},
                                        {"w = \"three\"", "cannot read 'three'"},
                                        {"[scan]", "not a key"}}) {
    const Outcome outcome = dry_run(std::string("model = \"2,5\"\n\n") + line + "\n");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr("job.toml, line 3"), HasSubstr(complaint)));
  }
}

}  // namespace
}  // namespace robin::test
