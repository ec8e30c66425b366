#include "tests/suites/backend_suite.hpp"

#include <numeric>

#include "engine/transfer.hpp"
#include "kernels/plan/link_plan.hpp"
#include "measure/cell_coupling.hpp"
#include "measure/connectivity.hpp"
#include "model/terms.hpp"

namespace robin::test {
namespace {

TEST_P(BackendSuite, StepsAreRightAtEveryCut) {
  for (const auto& [w, d, nodes] :
       {std::tuple{0, 0, 9}, {3, 1, 10}, {3, 1, 11}, {1, 4, 7}, {6, 0, 8}}) {
    const Chain chain({2.1, w, d, 0.3, 1.2});
    for (int cut = 0; cut < nodes; ++cut) {
      const LinkTerms link = balanced(hamiltonian_terms(chain, nodes), chain);
      EXPECT_LT(step_discrepancy(backend(), link, cut), step_error());
      EXPECT_LT(step_discrepancy(backend(), link, cut, VectorSide::kRight), step_error());
      EXPECT_LT(step_discrepancy(backend(), spin_terms(chain, nodes), cut), step_error());
    }
  }
}

TEST_P(BackendSuite, TwoEdgeStepsAreRightAtEveryCut) {
  const Chain chain({2.1, 1, 0, 0.3, 1.2, LeftEdge{2, 0.9, 0.4, -0.6}});
  for (const int nodes : {7, 8}) {
    const LinkTerms terms = balanced(hamiltonian_terms(chain, nodes), chain);
    for (int cut = 0; cut < nodes; ++cut) {
      for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight})
        EXPECT_LT(step_discrepancy(backend(), terms, cut, side), step_error());
    }
  }
}

TEST_P(BackendSuite, StepsWithDefectsBetweenTwoEdgesAreRightAtEveryCut) {
  for (int cut = 0; cut < 10; ++cut) {
    const Chain chain({2.1, 1, 1 + cut % 3, 0.3, 1.2, LeftEdge{2, 0.9, 0.4, 1, parity_of(cut)}});
    const LinkTerms terms = balanced(hamiltonian_terms(chain, 10), chain);
    for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight})
      EXPECT_LT(step_discrepancy(backend(), terms, cut, side), step_error());
  }
}

TEST_P(BackendSuite, KacAndFusedStepsAreRightAtEveryCut) {
  for (const Sector& sector : {kac(2.1, 3, 2, 0.3), fused(2.1, 1, 2)}) {
    const Chain chain(sector);
    const LinkTerms terms = balanced(hamiltonian_terms(chain, 9), chain);
    for (int cut = 0; cut < 9; ++cut) {
      for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight})
        EXPECT_LT(step_discrepancy(backend(), terms, cut, side), step_error());
    }
  }
}

TEST_P(BackendSuite, StepsWithDifferentBondsAreRightAtEveryCut) {
  const auto expect_right = [&](const Sector& sector, int nodes, int cut) {
    OwnCouplings couplings{.edge = -0.4};
    for (int j = 1; j < nodes; ++j) couplings.bonds.push_back(j == 4 ? 0 : std::cos(j));
    const Chain chain(sector, nodes, couplings);
    const LinkTerms terms = balanced(hamiltonian_terms(chain, nodes), chain);
    for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight})
      EXPECT_LT(step_discrepancy(backend(), terms, cut, side), step_error()) << cut;
  };
  for (int cut = 0; cut < 9; ++cut)
    expect_right(cut % 2 == 0 ? example() : Sector{.lambda = 1.3, .left = LeftEdge{}}, 9, cut);
  expect_right(example(), 16, 15);  // whose rows are too long for shared memory
}

TEST_P(BackendSuite, StepsAreRightOnRowsLongerThanABlockAndThanSharedMemory) {
  const Chain chain(example());
  for (const int cut : {13, 17}) {  // rows of up to 572 and 7072 columns
    EXPECT_LT(step_discrepancy(backend(), hamiltonian_terms(chain, 18), cut), step_error());
  }
  EXPECT_LT(step_discrepancy(backend(), hamiltonian_terms(chain, 16), 15, VectorSide::kRight),
            step_error());
  EXPECT_LT(step_discrepancy(backend(), spin_terms(chain, 16), 15), step_error());
}

TEST_P(BackendSuite, StepsAreRightOnTheLongestWords) {
  const Chain chain({2.1, 60, 2, 0.3, 1.2});
  for (const VectorSide side : {VectorSide::kLeft, VectorSide::kRight})
    EXPECT_LT(step_discrepancy(backend(), hamiltonian_terms(chain, 62), 30, side), step_error());
}

TEST_P(BackendSuite, AStepWithItsProductMatchesAPlainStep) {
  for (const int nodes : {7, 12}) {  // the smaller leaves one of five ranks without a part
    const LinkTerms terms = hamiltonian_terms(Chain(example()), nodes);
    const LinkLayout layout(terms, nodes / 2);
    const auto op = backend().load(link_plan(terms, layout));
    for (const double c : {0.0, -1.3, 1e-9, 40.0}) {
      const Step step{0.7, -0.4, c};
      const Storage storage = filled(layout.size(), 3);
      const VectorSet v = storage.vectors;
      op->step(step, v[0], v[1], v[2]);
      const std::vector<double> y = host_copy(backend(), v[2]);
      double product = 0;
      for (Index e = 0; e < layout.size(); ++e) product += noise(0)(e) * y[e];
      EXPECT_NEAR(op->step_and_dot(step, v[0], v[1]), product, sum_error({product}));
      EXPECT_LT(largest_difference(host_copy(backend(), v[1]), y), sum_error(y));
    }
  }
}

TEST_P(BackendSuite, DenseOperationsMatchPlainLoops) {
  for (const auto& [size, count] : {std::pair{1, 1}, {31, 7}, {257, 8}, {4099, 17}, {70, 210}}) {
    const Storage storage = filled(size, count + 1);
    const VectorSet basis = storage.vectors.first(count);
    const Vector w = storage.vectors[count];
    std::vector<double> c(count);
    std::iota(c.begin(), c.end(), -3);
    std::vector<double> products(count + 1);
    std::vector<double> sum(size);
    std::vector<double> combined(size);
    for (int e = 0; e < size; ++e) {
      for (int i = 0; i <= count; ++i) products[i] += noise(i)(e) * noise(count)(e);
      for (int i = 0; i < count; ++i) sum[e] += c[i] * noise(i)(e);
      combined[e] = sum[e] + 0.5 * noise(count)(e);
    }
    EXPECT_LT(largest_difference(backend().dots(basis, w), products), sum_error(products));
    backend().combine(basis, c, 0.5, w);
    EXPECT_LT(largest_difference(host_copy(backend(), w), combined), sum_error(combined));
    backend().rotate(basis, c, 1);
    EXPECT_LT(largest_difference(host_copy(backend(), basis[0]), sum), sum_error(sum));
  }
}

TEST_P(BackendSuite, OrthonormalisesANearlyDependentVector) {
  const Storage storage = filled(1001, 4);
  const VectorSet all = storage.vectors;
  for (int i = 0; i < 3; ++i) backend().orthonormalize(all.first(i), all[i]);
  backend().combine(all.first(3), std::vector{1.0, 2.0, 3.0}, in_floats() ? 1e-5 : 1e-12, all[3]);
  const std::vector<double> removed = backend().orthonormalize(all.first(3), all[3]);
  EXPECT_LT(largest_difference(removed, std::vector{1.0, 2.0, 3.0, 0.0}),
            in_floats() ? 1e-3 : 1e-10);
  EXPECT_LT(
      largest_difference(backend().dots(all.first(3), all[3]), std::vector{0.0, 0.0, 0.0, 1.0}),
      in_floats() ? 2e-6 : 1e-14);
}

TEST_P(BackendSuite, KeepsABasisOrthonormalWithAnyHints) {
  constexpr int kCount = 12;
  for (const int near : {0, 2}) {
    const Storage storage = filled(3001, kCount);
    const VectorSet all = storage.vectors;
    Matrix overlaps(kCount, kCount);
    for (int k = 0; k < kCount; ++k) {
      // Mostly along the last two; and in every other vector, along all the others too.
      std::vector<double> along(k, k % 2 == 0 ? 1 : 3000);
      std::fill(along.end() - std::min(k, 2), along.end(), 5000);
      backend().combine(all.first(k), along, 1, all[k]);
      const std::vector<double> before = backend().dots(all.first(k), all[k]);
      const std::vector<double> removed = backend().orthonormalize_with(
          {k >= 2 ? near : 0, overlaps.data.data(), kCount}, all.first(k), all[k]);
      const std::vector<double> after = backend().dots(all.first(k), all[k]);
      for (int i = 0; i < k; ++i) {
        EXPECT_NEAR(removed[i], before[i], in_floats() ? 0.1 : 1e-8);  // the overlaps times 1e4
        EXPECT_NEAR(after[i], 0, in_floats() ? 3e-6 : 1e-13);
        EXPECT_NEAR(after[i], overlaps(i, k), in_floats() ? 3e-6 : 1e-15);
      }
      EXPECT_NEAR(after[k], 1, in_floats() ? 3e-6 : 1e-14);
    }
  }
}

TEST_P(BackendSuite, RotatesIntoAnyNumberOfColumns) {
  constexpr int kCount = 11;
  for (const int columns : {1, 4, 7, kCount}) {
    const Storage storage = filled(2113, kCount);
    Matrix q(kCount, columns);
    for (Index i = 0; i < std::ssize(q.data); ++i) q.data[i] = noise(kCount)(i);
    backend().rotate(storage.vectors, q.data, columns);
    for (int j = 0; j < columns; ++j) {
      std::vector<double> expected(storage.vectors.size);
      for (Index e = 0; e < storage.vectors.size; ++e) {
        for (int i = 0; i < kCount; ++i) expected[e] += noise(i)(e) * q(i, j);
      }
      EXPECT_LT(largest_difference(host_copy(backend(), storage.vectors[j]), expected),
                sum_error(expected));
    }
  }
}

TEST_P(BackendSuite, GathersPartsInAnyOrder) {
  const Storage storage = filled(3001, 1);
  const std::vector<Span> parts{{2990, 11}, {0, 1}, {400, 2000}, {7, 0}, {399, 3}};
  std::vector<double> expected;
  for (const Span part : parts) {
    for (Index e = part.first; e < part.end(); ++e) expected.push_back(noise(0)(e));
  }
  std::vector<double> found(expected.size());
  backend().gather(storage.vectors[0], parts, found);
  EXPECT_LT(largest_difference(found, expected), sum_error(expected));
}

TEST_P(BackendSuite, ConvertsBetweenPrecisionsWithinOneAllocation) {
  if (in_floats()) GTEST_SKIP() << "the doubles' suite covers both directions";
  const auto floats = backend().in_floats();
  for (const Index size : {1, 47, 48, 49, 4099}) {
    const Storage storage = filled(size, 3);
    const VectorSet wide = storage.vectors;
    const VectorSet narrow = floats->reuse(wide.after(1), size);
    ASSERT_EQ(narrow.count, 4);
    std::vector<double> sum(size);
    double square = 0;
    for (Index e = 0; e < size; ++e) {
      const double rounded = static_cast<float>(3 * noise(0)(e));
      sum[e] = 0.5 * rounded + 2 * noise(0)(e);
      square += rounded * rounded;
    }
    for (int i = 0; i < 4; ++i) floats->convert(3, wide[0], 0, narrow[i]);
    // Sums run into the padding, which lay among the elements of the other precision.
    for (const double product : floats->dots(narrow.first(3), narrow[3]))
      EXPECT_NEAR(product, square, 1e-5 * square);
    backend().convert(0.5, narrow[3], 2, wide[0]);
    EXPECT_LT(largest_difference(host_copy(backend(), wide[0]), sum), 1e-15);
    const Vector again = backend().reuse(wide.after(2), size)[0];
    backend().combine(wide.first(1), std::array{1.0}, 0, again);
    EXPECT_EQ(backend().dots(wide.first(0), again), backend().dots(wide.first(0), wide[0]));
  }
}

TEST_P(SolverSuite, WholeSolvesMatchTheReference) {
  int solved = 0;
  for (const Json& line : reference("spectra")) {
    if (line["dimension"] != 126 || solved++ > 0) continue;
    const std::vector<double> expected = line["energies"];
    for (const Options& options : in_both_precisions({{1}, {3}, {3, Engine::kSpin}})) {
      const auto found =
          converged_values(solve(Chain(sector_of(line)), line["N"], options, backend()));
      EXPECT_LT(largest_difference(found, std::span(expected).first(options.levels)), 1e-11);
    }
  }
  EXPECT_GT(solved, 0);
}

TEST_P(SolverSuite, TwoEdgesMatchTheReference) {
  const Json line = reference("two_edges")[9];  // 128 states, with complex pairs
  for (const int levels : {1, 3}) {
    const Eigenvalues found = solve(Chain(sector_of(line)), line["N"], {levels}, backend());
    EXPECT_TRUE(found.converged());
    for (int j = 0; j < levels; ++j) {
      EXPECT_NEAR(found.levels[j].real(), line["energies"][j].get<double>(), 1e-9);
      EXPECT_NEAR(found.levels[j].imaginary(), line["imaginary"][j].get<double>(), 1e-9);
    }
  }
}

TEST_P(SolverSuite, ACouplingMatchesTheReference) {
  const Json line = reference("couplings")[3];  // with a product of modes
  const auto result = CellCoupling({{3, 4}, 5}).solve(8, {}, backend());
  EXPECT_NEAR(result.beta.value().value, line["sizes"]["8"].get<double>(), 1e-9);
}

TEST_P(SolverSuite, ConnectivitiesMatchTheReference) {
  for (const Json& line : reference("connectivities")) {
    Connectivity found;
    solve(Chain(sector_of(line)), line["N"], {}, backend(),
          {.side = VectorSide::kBoth,
           .on_pair = [&](const PairedVectors& pair) { found = connectivity_of(pair, true)[0]; }});
    for (const auto& [key, shares] : {std::pair("arcs_from_node_2", found.arcs[1]),
                                      {"edge", found.edge},
                                      {"defect", found.defect},
                                      {"seam", found.seam}}) {
      for (std::size_t i = 0; i < shares.size(); ++i)
        EXPECT_LT(std::abs(shares[i] - line[key][i].get<double>()), 1e-10) << key << line;
    }
  }
}

TEST_P(SolverSuite, TransferMatrixMatchesTheReference) {
  const Json line = reference("transfer")[3];
  const Chain chain(sector_of(line));
  const double u = times_pi(line["u"].get<double>());
  const auto found =
      in_paper_normalisation(transfer_eigenvalues(chain, line["N"], u, {99}, backend()), chain, u);
  EXPECT_LT(
      largest_difference(converged_values(found), line["eigenvalues"].get<std::vector<double>>()),
      1e-13);
}

TEST_P(SolverSuite, PassesTheSelftest) {
  for (const Check& check : selftest(backend())) {
    EXPECT_TRUE(check.passed()) << check.name << ": " << check.difference << " " << check.failure;
  }
}

/// ctest starts this in eight ways, and numbers them in ROBIN_TURN. They deal out the smaller
/// sectors, and the engines and precisions. With ROBIN_EVERY_SECTOR, each takes all the sectors.
TEST_P(ReferenceSuite, SpectraMatch) {
  const char* number = std::getenv("ROBIN_TURN");
  const int turn = number != nullptr ? std::stoi(number) : 0;
  const bool every = std::getenv("ROBIN_EVERY_SECTOR") != nullptr;
  const Index most_states = GetParam().ends_with("cpu") ? 20'000 : 100;
  const std::vector<Options> ways = in_both_precisions({{1, Engine::kLink}, {1, Engine::kSpin}});
  const std::vector<Json> lines = reference("spectra");
  for (int i = 0; i < std::ssize(lines); ++i) {
    if (every || (i % 8 == turn && lines[i]["dimension"] <= most_states))
      expect_reference_spectrum(lines[i], backend(), ways[(i / 8 + turn) % 4]);
  }
}

}  // namespace
}  // namespace robin::test
