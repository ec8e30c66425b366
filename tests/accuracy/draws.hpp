// How a survey draws its sectors, and runs its jobs.
#pragma once

#include <future>
#include <random>

#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/host_limits.hpp"
#include "model/chain.hpp"
#include "tests/accuracy/survey.hpp"

namespace robin::survey {

/// The same draws with any standard library.
class Dice {
 public:
  Dice(unsigned seed, int job) : engine_(scramble(seed) + job) {}

  int between(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  bool one_in(int count) { return between(1, count) == 1; }
  template <class Value>
  Value one_of(std::initializer_list<Value> values) {
    return values.begin()[between(0, static_cast<int>(values.size()) - 1)];
  }
  int sign() { return one_in(2) ? 1 : -1; }
  double angle(int low, int high) { return times_pi(between(low, high) / 1000.0L); }

 private:
  std::mt19937_64 engine_;
};

/// Runs the jobs side by side. A job that meets a singular or empty sector draws again.
template <class Job>
auto run_all(const Set& set, Job job) {
  std::vector<std::invoke_result_t<Job, Dice&, Backend&>> results(set.count);
  const int threads = cpu::threads_or_default(0);
  const auto work = [&](int first) {
    const auto backend = cpu::make_backend(1);
    for (int i = first; i < set.count; i += threads) {
      for (Dice dice(set.seed, i);;) {
        try {
          results[i] = job(dice, *backend);
          break;
        } catch (const InvalidInput&) {
          continue;
        }
      }
    }
  };
  std::vector<std::future<void>> workers(threads);
  for (int t = 0; t < threads; ++t) workers[t] = std::async(std::launch::async, work, t);
  for (std::future<void>& worker : workers) worker.get();
  return results;
}

/// Those that repeat a job on the command line.
std::string arguments_of(const Chain& chain, const Options& options);

Sector any_sector(const Set& set, Dice& dice);
Sector any_two_edges(Dice& dice);

/// One that a physicist would type, as `Set::is_natural` says.
Sector natural_sector(Dice& dice);
/// One of those that serve the sector.
Engine any_engine(const Sector& sector, Dice& dice);
int natural_levels(Dice& dice);

}  // namespace robin::survey
