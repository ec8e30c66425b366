// Dense factorisations that a stop does not have to wait for.
#pragma once

#include <pthread.h>

#include <chrono>
#include <functional>
#include <future>
#include <memory>
#include <system_error>
#include <thread>

namespace robin {

/// Throws Cancelled if the job is to stop, after saving what can be saved.
using Poll = std::function<void()>;

/// A smaller matrix is factorised within milliseconds.
inline constexpr int kSlowOrder = 64;

/// Returns `work()`, a factorisation of a matrix of this order. Eigen cannot be interrupted, so a
/// large one runs on a thread of its own while this one polls. After a stop, that thread runs to
/// its end on cores that are otherwise idle. So `work` has to own all that it touches.
template <class Work>
auto stoppably(int order, const Poll& poll, Work work) -> decltype(work()) {
  constexpr std::chrono::milliseconds kBetweenPolls(50);
  if (order < kSlowOrder) return work();
  const auto task = std::make_shared<std::packaged_task<decltype(work())()>>(std::move(work));
  auto result = task->get_future();
  std::thread thread;
  try {
    thread = std::thread([task] { (*task)(); });
  } catch (const std::system_error&) {
    (*task)();  // the system allows no more threads
    return result.get();
  }
  try {
    while (result.wait_for(kBetweenPolls) != std::future_status::ready) poll();
  } catch (...) {
    const sched_param none{};
    pthread_setschedparam(thread.native_handle(), SCHED_IDLE, &none);
    thread.detach();
    throw;
  }
  thread.join();
  return result.get();
}

}  // namespace robin
