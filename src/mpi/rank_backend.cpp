// A vector that is too short to divide is the leader's alone, and the workers hear nothing of it.
#include "mpi/rank_backend.hpp"

#include <fmt/format.h>

#include "kernels/orthonormalize.hpp"
#include "mpi/failure.hpp"

namespace robin::mpi {
namespace {

/// Gives an order when the last copy goes.
template <class Task>
std::shared_ptr<void> on_last_copy(Leader& leader, Target target, Task task) {
  return {&leader, [target, task](Leader* giver) { giver->tidy(target, task); }};
}

class RankOperator final : public BlockedOperator {
 public:
  RankOperator(Leader& leader, Target target, BlockedPlan plan)
      : leader_(leader), target_(target), number_(leader.next_number()) {
    leader.order(target, Load{number_, &plan});
    loaded_ = on_last_copy(leader, target, Unload{number_});
  }

  void step(Step step, Vector x, Vector z, Vector y) override {
    leader_.order(target_, Apply{number_, step, x, step.c != 0 ? z : y, y});
  }

  double step_and_dot(Step step, Vector x, Vector y) override {
    return leader_.order(target_, ApplyAndDot{number_, step, x, y});
  }

  ThreeTerm three_term(Step step, Vector x, double x_norm, Vector y) override {
    const double overlap = step_and_dot(step, x, y) / x_norm / x_norm;
    const double removal = -overlap;
    return {overlap, std::sqrt(leader_.order(target_, AddAndDot{as_set(x), {&removal, 1}, y})[1])};
  }

 private:
  Leader& leader_;
  Target target_;
  int number_;
  std::shared_ptr<void> loaded_;
};

class RankBackend final : public Backend {
  template <class Task>
  auto order(const Task& task) const {
    return leader_.order(target_, task);
  }

 public:
  RankBackend(Leader& leader, Target target, std::shared_ptr<void> opened)
      : leader_(leader),
        target_(target),
        opened_(std::move(opened)),
        local_(leader.member().local(target)),
        alone_(local_.backend) {}

  std::string name() const override { return alone_.name(); }
  std::string hardware() const override {
    const int ranks = division().ranks;
    if (ranks == 1) return alone_.hardware();
    std::string on_ranks = fmt::format("{}, on each of {} ranks", alone_.hardware(), ranks);
    if (alone_.device_memory() == nullptr) return on_ranks;
    return on_ranks + (leader_.member().is_direct(target_) ? ", with direct transfers"
                                                           : ", with transfers staged on the host");
  }
  Index free_memory() const override { return order(FreeMemory{}); }
  int best_row_length() const override { return alone_.best_row_length(); }
  double bytes_for_each_row(int nodes) const override { return alone_.bytes_for_each_row(nodes); }
  Division division() const override { return leader_.member().division(); }
  int threads() const override { return alone_.threads(); }

  std::unique_ptr<Backend> in_floats() const override {
    return std::make_unique<RankBackend>(leader_, Target{target_.backend, true}, opened_);
  }

  Storage allocate(Index size, int count) override {
    if (is_short(size)) return alone_.allocate(size, count);
    const auto [refusal, address] = order(Allocate{size, count});
    if (refusal) throw_failure(*refusal);
    return {on_last_copy(leader_, target_, Release{address}), {address, size, stride(size), count}};
  }
  VectorSet reuse(VectorSet memory, Index size) override {
    if (is_short(size)) return alone_.reuse(memory, size);
    const VectorSet vectors{memory.data, size, stride(size),
                            static_cast<int>(memory.stride * memory.count / stride(size))};
    order(Pad{vectors});
    return vectors;
  }
  std::unique_ptr<BlockedOperator> load(BlockedPlan plan) override {
    if (is_short(std::max(plan.size, plan.input_size))) return alone_.load(std::move(plan));
    return std::make_unique<RankOperator>(leader_, target_, std::move(plan));
  }

  void upload(std::span<const double> host, Vector v, Index first) override {
    is_short(v.size) ? alone_.upload(host, v, first) : order(Upload{host, v, first});
  }
  void download(Vector v, Index first, std::span<double> host) override {
    const Span part{first, std::ssize(host)};
    is_short(v.size) ? alone_.download(v, first, host) : order(Gather{v, {&part, 1}, host});
  }
  void gather(Vector v, std::span<const Span> parts, std::span<double> host) override {
    is_short(v.size) ? alone_.gather(v, parts, host) : order(Gather{v, parts, host});
  }
  void fill(Vector v, Noise noise) override {
    is_short(v.size) ? alone_.fill(v, noise) : order(Fill{v, noise});
  }
  void convert(double a, Vector x, double b, Vector y) override {
    is_short(y.size) ? alone_.convert(a, x, b, y) : order(Convert{a, x, b, y});
  }
  void wait() override { order(Wait{}); }

  std::vector<double> dots(VectorSet basis, Vector w) override {
    return is_short(w.size) ? alone_.dots(basis, w) : order(Dots{basis, w});
  }
  std::vector<double> sum_products(BlockShape block, std::span<const int> sets, Vector x,
                                   Vector y) override {
    return is_short(x.size) ? alone_.sum_products(block, sets, x, y)
                            : order(SumProducts{block, sets, x, y});
  }
  void combine(VectorSet basis, std::span<const double> c, double scale, Vector y) override {
    is_short(y.size) ? alone_.combine(basis, c, scale, y) : order(Combine{basis, c, scale, y});
  }
  std::vector<double> add_and_dot(VectorSet basis, std::span<const double> c, Vector w) override {
    return is_short(w.size) ? alone_.add_and_dot(basis, c, w) : order(AddAndDot{basis, c, w});
  }
  void rotate(VectorSet basis, std::span<const double> q, int columns) override {
    is_short(basis.size) ? alone_.rotate(basis, q, columns) : order(Rotate{basis, q, columns});
  }

  std::vector<double> orthonormalize_with(KrylovHints hints, VectorSet basis, Vector w) override {
    if (is_short(w.size)) return alone_.orthonormalize_with(hints, basis, w);
    return target_.floats ? orthonormalize_on_host<float>(*this, hints, basis, w)
                          : orthonormalize_on_host<double>(*this, hints, basis, w);
  }

 private:
  bool is_short(Index size) const { return !division().divides(size); }
  Index stride(Index size) const { return local_.stride(division().share_of(size)); }

  Leader& leader_;
  Target target_;
  std::shared_ptr<void> opened_;
  LocalBackend local_;
  Backend& alone_;
};

}  // namespace

std::unique_ptr<Backend> make_backend(Leader& leader, const Open& hardware) {
  const Target target{leader.next_number(), false};
  if (const Refusal refusal = leader.order(target, hardware)) throw_failure(*refusal);
  return std::make_unique<RankBackend>(leader, target,
                                       on_last_copy(leader, target, Close{target.backend}));
}

}  // namespace robin::mpi
