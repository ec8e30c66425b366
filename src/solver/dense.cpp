#include "solver/dense.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <Eigen/SVD>
#include <algorithm>
#include <cfloat>
#include <numeric>
#include <optional>

#include "kernels/random.hpp"
#include "solver/eigen_view.hpp"
#include "solver/francis.hpp"

namespace robin {
namespace {

/// From this order on, our own QR iteration is the quicker.
constexpr int kLargeOrder = 64;

int block_size(const Matrix& t, int i) { return i + 1 < t.rows && t(i + 1, i) != 0 ? 2 : 1; }

/// The eigenvalues of the diagonal block at i; twice the same for a 1×1 block.
std::array<Complex, 2> block_values(const Matrix& t, int i) {
  if (block_size(t, i) == 1) return {t(i, i), t(i, i)};
  const double mean = (t(i, i) + t(i + 1, i + 1)) / 2;
  const double half = t(i, i) - mean;
  const Complex root = std::sqrt(Complex(half * half + t(i, i + 1) * t(i + 1, i)));
  return {mean + root, mean - root};
}

/// Exchanges the block at i with the next. With T₁₁X − XT₂₂ = T₁₂, the columns of (−X; I) span
/// the second block's invariant subspace. Declines if the two are too close to tell apart.
bool swap_blocks(SchurForm& form, int i) {
  const int upper = block_size(form.t, i);
  const int lower = block_size(form.t, i + upper);
  const int both = upper + lower;
  Eigen::Map<Dense> t(form.t.data.data(), form.t.rows, form.t.rows);
  Eigen::Map<Dense> q(form.q.data.data(), form.q.rows, form.q.columns);
  if (both == 2) {
    rotate_to_first(t(i, i + 1), t(i + 1, i + 1) - t(i, i), i, form.t, form.q);
    t(i + 1, i) = 0;
    return true;
  }
  const int unknowns = upper * lower;
  Dense sylvester = Dense::Zero(unknowns, unknowns);
  Dense right(unknowns, 1);
  for (int c = 0; c < lower; ++c) {
    for (int r = 0; r < upper; ++r) {
      right(c * upper + r, 0) = t(i + r, i + upper + c);
      for (int k = 0; k < upper; ++k) sylvester(c * upper + r, c * upper + k) += t(i + r, i + k);
      for (int k = 0; k < lower; ++k) {
        sylvester(c * upper + r, k * upper + r) -= t(i + upper + k, i + upper + c);
      }
    }
  }
  const Dense x = Eigen::PartialPivLU<Dense>(sylvester).solve(right);
  if (!x.allFinite()) return false;
  Dense span = Dense::Zero(both, lower);
  for (int c = 0; c < lower; ++c) {
    for (int r = 0; r < upper; ++r) span(r, c) = -x(c * upper + r, 0);
    span(upper + c, c) = 1;
  }
  const Dense turn = Eigen::HouseholderQR<Dense>(span).householderQ();
  const Dense back = turn.transpose();
  const auto times = [](const Dense& a, const Dense& b) -> Dense { return a.lazyProduct(b); };
  const Dense pair = times(back, times(t.block(i, i, both, both), turn));
  if (pair.bottomLeftCorner(upper, lower).norm() > 4e-15 * pair.norm()) return false;
  t.block(i, i, both, t.cols() - i) = times(back, t.block(i, i, both, t.cols() - i));
  t.block(0, i, i + both, both) = times(t.block(0, i, i + both, both), turn);
  q.middleCols(i, both) = times(q.middleCols(i, both), turn);
  t.block(i + lower, i, upper, lower).setZero();
  return true;
}

void list_values(SchurForm& form) {
  form.values.clear();
  for (int i = 0; i < form.t.rows; i += block_size(form.t, i)) {
    const auto values = block_values(form.t, i);
    form.values.insert(form.values.end(), values.begin(), values.begin() + block_size(form.t, i));
  }
}

std::vector<int> sorted_positions(const Eigen::VectorXcd& values, Order order) {
  std::vector<int> positions(values.size());
  std::iota(positions.begin(), positions.end(), 0);
  std::ranges::stable_sort(positions, std::greater{},
                           [&](int i) { return priority(order, values[i]); });
  return positions;
}

void require_success(Eigen::ComputationInfo info) {
  if (info != Eigen::Success)
    throw Breakdown("seed", "a dense eigenproblem failed", "try another " + mention("seed"));
}

/// One of Eigen's solvers by the double-shift QR iteration, with its vectors in the basis of `a`.
/// On several Jordan cells that iteration can stall, but whether it does is a matter of rounding.
/// So it is then tried again in a basis that a random mirror has turned.
template <class Solver>
class QrIteration {
 public:
  QrIteration(const Matrix& a, bool with_vectors) : solver_(Dense(view(a)), with_vectors) {
    constexpr std::uint64_t kMostMirrors = 8;
    for (std::uint64_t seed = 1; solver_.info() != Eigen::Success && seed <= kMostMirrors; ++seed) {
      Eigen::VectorXd normal(a.rows);
      for (int i = 0; i < a.rows; ++i) normal[i] = Noise{seed}(i);
      mirror_ = Dense::Identity(a.rows, a.rows) -
                2 / normal.squaredNorm() * normal.lazyProduct(normal.transpose());
      solver_.compute(turned_back(turned_back(view(a).transpose()).transpose()), with_vectors);
    }
    require_success(solver_.info());
  }

  const Solver* operator->() const { return &solver_; }
  Dense turned_back(const Dense& vectors) const {
    return mirror_ ? Dense(mirror_->lazyProduct(vectors)) : vectors;
  }

 private:
  Solver solver_;
  std::optional<Dense> mirror_;
};

using GeneralSolver = QrIteration<Eigen::EigenSolver<Dense>>;
using SymmetricSolver = Eigen::SelfAdjointEigenSolver<Dense>;

SymmetricSolver solve_symmetric_part(const Matrix& a, int wanted) {
  SymmetricSolver solver(Dense((view(a) + view(a).transpose()) / 2), wanted);
  require_success(solver.info());
  return solver;
}

std::vector<EigenPair> symmetric_pairs(const Matrix& a, Order order) {
  const SymmetricSolver solver = solve_symmetric_part(a, Eigen::ComputeEigenvectors);
  std::vector<EigenPair> pairs;
  for (const int from : sorted_positions(solver.eigenvalues().cast<Complex>(), order)) {
    const auto vector = solver.eigenvectors().col(from);
    pairs.push_back({solver.eigenvalues()[from], {vector.begin(), vector.end()}});
  }
  return pairs;
}

/// Empty if the matrix is small, or if the iteration stalls.
std::optional<SchurForm> large_schur_form(const Matrix& a) {
  if (a.rows < kLargeOrder) return std::nullopt;
  // A matrix in its own Schur vectors is triangular but for rounding. Reflections that were made of
  // that rounding would mix all those vectors again.
  constexpr double kRoundingOfAnEntry = 16 * DBL_EPSILON;
  const double rounding = kRoundingOfAnEntry * view(a).cwiseAbs().maxCoeff();
  Dense cleared = view(a);
  for (int j = 0; j + 1 < a.rows; ++j) {
    auto below = cleared.col(j).tail(a.rows - j - 1);
    below = (below.array().abs() <= rounding).select(0, below);
  }
  const Eigen::HessenbergDecomposition<Dense> hessenberg(cleared);
  SchurForm form{plain(hessenberg.matrixQ()), plain(hessenberg.matrixH()), {}};
  if (!view(form.t).allFinite() || !reduce_hessenberg(form.t, form.q)) return std::nullopt;
  return form;
}

}  // namespace

double priority(Order order, Complex value) {
  if (order == Order::kFallingModulus) return std::abs(value);
  return order == Order::kDescending ? value.real() : -value.real();
}

Matrix product(const Matrix& a, const Matrix& b) { return plain(view(a).lazyProduct(view(b))); }

SchurForm real_schur(const Matrix& a) {
  std::optional<SchurForm> form = large_schur_form(a);
  if (!form) {
    const QrIteration<Eigen::RealSchur<Dense>> schur(a, true);
    form = {plain(schur.turned_back(schur->matrixU())), plain(schur->matrixT()), {}};
  }
  list_values(*form);
  return std::move(*form);
}

// Each place in turn gets the best of the blocks after it.
void sort_schur_form(SchurForm& form, Order order, int count) {
  const Matrix& t = form.t;
  const auto rank = [&](int i) { return priority(order, block_values(t, i)[0]); };
  for (int place = 0; place < count; place += block_size(t, place)) {
    int best = place;
    for (int i = place; i < t.rows; i += block_size(t, i)) best = rank(i) > rank(best) ? i : best;
    // A block that cannot be passed is as good as equal, and goes on in its stead.
    while (best > place) {
      best -= form.splits_pair(best - 1) ? 2 : 1;
      if (rank(best + block_size(t, best)) > rank(best)) swap_blocks(form, best);
    }
  }
  list_values(form);
}

SchurForm ordered_schur(const Matrix& a, Order order, bool symmetric) {
  if (!symmetric) {
    SchurForm form = real_schur(a);
    sort_schur_form(form, order, a.rows);
    return form;
  }
  SchurForm form{Matrix(a.rows, a.rows), Matrix(a.rows, a.rows), {}};
  for (int j = 0; const EigenPair& pair : symmetric_pairs(a, order)) {
    std::ranges::copy(pair.vector, &form.q(0, j));
    form.t(j, j) = pair.value.real();
    form.values.push_back(pair.value);
    ++j;
  }
  return form;
}

std::vector<Complex> eigenvalues(const Matrix& a, Order order, bool symmetric) {
  Eigen::VectorXcd unsorted;
  if (symmetric) {
    unsorted = solve_symmetric_part(a, Eigen::EigenvaluesOnly).eigenvalues().cast<Complex>();
  } else {
    unsorted = GeneralSolver(a, false)->eigenvalues();
  }
  std::vector<Complex> values;
  for (const int from : sorted_positions(unsorted, order)) values.push_back(unsorted[from]);
  return values;
}

std::vector<EigenPair> eigenpairs(const Matrix& a, Order order, bool symmetric) {
  if (symmetric) return symmetric_pairs(a, order);
  // Eigen's iteration has nothing left to do on a Schur form.
  const std::optional<SchurForm> schur = large_schur_form(a);
  const GeneralSolver solver(schur ? schur->t : a, true);
  // A complex pair has its real and imaginary parts in two columns, and so has its left vector.
  Dense right = solver.turned_back(solver->pseudoEigenvectors());
  if (schur) right = view(schur->q) * right;
  const Dense left =
      Eigen::PartialPivLU<Dense>(right).solve(Dense::Identity(a.rows, a.rows).eval());
  std::vector<EigenPair> pairs;
  for (const int from : sorted_positions(solver->eigenvalues(), order)) {
    const Complex value = solver->eigenvalues()[from];
    const int first = value.imag() < 0 ? from - 1 : from;
    const int count = value.imag() == 0 ? 1 : 2;
    Eigen::VectorXd vector = right.col(first);
    if (count == 2) {
      const Eigen::VectorXd other = right.col(first + 1);
      const double phase =
          std::atan2(2 * vector.dot(other), vector.squaredNorm() - other.squaredNorm()) / 2;
      const Eigen::VectorXd minor = std::cos(phase) * other - std::sin(phase) * vector;
      vector = std::cos(phase) * vector + std::sin(phase) * other;
      // Rounding can make a pair of a repeated level too, which has two eigenvectors.
      const bool is_plainly_complex = std::abs(value.imag()) > 1e-4 * (1 + std::abs(value));
      if (from != first && (is_plainly_complex || minor.norm() > 1e-2 * vector.norm()))
        vector = minor;
    }
    vector.normalize();
    // Eigen parts equal values by ε Σ|entries|, which spoils the later vectors of a cell.
    if (count == 1 && !pairs.empty() && value == pairs.back().value) {
      const Eigen::VectorXd before = Eigen::VectorXd::Map(pairs.back().vector.data(), a.rows);
      if (std::abs(vector.dot(before)) > 1 - 1e-12) vector = before;
    }
    const double condition =
        right.middleCols(first, count).norm() * left.middleRows(first, count).norm() / count;
    constexpr double kDefective = 1e16;  // also in place of the NaN of an exact cell
    pairs.push_back(
        {value, {vector.begin(), vector.end()}, condition < kDefective ? condition : kDefective});
  }
  return pairs;
}

// A complex matrix has the singular values of its real form, each once where that has it twice.
std::vector<double> singular_values(const Matrix& a, Complex shift) {
  const Eigen::Index size = a.rows;
  const Eigen::Index copies = shift.imag() == 0 ? 1 : 2;
  Dense shifted = Dense::Zero(copies * size, copies * size);
  for (Eigen::Index copy = 0; copy < copies; ++copy)
    shifted.block(copy * size, copy * size, size, size) = view(a);
  for (Eigen::Index i = 0; i < copies * size; ++i) {
    shifted(i, i) -= shift.real();
    if (copies == 2) shifted(i, (i + size) % (2 * size)) = i < size ? shift.imag() : -shift.imag();
  }
  const Eigen::JacobiSVD<Dense, Eigen::NoQRPreconditioner> svd(shifted);
  std::vector<double> values(size);
  for (Eigen::Index i = 0; i < size; ++i) values[i] = svd.singularValues()[copies * (size - 1 - i)];
  return values;
}

}  // namespace robin
