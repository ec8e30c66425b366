// Rank 0 runs the program as if it were alone, on back ends whose every call is an order to all
// ranks. So files, signals, clocks and each decision of a solver have one place, as ever.
#pragma once

#include "mpi/member.hpp"

namespace robin::mpi {

class Leader {
 public:
  using SignalHandler = std::function<void(Network::Signal)>;

  /// `on_signal` is called between orders, for each signal that a worker has received.
  explicit Leader(Member& member, SignalHandler on_signal = {})
      : member_(member), on_signal_(std::move(on_signal)) {}

  Member& member() const { return member_; }
  /// A new number, for a back end or an operator.
  int next_number() { return numbers_++; }

  /// Throws the failure of any rank, and from then on always.
  template <class Task>
  auto order(Target target, const Task& task) {
    heed_signals();
    return carry_out(target, task);
  }

  /// For a destructor. A failure is left for the next order to throw.
  template <class Task>
  void tidy(Target target, const Task& task) noexcept {
    try {
      carry_out(target, task);
    } catch (const std::exception&) {
      member_.network().break_down();
    }
  }

  /// Lets the workers go, unless the network is broken.
  void dismiss() {
    tidy({}, Dismiss{});
    while (member_.network().take_signal()) continue;  // too late to matter
  }

 private:
  void heed_signals() {
    member_.network().throw_if_broken();
    while (const auto signal = member_.network().take_signal()) {
      if (on_signal_) on_signal_(*signal);
    }
  }

  template <class Task>
  auto carry_out(Target target, const Task& task) try {
    member_.network().throw_if_broken();
    Order order{target, task};
    member_.network().broadcast_value(order);
    return member_.obey(target, task);
  } catch (const std::exception&) {
    member_.network().break_down();
    throw;
  }

  Member& member_;
  SignalHandler on_signal_;
  int numbers_ = 0;
};

}  // namespace robin::mpi
