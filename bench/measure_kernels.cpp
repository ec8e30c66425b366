#include <hwy/targets.h>

#include <chrono>

#include "bench/measure.hpp"
#include "bench/peers.hpp"
#include "engine/operators.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/host.hpp"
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

  void enter_ours() {
    contenders_.push_back(
        {kBandwidth, vector_bytes(2),
         [this] { backend_.combine(as_basis(x_), std::array{1.0}, 0.5, y_); },
         [this](int sample) {
           return std::pair{sampled(sample), kX(sampled(sample)) + kY(sampled(sample)) / 2};
         }});
    contenders_.push_back({kLinkStep, step_bytes(backend_), link_step(backend_), by_link()});
    if (has_room_for(1)) enter_apart(kFloatStep, *floats_, true);
    if (!subject_.chain.kind().has_spin_form) return;
    const SpinTerms spin = spin_terms(subject_.chain, link_.nodes);
    const SpinLayout order = spin_layout(spin, backend_);
    contenders_.push_back({"step: spin", step_bytes(backend_),
                           stepper(backend_.load(spin_plan(spin, order))),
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
  void enter_apart(const std::string& name, Backend& backend, bool in_floats) {
    const Storage storage = backend.allocate(size_, 2);
    const Basis v = storage.vectors;
    backend.fill(v[0], kX);
    const std::shared_ptr<Operator> op = backend.load(link_plan(link_, layout_));
    contenders_.push_back({name, step_bytes(backend) - vector_bytes(in_floats ? 1 : 0),
                           [storage, op, v] { op->step(kStep, v[0], v[1], v[1]); }, by_link(),
                           &backend, v[1], in_floats ? kFloatError : kDoubleError});
  }

  void enter_rivals() {
    const auto by_word = rule(link_, [this](Word word) { return link_.rank_of(kBinomials, word); });
    const bool fits = size_ < INT32_MAX && csr_bytes_estimate(link_.nodes, size_) <
                                               memory_allowed(subject_.options, backend_);
    if (backend_.name() == "cpu") {
      contenders_.push_back(
          {"step: one word at a time", vector_bytes(2), [this] { plain_step(); }, by_word});
      if (!fits) return;
      const auto csr = std::make_shared<Csr>(link_, subject_.options.threads);
      contenders_.push_back({"step: CSR, OpenMP", vector_bytes(2) + csr->bytes(),
                             [this, csr] { csr->step(kStep, x_.data, y_.data); }, by_word});
      return;
    }
#ifdef ROBIN_HAS_CUDA
    const std::shared_ptr words = gpu::make_baselines(subject_.options.device, link_);
    contenders_.push_back({"step: one word at a time", vector_bytes(2),
                           [this, words] { words->plain_step(kStep, x_, y_); }, by_word});
    if (!fits) return;
    try {
      const DeviceCsr csr = words->assemble(false);
      const auto bytes =
          static_cast<double>(csr.entries * 8 + (csr.entries + csr.rows) * (csr.wide ? 8 : 4));
      if (auto product = cusparse_product(csr, kStep, x_, y_)) {
        contenders_.push_back({"step: CSR, cuSPARSE", vector_bytes(2) + bytes, product, by_word});
      }
    } catch (const OutOfMemory&) {
      // With 64-bit indices it is larger than estimated; the record then has no such line.
    }
#endif
  }

  void enter_orthogonalisation() {
    if (!has_room_for(kBasisVectors)) return;
    const Storage storage = backend_.allocate(size_, kBasisVectors);
    const Basis basis =
        storage.vectors.first(static_cast<int>(std::min<Index>(kBasisVectors, size_ - 1)));
    for (int i = 0; i < basis.count; ++i) {
      backend_.fill(basis[i], {static_cast<std::uint64_t>(i) + 3});
      backend_.orthonormalize(basis.first(i), basis[i]);
    }
    backend_.fill(y_, kY);
    backend_.orthonormalize(basis, y_);
    std::vector<double> products = backend_.dots(basis, y_);
    products.back() -= 1;
    for (const double product : products) require(std::abs(product) < 1e-12, "orthogonalisation");
    contenders_.push_back({"orthogonalise against 8",
                           vector_bytes(kBasisVectors + 1),
                           [this, storage, basis] { backend_.orthonormalize(basis, y_); },
                           {}});
  }

  /// Takes turns, so that a busy moment on the machine touches all alike, and keeps each one's
  /// best.
  std::vector<Measurement> run() {
    backend_.fill(x_, kX);
    const int rounds = static_cast<int>(std::clamp<Index>(100'000'000 / size_, 7, 40));
    for (int round = 0; round < rounds; ++round) {
      for (Contender& contender : contenders_) {
        if (round > 0 && contenders_.size() > 1 && contender.best > 50 * contenders_[1].best)
          continue;
        const auto [backend, y] = output_of(contender);
        backend->fill(y, kY);
        backend->wait();
        const auto start = std::chrono::steady_clock::now();
        contender.run();
        backend->wait();
        const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
        contender.best = std::min(contender.best, time.count());
        if (round == 0 && contender.expected) check(contender);
      }
    }
    std::vector<Measurement> measurements;
    for (const Contender& c : contenders_)
      measurements.push_back({c.name, link_.nodes, size_, c.best, c.memory});
    return measurements;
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
    return stepper(backend.load(link_plan(link_, layout_)));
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

  void plain_step() {
#pragma omp parallel for num_threads(cpu::threads_or_default(subject_.options.threads))
    for (Index i = 0; i < size_; ++i) {
      y_.data[i] =
          kStep.a * gather_images(link_, kBinomials, i, [&](Index k) { return x_.data[k]; }) +
          kStep.c * y_.data[i];
    }
  }

  std::pair<Backend*, Vector> output_of(const Contender& contender) const {
    if (contender.backend != nullptr) return {contender.backend, contender.y};
    return {&backend_, y_};
  }

  void check(const Contender& contender) {
    const auto [backend, y] = output_of(contender);
    for (int sample = 0; sample < kSamples; ++sample) {
      const auto [index, expected] = contender.expected(sample);
      double found = 0;
      backend->download(y, index, {&found, 1});
      require(std::abs(found - expected) < contender.allowed * (1 + std::abs(expected)),
              contender.name);
    }
  }

  static void require(bool right, const std::string& name) {
    if (!right)
      throw Error("'" + name +
                  "' gave a wrong result, so no time is reported; run `robin-gpu selftest`");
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

std::vector<Measurement> measure_kernels(const Subject& subject, bool rivals) {
  KernelRace race(subject);
  race.enter_ours();
  race.enter_lesser_processors();
  if (rivals) race.enter_rivals();
  race.enter_orthogonalisation();
  return race.run();
}

Measurement measure_link_step(const Subject& subject, const std::string& name, int cut,
                              bool in_floats) {
  KernelRace race(subject, cut);
  race.enter_link(name, in_floats);
  return race.run()[0];
}

std::string single_process_label(const Backend& alone) {
  const int threads = cpu::threads_or_default(0);
  if (alone.name() != "cpu") return ", one GPU";
  return ", one process of " + std::to_string(threads) + (threads == 1 ? " thread" : " threads");
}

std::vector<Measurement> measure_kernels_on_ranks(const Subject& subject, Backend* alone) {
  const auto floats = alone != nullptr ? alone->in_floats() : nullptr;
  KernelRace race(subject);
  race.enter_ours();
  if (alone != nullptr) {
    race.enter_apart(kLinkStep + single_process_label(*alone), *alone, false);
    race.enter_apart(kFloatStep + single_process_label(*alone), *floats, true);
  }
  race.enter_orthogonalisation();
  return race.run();
}

}  // namespace robin::bench
