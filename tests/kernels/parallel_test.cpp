#include "kernels/parallel.hpp"

#include <latch>
#include <thread>

#include "tests/support/helpers.hpp"

namespace robin::test {
namespace {

TEST(Parallel, EachIndexIsVisitedOnceFromAnyNumberOfCallers) {
  const auto loops = [] {
    for (int count = 0; count < 600; ++count) {
      std::vector<int> visits(count);
      const int threads = 1 + count % 7;
      for_each_in_parallel(count, threads, [&](Index i) {
        for_each_range(3, threads, [&](Index first, Index end) { visits[i] += end - first; });
      });
      for_each_range(count, threads, [&](Index first, Index end) {
        while (first < end) ++visits[first++];
      });
      ASSERT_THAT(visits, testing::Each(4));
    }
  };
  const std::jthread other(loops);
  loops();
}

TEST(Parallel, SharesRunSideBySideEvenAfterTheThreadsHaveSlept) {
  for (int round = 0; round < 3; ++round) {
    std::latch all_here(4);
    std::atomic<int> passed = 0;
    for_each_share(4, [&](int) {
      all_here.arrive_and_wait();
      ++passed;
    });
    EXPECT_EQ(passed, 4);
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

TEST(Parallel, AnExceptionReachesTheCaller) {
  for (const Index thrower : {0, 1, 99}) {
    const auto work = [&](Index i) {
      if (i == thrower) throw Error("it failed");
    };
    EXPECT_EQ(thrown<Error>([&] { for_each_in_parallel(100, 3, work); }), "it failed");
  }
}

}  // namespace
}  // namespace robin::test
