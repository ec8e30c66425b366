// robin-accuracy [SEED [two-edges | bethe | kac | couplings | natural | own | defects]]: the
// figures of docs/accuracy.md.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "model/numbers.hpp"
#include "parsing/values.hpp"
#include "tests/accuracy/survey.hpp"

namespace robin::survey {
namespace {

void print(const char* name, const std::vector<Trial>& trials) {
  const Summary summary(trials);
  fmt::print("{:42}{:7}{:7}{:10}{:7.2g}{:14.1e}{:13.1e}\n    worst: {}\n", name, trials.size(),
             summary.good, summary.beyond_three, summary.worst_ratio, summary.median_error,
             summary.median_miss, summary.worst.job);
  std::fflush(stdout);
}

void print(const char* name, const Towers& found) {
  print(name, found.weights);
  fmt::print("{} coefficients of characters; {} towers with a wrong one, or a wrong k\n",
             found.coefficients, found.wrong.size());
  for (const std::string& job : found.wrong) fmt::print("    wrong: {}\n", job);
}

void survey_two_edges(unsigned seed) {
  const auto set = [&](int count, int least, int most) {
    return Set{count, ++seed, least, most, Engine::kLink, Precision::kAuto, true};
  };
  print("lowest weight, N <= 21", ground_weights(set(400, 21, 21)));
  print("lowest weight, N from 12 to 17", ground_weights(set(1000, 12, 17)));
  print("weights of 200 jobs, N from 12 to 16", towers(set(200, 12, 16)));
  const std::vector<double> factors{0.5, 0.8, 0.9, 1.1, 1.25, 2, 100};
  fmt::print("with theta times {}, the log of the likelihood changes by {:.0f}\n",
             fmt::join(factors, ", "),
             fmt::join(exponent_likelihoods(set(200, 20, 20), factors), ", "));
}

void survey_bethe(unsigned seed) {
  const auto set = [&](int count, int least, int most, std::pair<int, int> lambdas, int levels) {
    return Set{count, ++seed,  least, most, Engine::kBethe, Precision::kAuto,
               false, lambdas, levels};
  };
  print("Bethe, 12 levels, N from 10 to 16", bethe_spectra(set(2000, 10, 16, {100, 900}, 12)));
  const auto at_100 = bethe_spectra(set(300, 100, 100, {200, 850}, 12));
  fmt::print("{:42}{:7}{:7}\n", "Bethe, 12 levels, N = 100", at_100.size(), Summary(at_100).good);
  for (const std::pair<int, int>& lambdas : {std::pair(330, 800), {100, 900}}) {
    const auto weights = towers(set(150, 199, 200, lambdas, 19)).weights;
    print(
        fmt::format("Bethe towers, lambda {}pi to {}pi", lambdas.first / 1e3, lambdas.second / 1e3)
            .c_str(),
        weights);
    fmt::print("    with an error under 1e-4: {}\n",
               std::ranges::count_if(
                   weights, [](const Trial& trial) { return trial.good && trial.error < 1e-4; }));
  }
  print("Bethe towers, lambda 0.9pi to 0.985pi", towers(set(80, 255, 256, {900, 985}, 12)).weights);
}

void survey_kac(unsigned seed) {
  const auto set = [&](int count, int least, int most, Engine engine,
                       RightBoundary boundary = RightBoundary::kKac) {
    return Set{count, ++seed,     least, most,    engine, Precision::kAuto,
               false, {200, 850}, 8,     boundary};
  };
  print("Kac, lowest weight, N from 14 to 21", ground_weights(set(1000, 14, 21, Engine::kLink)));
  print("Kac, 300 towers, N from 14 to 20", towers(set(300, 14, 20, Engine::kLink)));
  print("Kac, 50 Bethe towers, N <= 100", towers(set(50, 99, 100, Engine::kBethe)).weights);
  print("fused, 100 jobs, N from 14 to 18",
        towers(set(100, 14, 18, Engine::kLink, RightBoundary::kFused)));
}

void print(const char* name, const Couplings& found) {
  print(name, found.limits);
  fmt::print("    resolved to 1%: {}\n",
             std::ranges::count_if(found.limits, [](const Trial& trial) {
               return trial.good && trial.error < 0.01;
             }));
  for (const Trial& trial : found.limits) {
    fmt::print(
        "    {:32}{}\n", trial.job,
        trial.good ? fmt::format("{:9.1e}{:9.1e}", trial.error, trial.miss) : "  not resolved");
  }
}

void survey_couplings(unsigned /*seed*/) {
  const std::vector<std::pair<int, int>> models{{1, 2}, {1, 3}, {1, 4}, {2, 3}, {2, 5}, {2, 7},
                                                {3, 4}, {3, 5}, {3, 7}, {4, 5}, {4, 7}, {5, 6}};
  const std::vector<double> factors{0.5, 1, 1.5, 2.5, 3, 100};
  constexpr int kDefaultSizes = 0;
  const Couplings found = couplings(models, {1, 9}, 4, kDefaultSizes, factors);
  print("couplings with s <= 9, relative", found);
  fmt::print("with {} times theta in place of 2, the log of the likelihood changes by {:.0f}\n",
             fmt::join(factors, ", "), fmt::join(found.likelihoods, ", "));
  print("couplings with s = 10 or 11, relative", couplings(models, {10, 11}, 4, kDefaultSizes));
}

void survey_one_edge(unsigned seed) {
  std::vector<Trial> weights = ground_weights({2000, seed, 17, 17});
  print("lowest weight, N <= 17", weights);
  std::erase_if(weights, [](const Trial& trial) { return trial.lambda > times_pi(0.85L); });
  print("  those up to 0.85pi", weights);
  print("lowest weight, N from 12 to 20", ground_weights({2000, seed + 1, 12, 20}));
  print("lowest weight, Bethe, N from 24 to 512",
        ground_weights({500, seed + 2, 24, 512, Engine::kBethe}));
  print("hard energies, link", hard_energies({2000, seed + 3, 7, 14, Engine::kLink}));
  print("hard energies, link, in doubles",
        hard_energies({2000, seed + 3, 7, 14, Engine::kLink, Precision::kDouble}));
  print("hard energies, spin", hard_energies({2000, seed + 3, 7, 14}));
  print("weights of 500 towers, N from 12 to 19", towers({500, seed + 4, 12, 19}));
}

void survey_natural(unsigned seed) {
  const Energies energies = natural_energies(natural_set(1000, seed, 14));
  print("natural energies", energies.levels);
  print("  the means of Jordan cells", energies.cells);
  fmt::print("    converged above the cap: {}\n", energies.above_cap);
  const Towers found = towers(natural_set(1000, seed + 1, 18));
  print("natural weights", found);
  fmt::print("    beyond one error, in the worst model: {:.1f}%\n",
             100 * worst_share_of_a_model(found.weights));
}

void print_with_failures(const char* name, const std::vector<Trial>& trials,
                         const char* failure = nullptr) {
  print(name, trials);
  for (const Trial& trial : trials) {
    if (trial.good ? trial.miss > 3 * trial.error : failure != nullptr)
      fmt::print("    {} {:.0e} {:.0e}: {}\n", trial.good ? "wrong" : failure, trial.error,
                 trial.miss, trial.job);
  }
}

void survey_own(unsigned seed) {
  print_with_failures("chains with couplings of their own", own_chains({2000, seed, 7, 12}),
                      "unconverged");
}

void survey_defects(unsigned seed) {
  const auto print_weights = [](const char* name, const std::vector<Trial>& weights) {
    print_with_failures(name, weights);
    fmt::print("    with an error under 1e-6: {}\n",
               std::ranges::count_if(
                   weights, [](const Trial& trial) { return trial.good && trial.error < 1e-6; }));
  };
  print_with_failures("Bethe ground states, N from 6 to 13",
                      bethe_spectra(defect_set(1000, seed, {6, 13}, {150, 850})), "refused");
  print_with_failures(
      "Bethe, 8 levels, N from 8 to 14",
      bethe_spectra(defect_set(500, seed + 1, {8, 14}, {150, 850}, Engine::kBethe, 8)));
  print_weights("lowest weight, Bethe, N <= 256",
                ground_weights(defect_set(1000, seed + 2, {255, 256}, {330, 800})));
  print_weights("second tower, Bethe, N from 40 to 150",
                second_towers(defect_set(50, seed + 3, {40, 150}, {330, 800})));
  print("weights of 60 jobs, link, N <= 17",
        towers(defect_set(60, seed + 4, {16, 17}, {300, 700}, Engine::kLink, 8)));
}

void run(unsigned seed, const char* kind) {
  const auto choice = parse_choice(
      kind, {"one-edge", "two-edges", "bethe", "kac", "couplings", "natural", "own", "defects"});
  fmt::print("{:42}{:>7}{:>7}{:>10}{:>7}{:>14}{:>13}\n", "", "all", "good", "beyond 3", "worst",
             "median error", "median miss");
  std::array{survey_one_edge,  survey_two_edges, survey_bethe, survey_kac,
             survey_couplings, survey_natural,   survey_own,   survey_defects}[choice](seed);
}

}  // namespace
}  // namespace robin::survey

int main(int argc, char** argv) try {
  robin::survey::run(argc > 1 ? robin::parse_integer(argv[1]) : 200,
                     argc > 2 ? argv[2] : "one-edge");
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
