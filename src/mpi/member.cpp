#include "mpi/member.hpp"

namespace robin::mpi {

Member::Member(const Machine& machine, const Tuning& tuning)
    : machine_(machine), network_(tuning.longest_message), division_(tuning.division) {
  division_.ranks = network_.ranks();
}

LocalBackend Member::local(Target target) const {
  const Opened& opened = opened_.at(target.backend);
  return {target.floats ? *opened.floats : *opened.doubles, target.floats};
}

void Member::serve() try {
  Order order;
  do {
    network_.broadcast_value(order, true);
    std::visit([&](const auto& task) { obey(order.target, task); }, order.task);
  } while (!std::holds_alternative<Dismiss>(order.task));
} catch (const std::exception&) {
  network_.break_down();
  network_.linger();
}

// Every rank has room for a whole share, so a vector lies at the same offset on all of them.
VectorSet Member::own(VectorSet vectors) const {
  vectors.size = division_.part_of(vectors.size, network_.rank()).size;
  if (network_.is_leader() || vectors.size == 0) return vectors;
  const auto& [address, storage] = *storages_.lower_bound(vectors.data);
  vectors.data = storage.vectors.data + (vectors.data - address);
  return vectors;
}

std::vector<double> Member::from_leader(std::span<const double> numbers) {
  std::vector<double> copy(numbers.size());
  if (network_.is_leader()) std::ranges::copy(numbers, copy.begin());
  network_.broadcast(std::as_writable_bytes(std::span(copy)));
  return copy;
}

std::unique_ptr<Backend> Member::open_local(const Open& order) const {
  const NodeShare node = network_.node();
  const int threads = threads_of_rank(machine_.environment, node, order.threads);
  if (!order.gpu) return machine_.make_cpu(threads);
  // It may have chosen its GPU by the launcher's word already.
  const auto launched = node_share(machine_.environment);
  const NodeShare place = launched && launched->ranks == node.ranks ? *launched : node;
  return machine_.make_gpu(place.device(order.device, machine_.gpu_count()), threads);
}

Refusal Member::obey(Target target, const Open& order) {
  Opened opened;
  std::string memory = std::to_string(network_.node_number()) + " ";
  Refusal refusal = network_.attempt([&] {
    opened.doubles = open_local(order);
    opened.floats = opened.doubles->in_floats();
    if (const DeviceMemory* device = opened.doubles->device_memory()) memory += device->identity();
  });
  if (refusal) return refusal;
  opened.sharers = std::ranges::count(network_.collect(memory), memory);
  opened.direct = order.direct;
  opened_[target.backend] = std::move(opened);
  return std::nullopt;
}

void Member::obey(Target /*target*/, Close order) { opened_.erase(order.backend); }

Index Member::obey(Target target, FreeMemory /*order*/) {
  const Index free = local(target).backend.free_memory() / opened_.at(target.backend).sharers;
  return std::ranges::min(network_.collect(std::vector{free}))[0];
}

std::pair<Refusal, double*> Member::obey(Target target, const Allocate& order) {
  Storage storage;
  const Refusal refusal = network_.attempt([&] {
    storage = local(target).backend.allocate(division_.share_of(order.size), order.count);
  });
  if (refusal) return {refusal, nullptr};
  double* address = storage.vectors.data;
  network_.broadcast_value(address);
  storages_[address] = storage;
  return {std::nullopt, address};
}

void Member::obey(Target /*target*/, Release order) { storages_.erase(order.address); }

void Member::obey(Target target, const Pad& order) {
  const VectorSet vectors = own(order.vectors);
  for (int i = 0; i < vectors.count && vectors.size > 0; ++i) local(target).pad(vectors[i]);
}

void Member::obey(Target target, Load order) {
  BlockedPlan plan = network_.is_leader() ? std::move(*order.plan) : BlockedPlan{};
  network_.broadcast_value(plan.size);
  network_.broadcast_value(plan.input_size);
  network_.broadcast_value(plan.square);
  network_.broadcast_value(plan.neighbour_weight);
  network_.broadcast_list(plan.blocks);
  network_.broadcast_list(plan.couplings);
  network_.broadcast_list(plan.row_maps);
  network_.broadcast_list(plan.column_maps);
  network_.broadcast_list(plan.column_weights);
  network_.broadcast_list(plan.diagonals);
  Opened& opened = opened_.at(target.backend);
  const auto buffers_of = [&](Index size) {
    std::shared_ptr<Buffers> buffers = opened.buffers.lock();
    if (!buffers || buffers->size() < size)
      opened.buffers = buffers = std::make_shared<Buffers>(*opened.doubles, size, opened.direct);
    return buffers;
  };
  operators_.try_emplace(order.op, PlanShare(plan, division_, network_.rank()), local(target),
                         network_, buffers_of);
}

void Member::obey(Target /*target*/, Unload order) { operators_.erase(order.op); }

void Member::obey(Target /*target*/, const Apply& order) {
  operators_.at(order.op).step(order.step, own(order.x), own(order.z), own(order.y));
}

double Member::obey(Target /*target*/, const ApplyAndDot& order) {
  SplitOperator& op = operators_.at(order.op);
  return network_.sum({op.step_and_dot(order.step, own(order.x), own(order.y))})[0];
}

void Member::obey(Target target, const Upload& order) {
  const Span range{order.first, std::ssize(order.host)};
  const Span held = division_.part_of(order.v.size, network_.rank());
  const Span mine = overlap(held, range);
  std::vector<double> part(mine.size);
  Transfers transfers;
  network_.receive(std::as_writable_bytes(std::span(part)), kLeader, transfers);
  for (int rank = 0; network_.is_leader() && rank < network_.ranks(); ++rank) {
    const Span theirs = overlap(division_.part_of(order.v.size, rank), range);
    if (theirs.size == 0) continue;
    network_.send(std::as_bytes(order.host.subspan(theirs.first - range.first, theirs.size)), rank,
                  transfers);
  }
  network_.finish(transfers);
  if (mine.size > 0) local(target).backend.upload(part, own(order.v), mine.first - held.first);
}

// Each rank sends what it holds of all the parts in one message, and the leader deals those out.
void Member::obey(Target target, const Gather& order) {
  std::vector<Span> parts;
  if (network_.is_leader()) parts.assign(order.parts.begin(), order.parts.end());
  network_.broadcast_list(parts);
  const auto share_of = [&](int rank) {
    const Span held = division_.part_of(order.v.size, rank);
    std::pair<std::vector<Span>, std::vector<double>> share;
    Index size = 0;
    for (const Span part : parts) {
      const Span common = overlap(held, part);
      if (common.size > 0) share.first.push_back({common.first - held.first, common.size});
      size += common.size;
    }
    share.second.resize(size);
    return share;
  };
  auto [own_parts, own_values] = share_of(network_.rank());
  if (!own_parts.empty()) local(target).backend.gather(own(order.v), own_parts, own_values);
  Transfers transfers;
  std::vector<std::vector<double>> received(network_.is_leader() ? network_.ranks() : 0);
  for (int rank = 0; rank < std::ssize(received); ++rank) {
    received[rank] = share_of(rank).second;
    network_.receive(std::as_writable_bytes(std::span(received[rank])), rank, transfers);
  }
  network_.send(std::as_bytes(std::span(own_values)), kLeader, transfers);
  network_.finish(transfers);
  for (int rank = 0; rank < std::ssize(received); ++rank) {
    const double* next = received[rank].data();
    Index start = 0;  // of the part, on the host
    for (const Span part : parts) {
      const Span common = overlap(division_.part_of(order.v.size, rank), part);
      if (common.size > 0)
        std::copy_n(next, common.size, &order.host[start + common.first - part.first]);
      next += common.size;
      start += part.size;
    }
  }
}

void Member::obey(Target target, const Fill& order) {
  const Span held = division_.part_of(order.v.size, network_.rank());
  Noise noise = order.noise;
  noise.first += held.first;
  if (held.size > 0) local(target).backend.fill(own(order.v), noise);
}

void Member::obey(Target target, const Convert& order) {
  const Vector y = own(order.y);
  if (y.size > 0) local(target).backend.convert(order.a, own(order.x), order.b, y);
}

void Member::obey(Target target, Wait /*order*/) {
  local(target).backend.wait();
  network_.sum({0});
}

std::vector<double> Member::obey(Target target, const Dots& order) {
  const Vector w = own(order.w);
  return network_.sum(w.size > 0 ? local(target).backend.dots(own(order.basis), w)
                                 : std::vector<double>(order.basis.count + 1));
}

std::vector<double> Member::obey(Target target, const SumProducts& order) {
  std::vector<int> sets;
  if (network_.is_leader()) sets.assign(order.sets.begin(), order.sets.end());
  network_.broadcast_list(sets);
  BlockShape block = order.block;
  block.first -= division_.part_of(order.x.size, network_.rank()).first;
  return network_.sum(local(target).backend.sum_products(block, sets, own(order.x), own(order.y)));
}

void Member::obey(Target target, const Combine& order) {
  const std::vector<double> c = from_leader(order.c);
  const Vector y = own(order.y);
  if (y.size > 0) local(target).backend.combine(own(order.basis), c, order.scale, y);
}

std::vector<double> Member::obey(Target target, const AddAndDot& order) {
  const std::vector<double> c = from_leader(order.c);
  const Vector w = own(order.w);
  return network_.sum(w.size > 0 ? local(target).backend.add_and_dot(own(order.basis), c, w)
                                 : std::vector<double>(order.basis.count + 1));
}

void Member::obey(Target target, const Rotate& order) {
  const std::vector<double> q = from_leader(order.q);
  const VectorSet basis = own(order.basis);
  if (basis.size > 0) local(target).backend.rotate(basis, q, order.columns);
}

// No rank leaves while another might still fail, and so need to be ended with the rest.
void Member::obey(Target /*target*/, Dismiss /*order*/) { network_.meet(); }

}  // namespace robin::mpi
