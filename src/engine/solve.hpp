// A sector and a size go in, levels come out, by whichever engine the options name.
#pragma once

#include "engine/engines.hpp"

namespace robin {

/// Throws InvalidInput for a number that is out of range.
void check_options(const Options& options);

/// What a solve would take at any angles. Where floats serve, `forecast` takes fewer vectors.
Demand demand_of(const Boundary& boundary, int nodes, const Options& options,
                 const Capacity& capacity);

/// Makes every check that can refuse the solve, and allocates nothing.
Forecast forecast(const Chain& chain, int nodes, const Options& options, const Capacity& capacity,
                  const SolveRequest& request = {});

Eigenvalues solve(const Chain& chain, int nodes, const Options& options, Backend& backend,
                  const SolveRequest& request = {});

/// A problem with what the options decide already filled in.
Problem problem_for(const Options& options, Backend& backend, Operator& op, VectorSet room);

/// The same options, with `label` before each line of their trace.
Options traced_as(const std::string& label, Options options);

/// Sets each level's `input_error`, which follows from the sector alone and is not stored.
void add_input_errors(const Chain& chain, int nodes, Eigenvalues& found);

/// The whole error of a level: the solver's, the angles', and that of rounding it to a double.
double stated_error(const Eigenvalue& level);

}  // namespace robin
