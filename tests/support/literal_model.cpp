#include "tests/support/literal_model.hpp"

#include <algorithm>
#include <cmath>

#include "engine/selftest.hpp"

namespace robin::test {
namespace {

int other_end(const std::string& state, int node) {
  const int direction = state[node] == '(' ? 1 : -1;
  for (int depth = 0;; node += direction) {
    depth += state[node] == '(' ? 1 : (state[node] == ')' ? -1 : 0);
    if (depth == 0) return node;
  }
}

bool is_arc(char node) { return node == '(' || node == ')'; }

}  // namespace

LiteralModel::LiteralModel(int nodes, int seam_width, int defects, double lambda, double xi,
                           double alpha)
    : nodes_(nodes),
      width_(seam_width),
      defects_(defects),
      lambda_(lambda),
      xi_(xi),
      alpha_(alpha) {
  State prefix;
  enumerate(prefix, 0, defects, false);
  std::ranges::sort(states_, {}, [&](const State& state) { return word_of(state); });
  for (int i = 0; i < dimension(); ++i) numbers_[states_[i]] = i;
}

// Nothing crosses, no arc lies within the seam, and no boundary link starts there.
void LiteralModel::enumerate(State& prefix, int open, int defects_left, bool after_boundary_link) {
  const int left = nodes_ + width_ - static_cast<int>(prefix.size());
  if (open + defects_left > left) return;
  if (left == 0) return states_.push_back(prefix);
  const bool in_bulk = left > width_;
  const auto go_on = [&](char node, int now_open, int now_defects) {
    prefix.push_back(node);
    enumerate(prefix, now_open, now_defects, after_boundary_link || node == 'b');
    prefix.pop_back();
  };
  if (in_bulk) go_on('(', open + 1, defects_left);
  if (open > 0) go_on(')', open - 1, defects_left);
  if (open == 0 && defects_left > 0 && !after_boundary_link) go_on('|', 0, defects_left - 1);
  if (open == 0 && in_bulk) go_on('b', 0, defects_left);
}

LiteralModel::Term LiteralModel::apply_e(int j, Term term) const {
  State& state = term.state;
  const int left = j - 1;
  const int right = j;
  if (state[left] == '(' && state[right] == ')') {
    term.weight *= 2 * std::cos(lambda_);
  } else if (is_arc(state[left]) && is_arc(state[right])) {
    const auto [first, second] = std::minmax({other_end(state, left), other_end(state, right)});
    state[first] = '(';
    state[second] = ')';
  } else if (is_arc(state[left]) || is_arc(state[right])) {
    const bool arc_on_left = is_arc(state[left]);
    state[other_end(state, arc_on_left ? left : right)] = state[arc_on_left ? right : left];
  } else if (state[left] == 'b' && state[right] == 'b') {
    term.weight *=
        fugacity(std::count(state.begin() + right + 1, state.end(), 'b') % 2 == 0 ? 0 : -1);
  } else {
    term.weight = 0;  // a defect may not be closed
  }
  state[left] = '(';
  state[right] = ')';
  return term;
}

LiteralModel::Term LiteralModel::apply_f(Term term) const {
  char& last = term.state.back();
  if (last == ')') {
    term.state[other_end(term.state, nodes_ + width_ - 1)] = 'b';
  } else {
    term.weight *= last == 'b' ? fugacity(-1) : 0;
  }
  last = 'b';
  return term;
}

/// A diagram that is no link state is projected away.
void LiteralModel::add(Matrix& matrix, int column, const Term& term) const {
  const auto image = numbers_.find(term.state);
  if (image != numbers_.end()) matrix(image->second, column) += term.weight;
}

Matrix LiteralModel::e(int j) const {
  Matrix matrix(dimension(), dimension());
  for (int i = 0; i < dimension(); ++i) add(matrix, i, apply_e(j, {states_[i], 1}));
  return matrix;
}

// F = Σ_k φ_k e_N ⋯ e_{N+k}, where e_{N+w} is the boundary generator f.
Matrix LiteralModel::robin() const {
  Matrix matrix(dimension(), dimension());
  for (int i = 0; i < dimension(); ++i) {
    for (int k = 0; k <= width_; ++k) {
      Term term{states_[i], (k % 2 == 0 ? 1 : -1) * (k < width_ ? fugacity(k - width_) : 1)};
      for (int n = k; n >= 0; --n) term = n == width_ ? apply_f(term) : apply_e(nodes_ + n, term);
      add(matrix, i, term);
    }
  }
  return matrix;
}

Matrix LiteralModel::hamiltonian() const {
  Matrix sum = (1 / gamma(0)) * robin();
  for (int j = 1; j < nodes_; ++j) sum = sum + e(j);
  return -1 * sum;
}

double LiteralModel::s(double x) const { return std::sin(x) / std::sin(lambda_); }
double LiteralModel::fugacity(int k) const {
  return 2 * std::sin(lambda_ / 2) * s(alpha_ + k * lambda_);
}

double LiteralModel::gamma(double u) const {
  return 2 * std::sin(lambda_ / 2) * s(xi_ + (width_ + 1) * lambda_ - u) * s(xi_ + alpha_ + u);
}

std::string LiteralModel::notation_of(const State& state) const {
  std::string text = state.substr(0, nodes_);
  for (int node = 0; node < nodes_; ++node) {
    if (text[node] == '(' && other_end(state, node) >= nodes_) text[node] = 's';
  }
  return text;
}

Word LiteralModel::word_of(const State& state) const {
  const std::string text = notation_of(state);
  const int m = (nodes_ + width_ + defects_) % 2 == 0 ? width_ - defects_ : width_ + defects_ + 1;
  auto lines_to_set = (nodes_ - std::ranges::count_if(text, is_arc) + m) / 2;
  Word word = 0;
  for (int node = nodes_ - 1; node >= 0; --node) {
    if (is_arc(text[node]) ? text[node] == '(' : lines_to_set-- > 0) word |= Word{1} << node;
  }
  return word;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix product(a.rows, b.columns);
  for (int j = 0; j < b.columns; ++j) {
    for (int k = 0; k < b.rows; ++k) {
      for (int i = 0; i < a.rows && b(k, j) != 0; ++i) product(i, j) += a(i, k) * b(k, j);
    }
  }
  return product;
}

Matrix operator*(double factor, Matrix a) {
  for (double& entry : a.data) entry *= factor;
  return a;
}

Matrix operator+(Matrix a, const Matrix& b) {
  std::ranges::transform(a.data, b.data, a.data.begin(), std::plus{});
  return a;
}

Matrix identity(int size) {
  Matrix matrix(size, size);
  for (int i = 0; i < size; ++i) matrix(i, i) = 1;
  return matrix;
}

double distance(const Matrix& a, const Matrix& b) { return largest_difference(a.data, b.data); }

}  // namespace robin::test
