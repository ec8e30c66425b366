#include "solver/francis.hpp"

#include <array>
#include <cfloat>
#include <cmath>

#include "kernels/cpu/reflections.hpp"

namespace robin {
namespace {

using cpu::Reflection;

/// So many sweeps without an eigenvalue are a stall.
constexpr int kSweepsToOtherShifts = 10;

/// Takes (x, y, z) to a multiple of the first unit vector.
Reflection reflection_of(std::array<double, 3> v) {
  if (v[1] == 0 && v[2] == 0) return {};
  const double length = std::copysign(std::hypot(v[0], v[1], v[2]), v[0]);
  return {1 + v[0] / length, v[1] / (v[0] + length), v[2] / (v[0] + length)};
}

class FrancisIteration {
 public:
  FrancisIteration(Matrix& t, Matrix& q) : t_(t), q_(q), size_(t.rows) {
    for (const double entry : t.data) largest_ = std::max(largest_, std::abs(entry));
  }

  bool run() {
    constexpr int kMostSweeps = 100;  // for one eigenvalue; two are usual
    for (int last = size_ - 1, sweeps = 0; last > 0;) {
      const int first = start_of_block(last, sweeps);
      if (last - first >= 2) {
        if (++sweeps > kMostSweeps) return false;
        sweep(first, last, first_column(first, last, sweeps));
        continue;
      }
      if (first < last) part_real_pair(first);
      last = first - 1;
      sweeps = 0;
    }
    return true;
  }

 private:
  /// Of the unreduced block that ends at `last`. An entry ends a block if it is only the rounding
  /// of its neighbours; or, once the `sweeps` have stalled, that of the whole matrix.
  int start_of_block(int last, int sweeps) {
    const double least = sweeps > kSweepsToOtherShifts ? largest_ : DBL_EPSILON * largest_;
    const auto is_rounding = [&](int i) {
      return std::abs(t_(i, i - 1)) <=
             DBL_EPSILON * std::max(least, std::abs(t_(i - 1, i - 1)) + std::abs(t_(i, i)));
    };
    int first = last;
    while (first > 0 && !is_rounding(first)) --first;
    if (first > 0) t_(first, first - 1) = 0;
    return first;
  }

  /// Of (T − s₁)(T − s₂), for the eigenvalues s of the block's last corner. Other shifts now and
  /// then end any cycle of those.
  std::array<double, 3> first_column(int first, int last, int sweeps) const {
    double a = t_(last - 1, last - 1);
    double d = t_(last, last);
    double bc = t_(last, last - 1) * t_(last - 1, last);
    if (sweeps % kSweepsToOtherShifts == 0) {
      const double coupling = std::abs(t_(last, last - 1)) + std::abs(t_(last - 1, last - 2));
      a = d += 0.75 * coupling;
      bc = -0.4375 * coupling * coupling;
    }
    const double top = t_(first, first);
    const double below = t_(first + 1, first);
    return {((top - a) * (top - d) - bc) / below + t_(first, first + 1),
            (top - a) + (t_(first + 1, first + 1) - d), t_(first + 2, first + 1)};
  }

  /// Chases a bulge down the block. The columns ahead of it get their reflections a batch at a
  /// time, which then runs down each of them.
  void sweep(int first, int last, std::array<double, 3> bulge) {
    constexpr int kBatch = 32;
    std::array<Reflection, kBatch> batch;
    for (int start = first; start + 1 < last; start += kBatch) {
      const int count = std::min(kBatch, last - 1 - start);
      const int ahead = start + count + 2;
      for (int k = start; k < start + count; ++k) {
        if (k > first) bulge = {t_(k, k - 1), t_(k + 1, k - 1), t_(k + 2, k - 1)};
        const Reflection& reflection = batch[k - start] = reflection_of(bulge);
        const int from = std::max(first, k - 1);
        cpu::reflect_rows({&reflection, 1}, {&t_(k, from), size_, ahead - from});
        if (k > first) t_(k + 1, k - 1) = t_(k + 2, k - 1) = 0;
        cpu::reflect_columns({&reflection, 1},
                             {&t_(start, k), size_, std::min(k + 3, last) + 1 - start});
      }
      const auto reflections = std::span(batch).first(count);
      if (ahead < size_) cpu::reflect_rows(reflections, {&t_(start, ahead), size_, size_ - ahead});
      cpu::reflect_columns(reflections, {&t_(0, start), size_, start});
      cpu::reflect_columns(reflections, {&q_(0, start), q_.rows, q_.rows});
    }
    rotate_to_first(t_(last - 1, last - 2), t_(last, last - 2), last - 1, t_, q_);
    t_(last, last - 2) = 0;
  }

  /// Makes a 2×2 block triangular if its eigenvalues are real.
  void part_real_pair(int i) {
    const double half = (t_(i, i) - t_(i + 1, i + 1)) / 2;
    const double square = half * half + t_(i, i + 1) * t_(i + 1, i);
    if (square < 0) return;
    rotate_to_first(half + std::copysign(std::sqrt(square), half), t_(i + 1, i), i, t_, q_);
    t_(i + 1, i) = 0;
  }

  Matrix& t_;
  Matrix& q_;
  int size_;
  double largest_ = 0;
};

}  // namespace

void rotate_to_first(double x, double y, int i, Matrix& t, Matrix& q) {
  const double length = std::hypot(x, y);
  if (length == 0) return;
  const double cosine = x / length;
  const double sine = y / length;
  const auto turn = [=](double& one, double& other) {
    const double first = cosine * one + sine * other;
    other = cosine * other - sine * one;
    one = first;
  };
  for (int j = std::max(0, i - 1); j < t.columns; ++j) turn(t(i, j), t(i + 1, j));
  const auto turn_columns = [&](Matrix& a, int rows) {
    double* one = &a(0, i);
    double* other = &a(0, i + 1);
#pragma omp simd
    for (int k = 0; k < rows; ++k) turn(one[k], other[k]);
  };
  turn_columns(t, i + 2);
  turn_columns(q, q.rows);
}

bool reduce_hessenberg(Matrix& t, Matrix& q) { return FrancisIteration(t, q).run(); }

}  // namespace robin
