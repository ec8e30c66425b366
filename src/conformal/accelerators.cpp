#include "conformal/accelerators.hpp"

#include <algorithm>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cmath>
#include <limits>

namespace robin {
namespace {

using Wide = boost::multiprecision::cpp_bin_float_50;
using WideTable = std::vector<std::vector<Wide>>;

/// A combination of samples, and what the same combination makes of each power.
struct Combination {
  std::vector<Real> weights;  // only for the noise, which needs few digits
  Wide value;
  std::vector<Wide> powers;

  Estimate estimate(std::span<const Sample> samples) const {
    Real variance = 0;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      variance += std::pow(weights[i] * samples[i].noise, 2);
    }
    return {static_cast<Real>(value), static_cast<double>(std::sqrt(variance))};
  }
};

/// N^−e · log^k N for each exponent e that has come k times before.
std::vector<Wide> powers_of(int nodes, std::span<const Real> exponents) {
  // A relative error in the logarithm acts as the same tiny shift of N in every power.
  const Wide logarithm = std::log(static_cast<Real>(nodes));
  std::vector<Wide> powers;
  for (std::size_t k = 0; k < exponents.size(); ++k) {
    const bool repeated = k > 0 && exponents[k] - exponents[k - 1] < 1e-9L;
    powers.push_back(repeated ? powers.back() * logarithm : exp(-logarithm * exponents[k]));
  }
  return powers;
}

/// Each column ends where two entries coincide, since the next would divide by zero.
WideTable vbs_columns(std::vector<Wide> values) {
  WideTable columns{std::move(values)};
  for (std::size_t order = 0; columns.back().size() >= 3; ++order) {
    const std::vector<Wide>& last = columns.back();
    std::vector<Wide> next;
    for (std::size_t i = 1; i + 1 < last.size(); ++i) {
      Wide inverse = 1 / (last[i + 1] - last[i]) + 1 / (last[i - 1] - last[i]);
      if (order % 2 == 1) inverse += 1 / (columns[order - 1][i + 1] - last[i]);
      if (!isfinite(inverse) || inverse == 0) break;
      next.push_back(last[i] + 1 / inverse);
    }
    if (next.empty()) break;
    columns.push_back(std::move(next));
  }
  return columns;
}

}  // namespace

// Brezinski's E-algorithm: each order eliminates one power between neighbouring combinations.
Tableau fit_powers(std::span<const Sample> samples, std::span<const Real> exponents) {
  std::vector<Combination> column;
  for (std::size_t i = samples.size(); i-- > 0;) {
    column.push_back({std::vector<Real>(samples.size()), samples[i].value,
                      powers_of(samples[i].nodes, exponents)});
    column.back().weights[i] = 1;
  }
  Tableau tableau;
  for (std::size_t order = 0; !column.empty(); ++order, column.pop_back()) {
    tableau.emplace_back();
    for (const Combination& entry : column) tableau.back().push_back(entry.estimate(samples));
    if (order == exponents.size()) break;
    for (std::size_t i = 0; i + 1 < column.size(); ++i) {
      Combination& own = column[i];
      const Combination& next = column[i + 1];
      const Wide share = own.powers[order] / (own.powers[order] - next.powers[order]);
      own.value += share * (next.value - own.value);
      for (std::size_t k = order + 1; k < exponents.size(); ++k) {
        own.powers[k] += share * (next.powers[k] - own.powers[k]);
      }
      const auto rough_share = static_cast<Real>(share);
      for (std::size_t k = 0; k < samples.size(); ++k) {
        own.weights[k] += rough_share * (next.weights[k] - own.weights[k]);
      }
    }
  }
  return tableau;
}

// The transformation is not linear, so the noise is found by moving each sample in turn.
Tableau vanden_broeck_schwartz(std::span<const Sample> samples) {
  std::vector<Wide> values;
  for (std::size_t i = samples.size(); i-- > 0;) values.emplace_back(samples[i].value);
  const WideTable columns = vbs_columns(values);
  Tableau tableau;
  for (const auto& column : columns) {
    tableau.emplace_back();
    for (const Wide& entry : column) tableau.back().push_back({static_cast<Real>(entry), 0});
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::vector<Wide> moved_values = values;
    moved_values[i] += samples[samples.size() - 1 - i].noise;
    const WideTable moved = vbs_columns(std::move(moved_values));
    for (std::size_t order = 0; order < columns.size(); ++order) {
      for (std::size_t shift = 0; shift < columns[order].size(); ++shift) {
        const bool exists = order < moved.size() && shift < moved[order].size();
        double& noise = tableau[order][shift].noise;
        noise = exists
                    ? std::hypot(noise,
                                 static_cast<double>(moved[order][shift] - columns[order][shift]))
                    : std::numeric_limits<double>::infinity();
      }
    }
  }
  return tableau;
}

}  // namespace robin
