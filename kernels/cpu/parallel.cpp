// Not OpenMP, whose threads spin for milliseconds unless a variable forbids that before the program
// starts, and whose loops wait for every thread. Two jobs on one machine then slow each other
// sevenfold.
#include "kernels/parallel.hpp"

#include <pthread.h>

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

namespace robin {
namespace {

/// A thread that waits gives its core to any other that wants it, and after so long it sleeps. That
/// bridges the small dense problems between the loops of a solve.
constexpr std::chrono::microseconds kWakefulness(300);

/// A loop within a loop stays on its thread.
thread_local bool is_within_share = false;

/// A thread, and the one share that it may be offered at a time.
class Helper {
 public:
  Helper() : thread_([this] { serve(); }) {}
  ~Helper() { announce(kDismissed); }

  void offer(const std::function<void(int)>& task, int share) {
    task_ = &task;
    share_ = share;
    announce(kOffered);
  }
  /// False if it has begun.
  bool withdraw() { return change(kOffered, kIdle); }
  void await_end() {
    await([](State state) { return state == kIdle; });
  }

 private:
  enum State { kIdle, kOffered, kWorking, kDismissed };

  bool change(State from, State to) { return state_.compare_exchange_strong(from, to); }

  void announce(State state) {
    state_ = state;
    if (sleepers_ == 0) return;
    const std::lock_guard lock(mutex_);
    changed_.notify_all();
  }

  void await(bool (*is_due)(State)) {
    const auto bedtime = std::chrono::steady_clock::now() + kWakefulness;
    while (!is_due(state_) && std::chrono::steady_clock::now() < bedtime) std::this_thread::yield();
    if (is_due(state_)) return;
    std::unique_lock lock(mutex_);
    ++sleepers_;
    changed_.wait(lock, [&] { return is_due(state_); });
    --sleepers_;
  }

  void serve() {
    is_within_share = true;
    while (state_ != kDismissed) {
      await([](State state) { return state != kIdle; });
      if (!change(kOffered, kWorking)) continue;
      (*task_)(share_);
      announce(kIdle);
    }
  }

  alignas(64) std::atomic<State> state_ = kIdle;  // in a cache line apart from other helpers'
  std::atomic<int> sleepers_ = 0;
  const std::function<void(int)>* task_ = nullptr;
  int share_ = 0;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::jthread thread_;
};

/// Those of the calling thread. As many as the system allows, up to `wanted`.
std::deque<Helper>& own_helpers(int wanted) {
  thread_local std::deque<Helper> helpers;
  try {
    while (std::ssize(helpers) < wanted) helpers.emplace_back();
  } catch (const std::system_error&) {
    // The caller takes the other shares.
  }
  return helpers;
}

// The child of a fork has none of the parent's threads. So they end before it, and both processes
// start new ones when they need them.
[[maybe_unused]] const int kForkHandler = pthread_atfork(
    [] {
      if (!is_within_share) own_helpers(0).clear();
    },
    nullptr, nullptr);

}  // namespace

void for_each_share(int shares, const std::function<void(int)>& work) {
  if (shares <= 1 || is_within_share) {
    for (int share = 0; share < shares; ++share) work(share);
    return;
  }
  std::atomic<bool> has_failed = false;
  std::exception_ptr failure;
  const std::function<void(int)> task = [&](int share) {
    try {
      work(share);
    } catch (...) {
      if (!has_failed.exchange(true)) failure = std::current_exception();
    }
  };
  std::deque<Helper>& helpers = own_helpers(shares - 1);
  const int helped = std::min(shares - 1, static_cast<int>(helpers.size()));
  for (int h = 0; h < helped; ++h) helpers[h].offer(task, h + 1);
  is_within_share = true;
  task(0);
  for (int share = shares - 1; share > 0; --share) {
    if (share > helped || helpers[share - 1].withdraw()) task(share);
  }
  is_within_share = false;
  for (int h = 0; h < helped; ++h) helpers[h].await_end();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace robin
