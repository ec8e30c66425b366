// Messages between the ranks; all of MPI is behind this. No wait blocks inside MPI, so the leader,
// rank 0, hears of another rank's failure whatever it is waiting for.
#pragma once

#include <mpi.h>

#include <cstring>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kernels/word.hpp"
#include "scan/launch.hpp"

namespace robin::mpi {

inline constexpr int kLeader = 0;
/// In bytes. MPI counts in `int`, so anything longer is split.
inline constexpr Index kLongestMessage = 1 << 30;

/// MPI itself, which a process can start only once.
class Runtime {
 public:
  Runtime();
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

  /// Its name and version.
  static std::string library();
  /// Only if it says so of this very run. Ask only for a GPU: the question may start CUDA.
  static bool is_surely_cuda_aware();
  /// Ends every rank, whatever it is doing.
  [[noreturn]] static void abort(int status);
};

using Transfers = std::vector<MPI_Request>;

class Network {
 public:
  explicit Network(Index longest_message = kLongestMessage);
  ~Network();
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;

  int rank() const { return rank_; }
  int ranks() const { return ranks_; }
  bool is_leader() const { return rank_ == kLeader; }
  NodeShare node() const { return node_; }
  /// The same for all ranks on one node.
  int node_number() const { return node_number_; }

  /// Messages between two ranks arrive in order. Their memory must last until `finish`.
  void send(std::span<const std::byte> bytes, int to, Transfers& transfers) const;
  void receive(std::span<std::byte> bytes, int from, Transfers& transfers) const;
  void finish(Transfers& transfers) { wait(transfers, false); }
  /// Returns once every rank has called it.
  void meet();

  /// From the leader. With `idle`, the others sleep if it is long in coming.
  void broadcast(std::span<std::byte> bytes, bool idle = false);
  template <class T>
  void broadcast_value(T& value, bool idle = false) {
    static_assert(std::is_trivially_copyable_v<T>);
    broadcast(std::as_writable_bytes(std::span(&value, 1)), idle);
  }
  template <class T>
  void broadcast_list(std::vector<T>& list) {
    std::size_t size = list.size();
    broadcast_value(size);
    list.resize(size);
    broadcast(std::as_writable_bytes(std::span(list)));
  }

  /// For the leader: these lists, of one length, added up in the order of the ranks.
  std::vector<double> sum(const std::vector<double>& own);
  /// For everyone: each rank's short list or string.
  template <class List>
  std::vector<List> collect(const List& own) {
    std::vector<List> all;
    for (const std::vector<std::byte>& bytes : collect_bytes(std::as_bytes(std::span(own)))) {
      all.emplace_back().resize(bytes.size() / sizeof(own[0]));
      if (!bytes.empty()) std::memcpy(all.back().data(), bytes.data(), bytes.size());
    }
    return all;
  }
  /// All ranks do `work`, and learn the first failure among them. The network stays whole.
  std::optional<std::string> attempt(const std::function<void()>& work);

  /// Call it in a handler, where the others may be left waiting. A worker tells the leader, whose
  /// waits then throw the same.
  void break_down();
  bool is_broken() const { return !failure_.empty(); }
  void throw_if_broken() const;
  /// For a worker that has broken down: its last message gets through, and the leader ends it.
  [[noreturn]] void linger() const;

  /// Safe in a signal handler. A worker passes the signal on when it next waits.
  static void note_signal(int signal);
  struct Signal {
    int number;
    int rank;
  };
  /// For the leader: one that a worker has passed on.
  std::optional<Signal> take_signal() const;

 private:
  void wait(Transfers& transfers, bool idle);
  void heed_failures();
  std::vector<std::vector<std::byte>> collect_bytes(std::span<const std::byte> own);
  std::string own_failure() const;

  Index longest_message_;
  MPI_Comm all_ = MPI_COMM_NULL;
  int rank_ = 0;
  int ranks_ = 1;
  NodeShare node_;
  int node_number_ = 0;
  std::string failure_;
};

}  // namespace robin::mpi
