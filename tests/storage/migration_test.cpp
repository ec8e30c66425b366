// Every released store opens whole, and only the newest formats are written.
#include "storage/file_kind.hpp"
#include "storage/migrations.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

using Migrations = InScratchFolder;

std::string columns_in(const std::string& store) {
  std::string columns;
  sqlite::Database(store, false)
      .run(
          "SELECT t.name || '.' || c.name || ' ' || c.type "
          "FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table' ORDER BY 1",
          {}, [&](const sqlite::Row& row) { columns += row.text(0) + "\n"; });
  return columns;
}

TEST_F(Migrations, ReadingChangesNoStoreAndAScanMakesItLikeANewOne) {
  const std::string scan = "scan --lambda 1.234 --max-n 4 --backend cpu --out ";
  ASSERT_EQ(cli(scan + "new.db").status, 0);
  for (int version = 1; version <= kStoreVersion; ++version) {
    const std::string name = "store-v" + std::to_string(version) + ".db";
    copy_test_data(name);
    const std::string bytes = read_file(name);
    const Json before = cli_json("report " + name)["points"];
    EXPECT_EQ(cli(scan + name + " --dry-run").status, 0);
    EXPECT_TRUE(read_file(name) == bytes) << name;

    ASSERT_EQ(cli(scan + name).status, 0);
    EXPECT_EQ(store_version(name), kStoreVersion);
    EXPECT_EQ(columns_in(name), columns_in("new.db"));
    const Json after = cli_json("report " + name)["points"];
    EXPECT_EQ(after.size(), before.size() + 1);
    for (const Json& point : before) EXPECT_EQ(std::ranges::count(after, point), 1) << name;
  }
}

TEST_F(Migrations, AnOldCheckpointIsSavedAsANewOneAndGoesOn) {
  const std::string job = "spectrum --lambda 0.6pi --w 3 --d 1 --N 10 --backend cpu --checkpoint ";
  for (const std::string name : {"link-v1.ckpt", "search-v2.ckpt"}) {
    copy_test_data(name);
    const std::string bytes = read_file(name);
    EXPECT_EQ(cli(job + name + " --dry-run").status, 0);
    EXPECT_TRUE(read_file(name) == bytes);
    ASSERT_EQ(cli(job + name + " --time-limit 0").status, 3);
    EXPECT_EQ(read_file(name)[8], kCheckpointVersion);
    EXPECT_NEAR(cli_json(job + name)["energies"][0], -6.461334923273329, 1e-12);
  }
}

}  // namespace
}  // namespace robin::test
