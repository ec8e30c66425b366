// What a solver may ask of the hardware: a few fused operations on vectors that the back end owns.
// Every sum is taken in an order that depends on the sizes alone.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "kernels/plan/plan.hpp"
#include "kernels/product_sums.hpp"
#include "kernels/random.hpp"
#include "kernels/ranks/division.hpp"

namespace robin {

/// A view of the back end's memory, which the host must not read.
template <class Scalar>
struct VectorOf {
  Scalar* data = nullptr;
  Index size = 0;
};

/// A view of equally spaced vectors.
template <class Scalar>
struct VectorSetOf {
  Scalar* data = nullptr;
  Index size = 0;
  Index stride = 0;
  int count = 0;

  ROBIN_HD VectorOf<Scalar> operator[](int i) const { return {data + i * stride, size}; }
  ROBIN_HD VectorSetOf slice(int first, int length) const {
    return {data + first * stride, size, stride, length};
  }
  ROBIN_HD VectorSetOf first(int length) const { return slice(0, length); }
  ROBIN_HD VectorSetOf last(int length) const { return slice(count - length, length); }
  ROBIN_HD VectorSetOf after(int skipped) const { return slice(skipped, count - skipped); }
};

/// What solvers hold. It is only an address to them, so a back end may keep floats there.
using Vector = VectorOf<double>;
using VectorSet = VectorSetOf<double>;

ROBIN_HD inline VectorSet as_set(Vector v) { return {v.data, v.size, v.size, 1}; }

/// The same memory, as the back end that owns it sees it.
template <class Scalar>
Scalar* elements_of(Vector v) {
  return reinterpret_cast<Scalar*>(v.data);
}
template <class Scalar>
VectorSetOf<Scalar> elements_of(VectorSet basis) {
  constexpr Index kPerDouble = 8 / sizeof(Scalar);
  return {reinterpret_cast<Scalar*>(basis.data), basis.size, basis.stride * kPerDouble,
          basis.count};
}

template <class Scalar>
using OtherScalar = std::conditional_t<std::is_same_v<Scalar, double>, float, double>;

/// The doubles from one vector of `size` scalars to the next. Vectors are padded with zeros, so
/// that SIMD code may read past the end, and spaced by an odd number of 256 or 512 bytes, so that
/// they start in different cache sets. Two of floats take the place of one of doubles.
template <class Scalar>
constexpr Index stride_for(Index size) {
  return (divide_up<Index>(size + 16, 64) | 1) * 8 * Index{sizeof(Scalar)};
}

/// As many vectors of `size` scalars as fit in the memory of others.
template <class Scalar>
VectorSet vectors_within(VectorSet memory, Index size) {
  const Index stride = stride_for<Scalar>(size);
  return {memory.data, size, stride, static_cast<int>(memory.stride * memory.count / stride)};
}

/// Owns vectors, which start as zeros.
struct Storage {
  std::shared_ptr<void> owner;
  VectorSet vectors;
};

/// The fused step y ← a·Ax + b·x + c·z. z may be y, and is not read if c = 0; x may not be y.
struct Step {
  double a = 1;
  double b = 0;
  double c = 0;
};

/// What a Krylov method knows that can spare Gram–Schmidt a pass over the basis.
struct KrylovHints {
  /// If w lies mostly along so many of the last vectors, those are removed first. One pass over
  /// them all is then usually enough.
  int near = 0;
  /// If not null: the products v_i·v_k, i < k, that rounding has left, at [k · stride + i]. The
  /// first removal allows for them, so a second is rarely needed. Those of w are written to the
  /// next column.
  double* overlaps = nullptr;
  Index stride = 0;
};

struct ThreeTerm {
  double overlap = 0;  // x·y / x·x, before x was removed from y
  double norm = 0;     // of y, afterwards
};

class Operator {
 public:
  virtual ~Operator() = default;
  virtual void step(Step step, Vector x, Vector z, Vector y) = 0;

  void apply(Vector x, Vector y) { step({}, x, y, y); }
};

/// A BlockedPlan on a back end.
class BlockedOperator : public Operator {
 public:
  /// A step with z = y. Returns x·y.
  virtual double step_and_dot(Step step, Vector x, Vector y) = 0;
  /// The Lanczos recurrence: such a step, after which y is made orthogonal to x.
  virtual ThreeTerm three_term(Step step, Vector x, double x_norm, Vector y) = 0;
};

/// What another process needs to reach memory that the host cannot read.
class DeviceMemory {
 public:
  virtual ~DeviceMemory() = default;

  /// The same in every process that uses this device, by whatever number.
  virtual std::string identity() const = 0;
  /// Page-locked memory on the host.
  virtual std::shared_ptr<std::byte> allocate_pinned(Index bytes) const = 0;
  /// Both copies come after all earlier work, and are over when they return.
  virtual void copy_to_host(const std::byte* device, std::span<std::byte> host) const = 0;
  virtual void copy_to_device(std::span<const std::byte> host, std::byte* device) const = 0;
};

/// The choices in a GPU's launch of the step that only hardware can settle.
struct TileShape {
  int threads = 0;  // in a block; 0 for the number that leaves the fewest idle
  int items = 620;  // at most in a tile, where an item is one column of a group of rows
  /// At most for a tile. This much lets two tiles share a multiprocessor on the smallest GPU, and
  /// six or more on the largest.
  int shared_bytes = 24 << 10;
  /// In floats: four terms in a pass, with their mapped columns and z fetched early. That waits for
  /// memory less often, but takes more registers.
  bool is_eager = false;
};

/// One plan in both precisions.
struct OperatorPair {
  std::unique_ptr<BlockedOperator> doubles;
  std::unique_ptr<BlockedOperator> floats;  // may be null
};

/// What a forecast may ask of the hardware, which need not be at hand.
class Capacity {
 public:
  virtual ~Capacity() = default;

  /// "cpu" or "cuda".
  virtual std::string name() const = 0;
  virtual std::string hardware() const = 0;
  /// The bytes that could be allocated now, in each process.
  virtual Index free_memory() const = 0;
  /// Plans run best with rows of at most this many columns.
  virtual int best_row_length() const = 0;
  /// What a plan on so many nodes keeps for each of its rows, in both precisions together.
  virtual double bytes_for_each_row(int /*nodes*/) const { return 0; }
  virtual Division division() const { return {}; }
  /// How many of the host's threads may work for it, as in making its plans.
  virtual int threads() const { return 1; }
};

class Backend : public Capacity {
 public:
  /// Null if vectors are in the host's memory.
  virtual const DeviceMemory* device_memory() const { return nullptr; }

  /// The same hardware, with vectors and arithmetic in single precision. The numbers that pass
  /// through this interface stay doubles. Each vector belongs to the back end that allocated it.
  virtual std::unique_ptr<Backend> in_floats() const = 0;

  /// The same hardware with other launches, for a benchmark to try. Null if it has no such choice.
  virtual std::unique_ptr<Backend> with_shape(TileShape /*shape*/) const { return nullptr; }

  virtual Storage allocate(Index size, int count) = 0;
  /// The memory of vectors of either precision, as all the vectors of `size` that fit in it. Only
  /// their padding is written, so the old vectors must be reused in turn before they serve again.
  virtual VectorSet reuse(VectorSet memory, Index size) = 0;
  /// The operator must not outlive the back end.
  virtual std::unique_ptr<BlockedOperator> load(BlockedPlan plan) = 0;
  /// On this back end, which is in doubles, and on its `in_floats` unless that is null. The two
  /// operators may share their tables.
  virtual OperatorPair load_both(BlockedPlan plan, Backend* floats) {
    auto in_floats = floats != nullptr ? floats->load(plan) : nullptr;
    return {load(std::move(plan)), std::move(in_floats)};
  }

  /// The copies cover host.size() elements, starting at element `first` of the vector.
  virtual void upload(std::span<const double> host, Vector v, Index first) = 0;
  virtual void download(Vector v, Index first, std::span<double> host) = 0;
  /// Several parts of a vector, one after the other. A back end may move them all at once.
  virtual void gather(Vector v, std::span<const Span> parts, std::span<double> host) {
    for (const Span part : parts) {
      download(v, part.first, host.first(part.size));
      host = host.subspan(part.size);
    }
  }
  virtual void fill(Vector v, Noise noise) = 0;
  /// y ← a·x + b·y, where x has the other precision. y is not read if b = 0.
  virtual void convert(double a, Vector x, double b, Vector y) = 0;
  /// Returns once all work has finished.
  virtual void wait() = 0;

  /// v_i·w for each vector of the basis, then w·w.
  virtual std::vector<double> dots(VectorSet basis, Vector w) = 0;
  /// All the `ProductSums`.
  virtual std::vector<double> sum_products(BlockShape block, std::span<const int> sets, Vector x,
                                           Vector y) = 0;
  /// y ← scale·y + Σ c_i v_i.
  virtual void combine(VectorSet basis, std::span<const double> c, double scale, Vector y) = 0;
  /// w ← w + Σ c_i v_i over the last vectors of the basis, one for each c, and then `dots` with all
  /// of them. A back end may do both in one pass.
  virtual std::vector<double> add_and_dot(VectorSet basis, std::span<const double> c, Vector w) {
    combine(basis.last(static_cast<int>(c.size())), c, 1, w);
    return dots(basis, w);
  }
  /// Gram–Schmidt against an orthonormal basis, twice if need be. Returns the coefficients removed
  /// and then the norm of the rest, which is left in w, normalised unless it is zero.
  virtual std::vector<double> orthonormalize_with(KrylovHints hints, VectorSet basis, Vector w) = 0;
  std::vector<double> orthonormalize(VectorSet basis, Vector w) {
    return orthonormalize_with({}, basis, w);
  }
  /// Replaces the first `columns` vectors by those of V·Q. Q has basis.count rows and is stored
  /// column by column.
  virtual void rotate(VectorSet basis, std::span<const double> q, int columns) = 0;
};

}  // namespace robin
