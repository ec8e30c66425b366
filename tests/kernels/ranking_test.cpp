#include "kernels/ranking.hpp"

#include "kernels/cpu/host_limits.hpp"
#include "kernels/plan/spin_plan.hpp"
#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

TEST(Ranking, CountsWordsInAscendingOrder) {
  constexpr int kNodes = 12;
  std::vector<Index> seen(kNodes + 1);
  for (Word word = 0; word < bit(kNodes); ++word) {
    const int ones = count_bits(word);
    ASSERT_EQ(rank_word(kBinomials, word), seen[ones]);
    ASSERT_EQ(unrank_word(kBinomials, seen[ones]++, kNodes, ones), word);
    ASSERT_EQ(WordSet::with_ones(kNodes, ones).word_with(pattern_of(word, kNodes), 0), word);
  }
}

TEST(Ranking, ReachesTheLongestWords) {
  const Index count = kBinomials.choose(62, 31);
  EXPECT_EQ(count, 465'428'353'255'261'088);
  EXPECT_EQ(unrank_word(kBinomials, count - 1, 62, 31), low_bits(31) << 31);
  for (int sample = 0; sample < 1000; ++sample) {
    const auto rank = static_cast<Index>(scramble(sample) % count);
    ASSERT_EQ(rank_word(kBinomials, unrank_word(kBinomials, rank, 62, 31)), rank);
  }
}

TEST(Ranking, BlockedLayoutsAreMinimalPerfectHashes) {
  constexpr int kNodes = 11;
  for (int ones = 0; ones <= kNodes; ++ones) {
    for (int cut = 0; cut < kNodes; ++cut) {
      const LinkLayout link(WordSet::with_ones(kNodes, ones), cut);
      const SpinLayout spin(kNodes, ones, cut);
      ASSERT_EQ(link.size(), kBinomials.choose(kNodes, ones));
      std::set<Index> spin_indices;
      for (Index i = 0; i < link.size(); ++i) {
        ASSERT_EQ(count_bits(link.word_at(i)), ones);
        ASSERT_EQ(link.index_of(link.word_at(i)), i);
        spin_indices.insert(spin.index_of(link.word_at(i)));
      }
      ASSERT_EQ(std::ssize(spin_indices), link.size());
      ASSERT_EQ(*spin_indices.rbegin(), link.size() - 1);
    }
  }
}

using FreeMemory = InScratchFolder;

TEST_F(FreeMemory, HeedsTheTightestControlGroup) {
  namespace fs = std::filesystem;
  for (const char* folder : {"proc/self", "sys/fs/cgroup/job/step", "sys/fs/cgroup/memory/old"})
    fs::create_directories(folder);
  write_file("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   8000 kB\n");
  EXPECT_EQ(cpu::available_memory("."), 8'192'000);

  write_file("proc/self/cgroup", "0::/job/step\n");
  write_file("sys/fs/cgroup/job/step/memory.max", "max\n");
  write_file("sys/fs/cgroup/job/memory.max", "5000\n");
  write_file("sys/fs/cgroup/job/memory.current", "1500\n");
  write_file("sys/fs/cgroup/job/memory.stat", "anon 1000\ninactive_file 500\n");
  EXPECT_EQ(cpu::available_memory("."), 4000);

  write_file("proc/self/cgroup", "4:memory:/old\n");
  write_file("sys/fs/cgroup/memory/old/memory.limit_in_bytes", "700\n");
  EXPECT_EQ(cpu::available_memory("."), 700);

  EXPECT_EQ(cpu::cpu_quota("."), std::nullopt);
  write_file("proc/self/cgroup", "0::/job/step\n");
  write_file("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
  EXPECT_EQ(cpu::cpu_quota("."), std::nullopt);
  write_file("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
  EXPECT_EQ(cpu::cpu_quota("."), 3);
  write_file("proc/self/cgroup", "5:cpuset:/job\n3:cpu,cpuacct:/old\n");
  fs::create_directories("sys/fs/cgroup/cpu/old");
  write_file("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  write_file("sys/fs/cgroup/cpu/old/cpu.cfs_quota_us", "50000\n");
  write_file("sys/fs/cgroup/cpu/old/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(cpu::cpu_quota("."), 1);
}

}  // namespace
}  // namespace robin::test
