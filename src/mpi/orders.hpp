// What the leader tells all ranks to do, itself included. An order travels as its bytes, so its
// vectors are the leader's addresses with their whole sizes, and only the leader may follow its
// other pointers.
#pragma once

#include <variant>

#include "kernels/backend.hpp"

namespace robin::mpi {

struct Open {
  bool gpu;
  int device;  // of the first rank on each node
  int threads;
  bool direct = false;  // MPI is handed a GPU's memory itself, and not a copy on the host
};
struct Close {
  int backend;
};
struct FreeMemory {};
struct Allocate {
  Index size;
  int count;
};
struct Release {
  double* address;
};
struct Pad {
  VectorSet vectors;
};
struct Load {
  int op;
  BlockedPlan* plan;
};
struct Unload {
  int op;
};
struct Apply {
  int op;
  Step step;
  Vector x, z, y;
};
struct ApplyAndDot {
  int op;
  Step step;
  Vector x, y;
};
struct Upload {
  std::span<const double> host;
  Vector v;
  Index first;
};
struct Gather {
  Vector v;
  std::span<const Span> parts;
  std::span<double> host;
};
struct Fill {
  Vector v;
  Noise noise;
};
struct Convert {
  double a;
  Vector x;
  double b;
  Vector y;
};
struct Wait {};
struct Dots {
  VectorSet basis;
  Vector w;
};
struct SumProducts {
  BlockShape block;
  std::span<const int> sets;
  Vector x, y;
};
struct Combine {
  VectorSet basis;
  std::span<const double> c;
  double scale;
  Vector y;
};
struct AddAndDot {
  VectorSet basis;
  std::span<const double> c;
  Vector w;
};
struct Rotate {
  VectorSet basis;
  std::span<const double> q;
  int columns;
};
struct Dismiss {};

/// Which of the open back ends an order is for.
struct Target {
  int backend = 0;
  bool floats = false;
};

struct Order {
  Target target;
  std::variant<Dismiss, Open, Close, FreeMemory, Allocate, Release, Pad, Load, Unload, Apply,
               ApplyAndDot, Upload, Gather, Fill, Convert, Wait, Dots, SumProducts, Combine,
               AddAndDot, Rotate>
      task;
};

}  // namespace robin::mpi
