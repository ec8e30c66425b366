#include "mpi/network.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <climits>
#include <iterator>
#include <sstream>
#include <thread>

#include "mpi/failure.hpp"
#include "robin/errors.hpp"

#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

namespace robin::mpi {
namespace {

using namespace std::chrono_literals;

enum Tag { kData, kFailure, kSignal };

/// A worker that has waited this long for an order sleeps for a twentieth of it between looks.
constexpr auto kPatience = 10ms;

std::atomic<int> pending_signal = 0;

template <class Byte, class Start>
void start_in_parts(std::span<Byte> bytes, Index longest, Transfers& transfers, Start start) {
  for (Index first = 0; first < std::ssize(bytes); first += longest) {
    start(bytes.data() + first, static_cast<int>(std::min(longest, std::ssize(bytes) - first)),
          &transfers.emplace_back());
  }
}

}  // namespace

Runtime::Runtime() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
}

Runtime::~Runtime() { MPI_Finalize(); }

std::string Runtime::library() {
  char text[MPI_MAX_LIBRARY_VERSION_STRING] = {};
  int length = 0;
  MPI_Get_library_version(text, &length);
  std::istringstream line(std::string(text, std::strcspn(text, ",\n")));
  return fmt::format("{}",
                     fmt::join(std::vector(std::istream_iterator<std::string>(line), {}), " "));
}

// Open MPI 4 answers with a flag of its build, even where its support is switched off. MPICH has
// Open MPI's question too, but in 3.4 that can abort.
bool Runtime::is_surely_cuda_aware() {
#if defined(MPIX_CUDA_AWARE_SUPPORT) && OMPI_MAJOR_VERSION >= 5
  return MPIX_Query_cuda_support() == 1;
#elif defined(MPIX_GPU_SUPPORT_CUDA)
  int is_supported = 0;
  return MPIX_GPU_query_support(MPIX_GPU_SUPPORT_CUDA, &is_supported) == MPI_SUCCESS &&
         is_supported != 0;
#else
  return false;
#endif
}

void Runtime::abort(int status) {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

Network::Network(Index longest_message) : longest_message_(longest_message) {
  MPI_Comm_dup(MPI_COMM_WORLD, &all_);
  MPI_Comm_rank(all_, &rank_);
  MPI_Comm_size(all_, &ranks_);
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(all_, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &node);
  MPI_Comm_rank(node, &node_.rank);
  MPI_Comm_size(node, &node_.ranks);
  MPI_Allreduce(&rank_, &node_number_, 1, MPI_INT, MPI_MIN, node);
  MPI_Comm_free(&node);
}

Network::~Network() { MPI_Comm_free(&all_); }

void Network::send(std::span<const std::byte> bytes, int to, Transfers& transfers) const {
  start_in_parts(bytes, longest_message_, transfers, [&](auto* part, int count, auto* request) {
    MPI_Isend(part, count, MPI_BYTE, to, kData, all_, request);
  });
}

void Network::receive(std::span<std::byte> bytes, int from, Transfers& transfers) const {
  start_in_parts(bytes, longest_message_, transfers, [&](auto* part, int count, auto* request) {
    MPI_Irecv(part, count, MPI_BYTE, from, kData, all_, request);
  });
}

void Network::meet() {
  Transfers transfers(1);
  MPI_Ibarrier(all_, transfers.data());
  finish(transfers);
}

void Network::broadcast(std::span<std::byte> bytes, bool idle) {
  Transfers transfers;
  start_in_parts(bytes, longest_message_, transfers, [&](auto* part, int count, auto* request) {
    MPI_Ibcast(part, count, MPI_BYTE, kLeader, all_, request);
  });
  wait(transfers, idle && !is_leader());
}

// Not MPI's reduction, whose order may change with where the ranks are.
std::vector<double> Network::sum(const std::vector<double>& own) {
  const auto count = static_cast<int>(own.size());
  std::vector<double> all(is_leader() ? own.size() * ranks_ : 0);
  Transfers transfers(1);
  MPI_Igather(own.data(), count, MPI_DOUBLE, all.data(), count, MPI_DOUBLE, kLeader, all_,
              transfers.data());
  finish(transfers);
  std::vector<long double> sums(own.size());
  for (std::size_t i = 0; i < all.size(); ++i) sums[i % own.size()] += all[i];
  return {sums.begin(), sums.end()};
}

std::vector<std::vector<std::byte>> Network::collect_bytes(std::span<const std::byte> own) {
  const Index size = std::ssize(own);
  std::vector<Index> sizes(ranks_);
  Transfers transfers(1);
  MPI_Iallgather(&size, 1, MPI_INT64_T, sizes.data(), 1, MPI_INT64_T, all_, transfers.data());
  finish(transfers);
  std::vector<int> starts{0};
  for (const Index one : sizes) {
    if (starts.back() + one > INT_MAX) throw Error("too many ranks for one solve", "use fewer");
    starts.push_back(starts.back() + static_cast<int>(one));
  }
  const std::vector<int> counts(sizes.begin(), sizes.end());
  std::vector<std::byte> all(starts.back());
  MPI_Iallgatherv(own.data(), counts[rank_], MPI_BYTE, all.data(), counts.data(), starts.data(),
                  MPI_BYTE, all_, &transfers.emplace_back());
  finish(transfers);
  std::vector<std::vector<std::byte>> lists(ranks_);
  for (int r = 0; r < ranks_; ++r)
    lists[r].assign(all.begin() + starts[r], all.begin() + starts[r + 1]);
  return lists;
}

std::optional<std::string> Network::attempt(const std::function<void()>& work) {
  std::string failure;
  try {
    work();
  } catch (const std::exception&) {
    failure = own_failure();
  }
  for (const std::string& first : collect(failure)) {
    if (!first.empty()) return first;
  }
  return std::nullopt;
}

std::string Network::own_failure() const {
  if (is_leader()) return current_failure();
  char host[MPI_MAX_PROCESSOR_NAME] = {};
  int length = 0;
  MPI_Get_processor_name(host, &length);
  return introduced(fmt::format("rank {} on {}: ", rank_, host), current_failure());
}

void Network::break_down() {
  if (is_broken()) return;
  failure_ = own_failure();
  if (is_leader()) return;
  MPI_Send(failure_.data(), static_cast<int>(failure_.size()), MPI_CHAR, kLeader, kFailure, all_);
}

void Network::throw_if_broken() const {
  if (is_broken()) throw_failure(failure_);
}

void Network::linger() const {
  for (int arrived = 0;; std::this_thread::sleep_for(kPatience))
    MPI_Iprobe(kLeader, kFailure, all_, &arrived, MPI_STATUS_IGNORE);
}

void Network::heed_failures() {
  int arrived = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, kFailure, all_, &arrived, &status);
  if (arrived == 0) return;
  int length = 0;
  MPI_Get_count(&status, MPI_CHAR, &length);
  failure_.resize(length);
  MPI_Recv(failure_.data(), length, MPI_CHAR, status.MPI_SOURCE, kFailure, all_, &status);
  throw_failure(failure_);
}

void Network::note_signal(int signal) { pending_signal = signal; }

std::optional<Network::Signal> Network::take_signal() const {
  int arrived = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, kSignal, all_, &arrived, &status);
  if (arrived == 0) return std::nullopt;
  Signal signal{0, status.MPI_SOURCE};
  MPI_Recv(&signal.number, 1, MPI_INT, signal.rank, kSignal, all_, &status);
  return signal;
}

void Network::wait(Transfers& transfers, bool idle) {
  const auto start = std::chrono::steady_clock::now();
  for (int done = 0;;) {
    if (const int signal = pending_signal.exchange(0); signal != 0)
      MPI_Send(&signal, 1, MPI_INT, kLeader, kSignal, all_);
    MPI_Testall(static_cast<int>(transfers.size()), transfers.data(), &done, MPI_STATUSES_IGNORE);
    if (done != 0) break;
    if (is_leader()) heed_failures();
    if (idle && std::chrono::steady_clock::now() - start > kPatience)
      std::this_thread::sleep_for(std::chrono::microseconds(kPatience) / 20);
    std::this_thread::yield();  // the rank that this one waits for may share its core
  }
  transfers.clear();
}

}  // namespace robin::mpi
