// What every rank does with an order: its own part of the work, on its own back end.
#pragma once

#include <map>

#include "engine/machine.hpp"
#include "mpi/orders.hpp"
#include "mpi/split_operator.hpp"

namespace robin::mpi {

/// Tests lower these, so that small sectors meet every case. They must be the same on all ranks.
struct Tuning {
  Division division{};  // but for its ranks
  Index longest_message = kLongestMessage;
};

/// A failure of any rank that has left them all able to go on, as text from `current_failure`.
using Refusal = std::optional<std::string>;

class Member {
 public:
  Member(const Machine& machine, const Tuning& tuning);

  Network& network() { return network_; }
  Division division() const { return division_; }
  LocalBackend local(Target target) const;
  bool is_direct(Target target) const { return opened_.at(target.backend).direct; }

  /// A worker's whole life: it obeys until it is dismissed. If it fails, it tells the leader and
  /// waits to be ended.
  void serve();

  // Results are for the leader.
  Refusal obey(Target target, const Open& order);
  void obey(Target target, Close order);
  Index obey(Target target, FreeMemory order);
  std::pair<Refusal, double*> obey(Target target, const Allocate& order);
  void obey(Target target, Release order);
  void obey(Target target, const Pad& order);
  void obey(Target target, Load order);
  void obey(Target target, Unload order);
  void obey(Target target, const Apply& order);
  double obey(Target target, const ApplyAndDot& order);
  void obey(Target target, const Upload& order);
  void obey(Target target, const Gather& order);
  void obey(Target target, const Fill& order);
  void obey(Target target, const Convert& order);
  void obey(Target target, Wait order);
  std::vector<double> obey(Target target, const Dots& order);
  std::vector<double> obey(Target target, const SumProducts& order);
  void obey(Target target, const Combine& order);
  std::vector<double> obey(Target target, const AddAndDot& order);
  void obey(Target target, const Rotate& order);
  void obey(Target target, Dismiss order);

 private:
  struct Opened {
    std::unique_ptr<Backend> doubles;
    std::unique_ptr<Backend> floats;
    Index sharers = 1;    // the ranks that draw on its memory
    bool direct = false;  // as in `Open`
    std::weak_ptr<Buffers> buffers;
  };

  std::unique_ptr<Backend> open_local(const Open& order) const;
  /// This rank's part of the leader's vectors. It may be empty.
  VectorSet own(VectorSet vectors) const;
  Vector own(Vector v) const { return own(as_set(v))[0]; }
  std::vector<double> from_leader(std::span<const double> numbers);

  const Machine& machine_;
  Network network_;
  Division division_;
  std::map<int, Opened> opened_;
  std::map<double*, Storage, std::greater<>> storages_;  // by the leader's address
  std::map<int, SplitOperator> operators_;
};

}  // namespace robin::mpi
