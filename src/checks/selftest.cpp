#include "checks/selftest.hpp"

#include <fmt/format.h>

#include <limits>

#include "engine/operators.hpp"
#include "engine/transfer.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "model/terms.hpp"

namespace robin {
namespace {

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

template <class Terms, class Layout>
double discrepancy(Backend& backend, BlockedPlan plan, const Terms& terms, const Layout& layout,
                   WordSet words, VectorSide side) {
  const Index size = plan.size;
  const Step step{0.7, -0.4, 1.3};
  const Noise x{1};
  const Noise z{2};
  const Storage storage = backend.allocate(size, 2);
  backend.fill(storage.vectors[0], x);
  backend.fill(storage.vectors[1], z);
  backend.load(std::move(plan))
      ->step(step, storage.vectors[0], storage.vectors[1], storage.vectors[1]);
  std::vector<double> expected(size);
  for (Index rank = 0; rank < size; ++rank) {
    const Word word = words.word_at(kBinomials, rank);
    const Index i = layout.index_of(word);
    for_each_image(terms, word, [&](Word image, double weight) {
      const Index j = layout.index_of(image);
      const bool gathers = side == VectorSide::kLeft;
      expected[gathers ? i : j] += step.a * weight * x(gathers ? j : i);
    });
    expected[i] += step.b * x(i) + step.c * z(i);
  }
  return largest_difference(host_copy(backend, storage.vectors[1]), expected);
}

/// Every dense operation once; returns all that they produced.
std::vector<double> exercise_vectors(Backend& backend, Index size, int count) {
  const Storage storage = backend.allocate(size, count + 1);
  const VectorSet all = storage.vectors;
  std::vector<double> trace;
  const auto note = [&](const std::vector<double>& more) {
    trace.insert(trace.end(), more.begin(), more.end());
  };
  std::vector<double> weights(static_cast<std::size_t>(count) * 2);
  for (int i = 0; i < 2 * count; ++i) weights[i] = Noise{7}(i);
  for (int i = 0; i <= count; ++i) {
    backend.fill(all[i], {static_cast<std::uint64_t>(i), 0.5});
    note(backend.orthonormalize(all.first(i), all[i]));
  }
  backend.combine(all.first(count), std::span(weights).first(count), -2, all[count]);
  backend.rotate(all.first(count), weights, 2);
  note(backend.dots(all.first(count), all[count]));
  note(host_copy(backend, all[1]));
  return trace;
}

}  // namespace

double largest_difference(std::span<const double> a, std::span<const double> b) {
  if (a.size() != b.size()) return kNan;
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::isnan(a[i] - b[i])) return kNan;
    largest = std::max(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

std::vector<double> converged_values(const Eigenvalues& found) {
  std::vector<double> values(found.levels.size());
  std::ranges::transform(found.levels, values.begin(), [](const Eigenvalue& level) {
    return level.converged ? static_cast<double>(level.real()) : kNan;
  });
  return values;
}

std::vector<double> host_copy(Backend& backend, Vector v) {
  std::vector<double> host(v.size);
  backend.download(v, 0, host);
  return host;
}

double step_discrepancy(Backend& backend, const LinkTerms& terms, int cut, VectorSide side) {
  const LinkLayout layout(terms, cut);
  return discrepancy(backend, plan_for(side, terms, layout), terms, layout, terms, side);
}

double step_discrepancy(Backend& backend, const SpinTerms& terms, int cut) {
  const SpinLayout layout(terms.nodes, terms.ones, cut);
  return discrepancy(backend, spin_plan(terms, layout), terms, layout,
                     WordSet::with_ones(terms.nodes, terms.ones), VectorSide::kLeft);
}

std::vector<Check> selftest(Backend& backend) {
  std::vector<Check> checks;
  const auto check = [&](std::string name, double allowed, const std::function<double()>& measure) {
    try {
      checks.push_back({name, measure(), allowed});
    } catch (const std::exception& error) {
      checks.push_back({std::move(name), kNan, allowed, error.what()});
    }
  };
  const auto floats = backend.in_floats();
  struct Case {
    int seam_width, defects, nodes, cut;
  };
  // One state, a few, no left half, rows of one warp and more, and rows beyond shared memory.
  for (const Case c : {Case{4, 5, 1, 0}, Case{3, 2, 3, 1}, Case{2, 0, 9, 0}, Case{3, 1, 13, 7},
                       Case{0, 0, 16, 12}, Case{1, 2, 17, 15}}) {
    const Chain chain({times_pi(0.37L), c.seam_width, c.defects, 0.41, 1.1});
    const std::string where =
        fmt::format("w={} d={} N={} cut={}", c.seam_width, c.defects, c.nodes, c.cut);
    const LinkTerms link = balanced(hamiltonian_terms(chain, c.nodes), chain);
    check("link step, " + where, 1e-12, [&] { return step_discrepancy(backend, link, c.cut); });
    check("link step in floats, " + where, kFloatStepError,
          [&] { return step_discrepancy(*floats, link, c.cut); });
    check("untransposed step, " + where, 1e-12,
          [&] { return step_discrepancy(backend, link, c.cut, VectorSide::kRight); });
    check("spin step, " + where, 1e-12,
          [&] { return step_discrepancy(backend, spin_terms(chain, c.nodes), c.cut); });
  }
  const Chain two_edges({times_pi(0.37L), 1, 0, 0.41, 1.1, LeftEdge{2, 0.9, 0.3, 0.6}});
  check("two-edge step, N=12 cut=8", 1e-12, [&] {
    return step_discrepancy(backend, balanced(hamiltonian_terms(two_edges, 12), two_edges), 8);
  });
  const Chain kac(
      {.lambda = times_pi(0.37L), .seam_width = 3, .defects = 2, .boundary = RightBoundary::kKac});
  check("Kac step, w=3 d=2 N=13 cut=8", 1e-12,
        [&] { return step_discrepancy(backend, balanced(hamiltonian_terms(kac, 13), kac), 8); });
  const auto cpu = cpu::make_backend(1);
  for (const Index size : {33, 5003}) {
    const auto against_cpu = [&](Backend& tested) {
      return largest_difference(exercise_vectors(tested, size, 10),
                                exercise_vectors(*cpu, size, 10));
    };
    check(fmt::format("11 vectors of {} against one CPU thread", size), 1e-12,
          [&] { return against_cpu(backend); });
    check(fmt::format("11 vectors of {} in floats", size), 1e-4,
          [&] { return against_cpu(*floats); });
  }

  const auto energies = [&](const Sector& sector, int nodes, Engine engine, int levels) {
    return converged_values(solve(Chain(sector), nodes, {levels, engine}, backend));
  };
  for (const Engine engine : {Engine::kLink, Engine::kSpin}) {
    check(fmt::format("{} engine, E = -N at lambda = pi/3, xi = 0", name_of(engine)), 1e-11, [&] {
      return largest_difference(energies({times_pi(1 / 3.0L), 0, 0, 0.0}, 11, engine, 1),
                                std::vector{-11.0});
    });
    check(fmt::format("{} engine against Bethe at lambda = 0.9pi", name_of(engine)), 1e-11, [&] {
      const Sector sector{times_pi(0.9L)};
      return largest_difference(energies(sector, 10, engine, 1),
                                energies(sector, 10, Engine::kBethe, 1));
    });
  }
  check("repeated levels of free fermions", 1e-11, [&] {
    const auto mode = [](int k) { return static_cast<double>(-2 * std::cos(kPi * k / 11)); };
    const double sea = mode(1) + mode(2) + mode(3) + mode(4) + mode(5);
    const double second = sea - mode(5) + mode(7);
    return largest_difference(
        energies({times_pi(0.5L), 0, 0, 0.0, times_pi(0.5L)}, 10, Engine::kLink, 4),
        std::vector{sea, sea - mode(5) + mode(6), second, second});
  });
  check("transfer matrix, D(0) = I", 1e-12, [&] {
    const Chain chain({times_pi(0.6L), 3, 1});
    return largest_difference(converged_values(transfer_eigenvalues(chain, 4, 0, {4}, backend)),
                              std::vector(4, 1.0));
  });
  return checks;
}

}  // namespace robin
