#include "tests/support/literal_model.hpp"

#include <algorithm>
#include <cmath>

#include "checks/selftest.hpp"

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

/// Where a cap on nodes j and j + 1 meets an arc: joins up the far ends, and returns the weight.
double follow_arcs(std::string& state, int j, double loop) {
  const int left = j - 1;
  const int right = j;
  if (state[left] == '(' && state[right] == ')') return loop;
  if (is_arc(state[left]) && is_arc(state[right])) {
    const auto [first, second] = std::minmax({other_end(state, left), other_end(state, right)});
    state[first] = '(';
    state[second] = ')';
  } else {
    const bool arc_on_left = is_arc(state[left]);
    state[other_end(state, arc_on_left ? left : right)] = state[arc_on_left ? right : left];
  }
  return 1;
}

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

LiteralModel LiteralModel::without_links(int nodes, int seam_width, int defects, double lambda,
                                         double xi) {
  LiteralModel model(nodes, seam_width, defects, lambda, xi, 0);
  std::erase_if(model.states_, [](const State& state) { return state.find('b') != State::npos; });
  model.numbers_.clear();
  for (int i = 0; i < model.dimension(); ++i) model.numbers_[model.states_[i]] = i;
  return model;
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
  if (is_arc(state[left]) || is_arc(state[right])) {
    term.weight *= follow_arcs(state, j, 2 * std::cos(lambda_));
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

Matrix LiteralModel::fused_hamiltonian() const {
  Matrix sum(dimension(), dimension());
  for (int j = 1; j < nodes_; ++j) sum = sum + e(j);
  return -1 * sum;
}

Matrix LiteralModel::hamiltonian() const { return fused_hamiltonian() + (-1 / gamma(0)) * robin(); }

Matrix LiteralModel::kac_hamiltonian() const {
  Matrix sum = fused_hamiltonian();
  const double field = 1 / (s(xi_) * s(xi_ + (width_ + 1) * lambda_));
  for (int i = 0; i < dimension(); ++i) {
    for (int k = 0; k < width_; ++k) {
      Term term{states_[i], (k % 2 == 0 ? field : -field) * s((width_ - k) * lambda_)};
      for (int n = k; n >= 0; --n) term = apply_e(nodes_ + n, term);
      add(sum, i, term);
    }
  }
  return sum;
}

Matrix LiteralModel::virasoro(int n, double bulk_energy) const {
  const double velocity = M_PI * std::sin(lambda_) / lambda_;
  Matrix sum(dimension(), dimension());
  for (int j = 1; j < nodes_; ++j) {
    const double phase = n * j * M_PI / nodes_;
    sum = sum + (-std::cos(phase) / velocity) * (e(j) + bulk_energy * identity(dimension()));
    if (j + 1 < nodes_)
      sum = sum +
            (std::sin(phase) / (velocity * velocity)) * (e(j) * e(j + 1) + -1 * (e(j + 1) * e(j)));
  }
  return (nodes_ / M_PI) * sum;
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

LiteralTwoEdges::LiteralTwoEdges(int nodes, double lambda, Edge left, Edge right, double beta12,
                                 int defects, int left_parity)
    : nodes_(nodes),
      lambda_(lambda),
      left_(left),
      right_(right),
      beta12_(beta12),
      defects_(defects) {
  enumerate("", 0);
  std::erase_if(states_, [&](const std::string& state) {
    return std::ranges::count(state, '|') != defects ||
           (defects > 0 && std::ranges::count(state, 'l') % 2 != left_parity);
  });
  std::ranges::sort(states_, {}, [&](const std::string& state) { return bits_of(state); });
}

void LiteralTwoEdges::enumerate(const std::string& prefix, int open) {
  if (open > nodes_ - std::ssize(prefix)) return;
  if (std::ssize(prefix) == nodes_) return states_.push_back(prefix);
  enumerate(prefix + '(', open + 1);
  if (open > 0) return enumerate(prefix + ')', open - 1);
  enumerate(prefix + 'b', 0);
  if (prefix.find('b') == std::string::npos) enumerate(prefix + '|', 0);
  if (prefix.find_first_of("b|") == std::string::npos) enumerate(prefix + 'l', 0);
}

/// From the last node to the first. With defects, half of the right links are ones.
std::string LiteralTwoEdges::bits_of(std::string state) const {
  auto ones = std::ranges::count(state, 'b') / (defects_ > 0 ? 2 : 1);
  std::ranges::reverse(state);
  for (char& node : state) node = node == '(' || (node == 'b' && ones-- > 0) ? '1' : '0';
  return state;
}

double LiteralTwoEdges::fugacity(int j, int which) const {
  const double alpha = (j == 0 ? left_ : right_).alpha;
  return 2 * std::sin(lambda_ / 2) * std::sin(alpha - (which - 1) * lambda_) / std::sin(lambda_);
}

double LiteralTwoEdges::apply_e(int j, std::string& state) const {
  const std::string pair = state.substr(j - 1, 2);
  const auto lefts = std::ranges::count(state.substr(0, j - 1), 'l');
  const auto rights = std::ranges::count(state.substr(j + 1), 'b');
  double weight = lefts % 2 == 0 ? beta12_ : 1;
  if (pair == "ll") {
    weight = fugacity(0, lefts % 2 == 0 ? 1 : 2);
  } else if (pair == "bb") {
    weight = fugacity(nodes_, rights % 2 == 0 ? 1 : 2);
  } else if (!is_arc(pair[0]) && !is_arc(pair[1]) && pair != "lb") {
    weight = 0;  // a defect may not end
  } else if (pair != "lb") {
    weight = follow_arcs(state, j, 2 * std::cos(lambda_));
  }
  state.replace(j - 1, 2, "()");
  return weight;
}

double LiteralTwoEdges::apply_f(int j, std::string& state) const {
  const int node = j == 0 ? 0 : nodes_ - 1;
  const char link = j == 0 ? 'l' : 'b';
  double weight = 1;
  if (is_arc(state[node])) {
    state[other_end(state, node)] = link;
  } else if (state[node] == link) {
    weight = fugacity(j, 2);
  } else if (state[node] == '|') {
    weight = 0;
  } else if (std::ranges::count(state, 'l') % 2 == 1) {
    weight = beta12_;
  }
  state[node] = link;
  return weight;
}

Matrix LiteralTwoEdges::generator(int j) const {
  Matrix matrix(dimension(), dimension());
  for (int i = 0; i < dimension(); ++i) {
    std::string image = states_[i];
    const double weight = j == 0 || j == nodes_ ? apply_f(j, image) : apply_e(j, image);
    if (weight == 0) continue;
    matrix(static_cast<int>(std::ranges::find(states_, image) - states_.begin()), i) = weight;
  }
  return matrix;
}

Matrix LiteralTwoEdges::hamiltonian() const {
  const auto field = [&](Edge edge) {
    return std::pow(std::sin(lambda_), 2) /
           (2 * std::sin(lambda_ / 2) * std::sin(edge.xi + lambda_) *
            std::sin(edge.xi + edge.alpha));
  };
  Matrix sum = field(left_) * generator(0) + field(right_) * generator(nodes_);
  for (int j = 1; j < nodes_; ++j) sum = sum + generator(j);
  return -1 * sum;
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

Matrix flipped(Matrix square) {
  for (int j = 0; j < square.rows; ++j) {
    for (int i = 0; i < j; ++i) std::swap(square(i, j), square(j, i));
  }
  return square;
}

double distance(const Matrix& a, const Matrix& b) { return largest_difference(a.data, b.data); }

}  // namespace robin::test
