// A seeded set of eigenbases, which any back end can be held to.
#pragma once

#include "tests/support/eigenbasis_check.hpp"

namespace robin::test {

// Each set expects the relations, and also that it has met everything that is hard to get right:
// the dense and the iterative solver, ties in the real part, repeated levels and cells, and a last
// level that cuts a pair, a repeated level or a cell.

/// Sectors with one edge and two in turn, mostly at the rational angles where levels meet.
void check_seeded_eigenbases(const Machine* machine = nullptr);

/// A few small solves.
void check_hard_eigenbases(const Machine* machine = nullptr);

}  // namespace robin::test
