#include <hwy/targets.h>

#include "bench/measure.hpp"
#include "bench/peers.hpp"
#include "bench/stopwatch.hpp"
#include "engine/operators.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/host_limits.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "kernels/parallel.hpp"
#include "kernels/plan/plan_entries.hpp"
#include "kernels/word_rows.hpp"
#include "model/terms.hpp"

namespace robin::bench {
namespace {

constexpr const char* kFloatStep = "step: link, in floats";
constexpr Step kStep{-0.05, 0, -0.5};
constexpr Noise kX{1};
constexpr Noise kY{2};
constexpr double kDoubleError = 1e-11;
constexpr double kFloatError = 1e-6;
constexpr int kSamples = 500;
constexpr int kBasisVectors = 8;

struct Contender {
  std::string name;
  double memory;
  std::function<void()> run;
  /// Sample number → where it lies in y, and what a run leaves there.
  std::function<std::pair<Index, double>(int)> expected;
  /// If it works on another back end: that, and its own y.
  Backend* backend = nullptr;
  Vector y{};
  double allowed = kDoubleError;
  double best = 1e300;
  bool is_wrong = false;
};

/// Limits Highway to AVX2 for as long as it lives.
struct Avx2Only {
  Avx2Only() { hwy::SetSupportedTargetsForTest(HWY_AVX2); }
  ~Avx2Only() { hwy::SetSupportedTargetsForTest(0); }
};

class KernelRace {
 public:
  explicit KernelRace(const Subject& subject, std::optional<int> cut = {})
      : subject_(subject),
        backend_(subject.backend),
        link_(balanced(hamiltonian_terms(subject.chain, subject.nodes), subject.chain)),
        size_(link_.size(kBinomials)),
        layout_(link_, cut.value_or(link_layout(link_, backend_).left_nodes())),
        storage_(backend_.allocate(size_, 2)),
        x_(storage_.vectors[0]),
        y_(storage_.vectors[1]) {}

  void enter_yardsticks() {
    contenders_.push_back(
        {kBandwidth, vector_bytes(2),
         [this] { backend_.combine(as_set(x_), std::array{1.0}, 0.5, y_); },
         [this](int sample) {
           return std::pair{sampled(sample), kX(sampled(sample)) + kY(sampled(sample)) / 2};
         }});
    contenders_.push_back({kLinkStep, step_bytes(backend_), link_step(backend_), by_link()});
  }

  void enter_ours() {
    if (has_room_for(1)) enter_apart(kFloatStep, *floats_, true);
    enter_right_plan();
    if (has_room_for(2)) enter_apart("step: link, all bonds different", backend_, false, true);
    if (has_room_for(1))
      enter_apart("step: link, all bonds different, in floats", *floats_, true, true);
    if (!subject_.chain.boundary().has_spin_form()) return;
    const SpinTerms spin = spin_terms(subject_.chain, link_.nodes);
    const SpinLayout order = spin_layout(spin, backend_);
    contenders_.push_back({"step: spin", step_bytes(backend_),
                           stepper(backend_.load(spin_plan(spin, order, backend_.threads()))),
                           rule(spin, [order](Word word) { return order.index_of(word); })});
  }

  /// The link step alone, in the precision of the subject's back end.
  void enter_link(const std::string& name, bool in_floats) {
    contenders_.push_back({name,
                           step_bytes(backend_) - vector_bytes(in_floats ? 1 : 0),
                           link_step(backend_),
                           by_link(),
                           nullptr,
                           {},
                           in_floats ? kFloatError : kDoubleError});
  }

  void enter_lesser_processors() {
    if (backend_.name() != "cpu") return;
    const double memory = step_bytes(backend_);
    if (cpu::threads_or_default(subject_.options.threads) > 1)
      contenders_.push_back({"step: link, one thread", memory, link_step(*one_thread_), by_link()});
    if ((hwy::SupportedTargets() & HWY_AVX3) != 0) {
      const Avx2Only limit;
      contenders_.push_back({"step: link, AVX2 alone", memory,
                             [run = link_step(backend_)] {
                               const Avx2Only same_limit;
                               run();
                             },
                             by_link()});
    }
  }

  /// The link step on vectors of its own.
  void enter_apart(const std::string& name, Backend& backend, bool in_floats,
                   bool bonds_differ = false) {
    LinkTerms terms = link_;
    for (int j = 1; bonds_differ && j < terms.nodes; ++j) terms.weights[j] *= 1 - 0.01 * j;
    enter_apart(name, backend, in_floats, link_plan(terms, layout_, backend_.threads()),
                rule(terms, [this](Word word) { return layout_.index_of(word); }));
  }

  void enter_apart(const std::string& name, Backend& backend, bool in_floats, BlockedPlan plan,
                   std::function<std::pair<Index, double>(int)> expected) {
    const Storage storage = backend.allocate(size_, 2);
    const VectorSet v = storage.vectors;
    backend.fill(v[0], kX);
    const std::shared_ptr<Operator> op = backend.load(std::move(plan));
    contenders_.push_back({name, step_bytes(backend) - vector_bytes(in_floats ? 1 : 0),
                           [storage, op, v] { op->step(kStep, v[0], v[1], v[1]); },
                           std::move(expected), &backend, v[1],
                           in_floats ? kFloatError : kDoubleError});
  }

  /// No rule lists the preimages of a word, so these steps are held to the entries of their plan.
  void enter_right_plan() {
    const auto plan = std::make_shared<BlockedPlan>(
        plan_for(VectorSide::kRight, link_, layout_, backend_.threads()));
    const auto by_entries = [this, plan](int sample) {
      double sum = 0;
      for_each_entry(*plan, sampled(sample),
                     [&](Index from, double weight) { sum += weight * kX(from); });
      return std::pair{sampled(sample), kStep.a * sum + kStep.c * kY(sampled(sample))};
    };
    contenders_.push_back({"step: link, right plan", step_bytes(backend_),
                           stepper(backend_.load(*plan)), by_entries});
    if (has_room_for(1))
      enter_apart("step: link, right plan, in floats", *floats_, true, *plan, by_entries);
  }

  void enter_plain_kernel() {
    std::function<void()> step = [this] { plain_step(); };
#ifdef ROBIN_HAS_CUDA
    if (backend_.name() != "cpu") {
      const std::shared_ptr words = gpu::make_baselines(subject_.options.device, link_);
      step = [this, words] { words->plain_step(kStep, x_, y_); };
    }
#endif
    contenders_.push_back({"step: one word at a time", vector_bytes(2), step, by_word()});
  }

  void enter_stored_matrix() {
    if (backend_.name() == "cpu") {
      const auto csr = std::make_shared<Csr>(link_, subject_.options.threads);
      contenders_.push_back({"step: CSR, on all threads", vector_bytes(2) + csr->bytes(),
                             [this, csr] { csr->step(kStep, x_.data, y_.data); }, by_word()});
      return;
    }
#ifdef ROBIN_HAS_CUDA
    if (!has_cusparse()) return;
    const DeviceCsr csr = gpu::make_baselines(subject_.options.device, link_)->assemble(false);
    const auto bytes =
        static_cast<double>(csr.entries * 8 + (csr.entries + csr.rows) * (csr.wide ? 8 : 4));
    contenders_.push_back({"step: CSR, cuSPARSE", vector_bytes(2) + bytes,
                           cusparse_product(csr, kStep, x_, y_), by_word()});
#endif
  }

  void enter_orthogonalisation() {
    if (!has_room_for(kBasisVectors)) return;
    const Storage storage = backend_.allocate(size_, kBasisVectors);
    const VectorSet basis =
        storage.vectors.first(static_cast<int>(std::min<Index>(kBasisVectors, size_ - 1)));
    for (int i = 0; i < basis.count; ++i) {
      backend_.fill(basis[i], {static_cast<std::uint64_t>(i) + 3});
      backend_.orthonormalize(basis.first(i), basis[i]);
    }
    backend_.fill(y_, kY);
    backend_.orthonormalize(basis, y_);
    std::vector<double> products = backend_.dots(basis, y_);
    products.back() -= 1;
    contenders_.push_back({"orthogonalise against 8",
                           vector_bytes(kBasisVectors + 1),
                           [this, storage, basis] { backend_.orthonormalize(basis, y_); },
                           {}});
    contenders_.back().is_wrong =
        !std::ranges::all_of(products, [](double product) { return std::abs(product) < 1e-12; });
  }

  /// Takes turns, so that a busy moment on the machine touches all alike, and keeps each one's
  /// best.
  void run(const Keep& keep) {
    backend_.fill(x_, kX);
    const int rounds = static_cast<int>(std::clamp<Index>(100'000'000 / size_, 7, 40));
    for (int round = 0; round < rounds; ++round) {
      for (Contender& contender : contenders_) {
        if (round > 0 && contenders_.size() > 1 && contender.best > 50 * contenders_[1].best)
          continue;
        const auto [backend, y] = output_of(contender);
        backend->fill(y, kY);
        backend->wait();
        const Stopwatch watch;
        contender.run();
        backend->wait();
        contender.best = std::min(contender.best, watch.seconds());
        if (round == 0 && contender.expected) contender.is_wrong = !is_right(contender);
      }
    }
    std::string wrong;
    for (const Contender& c : contenders_) {
      if (c.is_wrong) wrong += (wrong.empty() ? "'" : " and '") + c.name + "'";
      if (!c.is_wrong) keep({c.name, link_.nodes, size_, c.best, c.memory});
    }
    if (!wrong.empty())
      throw WrongResult(wrong + " gave a wrong result, so no time is reported",
                        "run `robin-gpu selftest`");
  }

 private:
  double vector_bytes(int count) const { return 8.0 * count * static_cast<double>(size_); }
  bool has_room_for(int vectors) const {
    return 8.0 * vectors * static_cast<double>(backend_.division().share_of(size_)) <=
           memory_allowed(subject_.options, backend_);
  }
  double step_bytes(const Capacity& capacity) const {
    const Division division = capacity.division();
    return vector_bytes(2) +
           division.ranks * (table_bytes(subject_.chain.boundary(), link_.nodes, capacity) +
                             buffer_bytes(division, size_));
  }
  Index sampled(int sample) const { return static_cast<Index>(scramble(sample) % size_); }

  std::function<void()> stepper(const std::shared_ptr<Operator>& op) {
    return [this, op] { op->step(kStep, x_, y_, y_); };
  }

  std::function<void()> link_step(Backend& backend) {
    return stepper(backend.load(link_plan(link_, layout_, backend_.threads())));
  }

  template <class Terms, class IndexOf>
  std::function<std::pair<Index, double>(int)> rule(const Terms& terms, IndexOf index_of) const {
    return [=, this](int sample) {
      const Word word = link_.word_at(kBinomials, sampled(sample));
      double sum = 0;
      for_each_image(terms, word,
                     [&](Word image, double weight) { sum += weight * kX(index_of(image)); });
      return std::pair{index_of(word), kStep.a * sum + kStep.c * kY(index_of(word))};
    };
  }

  std::function<std::pair<Index, double>(int)> by_link() const {
    return rule(link_, [this](Word word) { return layout_.index_of(word); });
  }

  std::function<std::pair<Index, double>(int)> by_word() const {
    return rule(link_, [this](Word word) { return link_.rank_of(kBinomials, word); });
  }

  void plain_step() {
    for_each_in_batches(size_, backend_.threads(), [&](Index i) {
      y_.data[i] =
          kStep.a * gather_images(link_, kBinomials, i, [&](Index k) { return x_.data[k]; }) +
          kStep.c * y_.data[i];
    });
  }

  std::pair<Backend*, Vector> output_of(const Contender& contender) const {
    if (contender.backend != nullptr) return {contender.backend, contender.y};
    return {&backend_, y_};
  }

  bool is_right(const Contender& contender) {
    const auto [backend, y] = output_of(contender);
    for (int sample = 0; sample < kSamples; ++sample) {
      const auto [index, expected] = contender.expected(sample);
      double found = 0;
      backend->download(y, index, {&found, 1});
      if (!(std::abs(found - expected) < contender.allowed * (1 + std::abs(expected))))
        return false;
    }
    return true;
  }

  const Subject& subject_;
  Backend& backend_;
  std::unique_ptr<Backend> one_thread_ = cpu::make_backend(1);
  std::unique_ptr<Backend> floats_ = backend_.in_floats();
  LinkTerms link_;
  Index size_;
  LinkLayout layout_;
  Storage storage_;
  Vector x_;
  Vector y_;
  std::vector<Contender> contenders_;
};

}  // namespace

bool has_rivals(const Backend& backend) {
  return backend.name() == "cpu" || gpu::device_count() > 0;
}

bool stored_matrix_fits(const Subject& subject) {
  constexpr double kBytesOfAnEntry = 12;  // or 16, where a GPU needs indices of 64 bits
  constexpr double kBytesBesideIt = 32;   // for each state: x, y, and the offsets of the rows
  const Index size = *subject.chain.boundary().dimension(subject.nodes);
  double bytes = csr_bytes_estimate(subject.nodes, size);
  if (subject.backend.name() != "cpu" && bytes / kBytesOfAnEntry > INT32_MAX)
    bytes *= 16 / kBytesOfAnEntry;
  return size < INT32_MAX && bytes + kBytesBesideIt * static_cast<double>(size) <
                                 memory_allowed(subject.options, subject.backend);
}

void measure_kernels(const Subject& subject, Contenders contenders, const Keep& keep) {
  const bool rivals = has_rivals(subject.backend);
  const bool fits = stored_matrix_fits(subject);
  KernelRace race(subject);
  race.enter_yardsticks();
  if (contenders.ours) {
    race.enter_ours();
    race.enter_lesser_processors();
  }
  if (contenders.plain && rivals) race.enter_plain_kernel();
  try {
    if (contenders.stored && rivals && fits) race.enter_stored_matrix();
  } catch (const OutOfMemory&) {
    if (!contenders.ours) throw;  // beside our other vectors, it may find no room
  }
  if (contenders.ours) race.enter_orthogonalisation();
  race.run(keep);
}

void measure_link_step(const Subject& subject, const std::string& name, int cut, bool in_floats,
                       const Keep& keep) {
  KernelRace race(subject, cut);
  race.enter_link(name, in_floats);
  race.run(keep);
}

std::string single_process_label(const Backend& alone) {
  const int threads = cpu::threads_or_default(0);
  if (alone.name() != "cpu") return ", one GPU";
  return ", one process of " + std::to_string(threads) + (threads == 1 ? " thread" : " threads");
}

void measure_kernels_on_ranks(const Subject& subject, Backend* alone, const Keep& keep) {
  const auto floats = alone != nullptr ? alone->in_floats() : nullptr;
  KernelRace race(subject);
  race.enter_yardsticks();
  race.enter_ours();
  if (alone != nullptr) {
    race.enter_apart(kLinkStep + single_process_label(*alone), *alone, false);
    race.enter_apart(kFloatStep + single_process_label(*alone), *floats, true);
  }
  race.enter_orthogonalisation();
  race.run(keep);
}

}  // namespace robin::bench
