#include "kernels/svm_descent.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <vector>

#include "kernels/vector/table.h"
#include "runtime/job.h"

namespace fisher {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double onMargin = 1e-12;
constexpr double overRelaxation = 1.4;
constexpr double roundGain = 0.1;
constexpr double firmShare = 0.1;

// The sum of term(from) ... term(to - 1), in chains that do not wait for each other.
template <size_t Chains, class Term>
double sumOf(size_t from, size_t to, Term term) {
  std::array<double, Chains> sums{};
  for (; from + Chains <= to; from += Chains) {
    for (size_t k = 0; k < Chains; k++) sums[k] += term(from + k);
  }
  double total = 0;
  for (; from < to; from++) total += term(from);
  for (const double sum : sums) total += sum;
  return total;
}

template <class T>
struct DenseRows {
  DenseData x;
  const VectorKernels* kernels = &vectorKernels();

  [[nodiscard]] const T* row(size_t i) const { return static_cast<const T*>(x.row(i).data); }
  [[nodiscard]] size_t length(size_t /*i*/) const { return x.cols; }
  void prefetch(size_t i) const { __builtin_prefetch(row(i)); }
  double dot(size_t i, const double* w) const {
    return sumOf<8>(0, x.cols, [values = row(i), w](size_t j) { return values[j] * w[j]; });
  }
  void add(size_t i, double factor, double* w) const {
    kernels->addScaled(factor, x.row(i), x.cols, w);
  }
  double square(size_t i, double* /*zeros*/) const {
    return sumOf<8>(0, x.cols, [values = row(i)](size_t j) {
      return static_cast<double>(values[j]) * values[j];
    });
  }
};

// The rows' inner products stand for the rows, and each row's product with w stands for w.
template <class T>
struct GramRows : DenseRows<T> {
  double dot(size_t i, const double* products) const { return products[i]; }
  double square(size_t i, double* /*zeros*/) const { return this->row(i)[i]; }
};

template <class T>
struct SparseRows {
  SparseData x;

  [[nodiscard]] const T* values() const { return static_cast<const T*>(x.values.data); }
  [[nodiscard]] size_t length(size_t i) const {
    const auto [from, to] = x.extent(i);
    return to - from;
  }
  // Rows come in a random order, and most end before the processor has seen the pattern.
  void prefetch(size_t i) const {
    const auto [from, to] = x.extent(i);
    for (size_t at = from; at < std::min(to, from + 128); at += 16) {
      __builtin_prefetch(x.indices + at);
      __builtin_prefetch(values() + at);
      __builtin_prefetch(values() + std::min(at + 8, to));
    }
  }
  double dot(size_t i, const double* w) const {
    const auto [from, to] = x.extent(i);
    return sumOf<4>(from, to, [data = values(), indices = x.indices, cols = x.cols, w](size_t at) {
      return data[at] * w[readIndex(indices + at, cols)];
    });
  }
  void add(size_t i, double factor, double* w) const {
    const SparseData local = x;
    const T* data = values();
    const auto [from, to] = local.extent(i);
#pragma GCC unroll 4
    for (size_t at = from; at < to; at++) w[local.column(at)] += factor * data[at];
  }
  // Repeated entries add up before they are squared.
  double square(size_t i, double* zeros) const {
    const auto [from, to] = x.extent(i);
    // These indices are only compared, so they need no check.
    if (std::adjacent_find(x.indices + from, x.indices + to, std::greater_equal()) ==
        x.indices + to) {
      return sumOf<4>(from, to, [data = values()](size_t at) {
        return static_cast<double>(data[at]) * data[at];
      });
    }
    add(i, 1, zeros);
    return sumOf<1>(from, to, [&](size_t at) {
      const double value = std::exchange(zeros[x.column(at)], 0.0);
      return value * value;
    });
  }
};

// Adds a row's work to the tally, and passes a checkpoint when that is large.
void pace(size_t& work, size_t rowLength) {
  work += 16 + rowLength;
  if (work < 8 * grainFor(1)) return;
  work = 0;
  checkpoint();
}

template <class Rows>
class Descent {
 public:
  Descent(Rows rows, const SvmProblem& problem, const double* squares)
      : rows_(rows),
        p_(problem),
        count_(rows.x.rows),
        cols_(rows.x.cols),
        usualRidge_(problem.squared ? 0.5 / problem.cost : 0),
        squares_(squares) {}

  void run() {
    std::fill_n(p_.weights, cols_ + 1, 0.0);
    for (size_t i = 0; i < count_; i++) {
      if (p_.duals[i] != 0) move(i, p_.duals[i]);
      pace(sinceCheckpoint_, rows_.length(i));
    }
    const size_t pass = rowsWithCopies();
    const size_t budget = p_.maxPasses * pass;
    for (;;) {
      const double worst = survey();
      const bool open = p_.outcome[1] > p_.tolerance * p_.outcome[0];
      if (!open || active_.empty() || visits_ >= budget) break;
      const size_t until = std::min(budget, visits_ + 16 * pass);
      double violation = worst;
      do {
        violation = sweep(violation);
      } while (violation > roundGain * worst && visits_ < until);
    }
    p_.outcome[2] = static_cast<double>(ceilDiv(visits_, std::max<size_t>(1, pass)));
    for (size_t i = 0; p_.margins != nullptr && i < count_; i++) {
      if (p_.signs[i] == 0) p_.margins[i] = margin(i);
    }
  }

 private:
  double margin(size_t i) {
    pace(sinceCheckpoint_, rows_.length(i));
    return rows_.dot(i, p_.weights) + p_.weights[cols_];
  }

  // How far row i lies beyond the margin.
  double excess(size_t i) { return p_.signs[i] * margin(i) - 1; }

  void move(size_t i, double step) {
    moved_ = true;
    rows_.add(i, step * p_.signs[i], p_.weights);
    if (p_.bias) p_.weights[cols_] += step * p_.signs[i];
  }

  [[nodiscard]] size_t rowsWithCopies() const {
    if (p_.copies == nullptr) return count_;
    return static_cast<size_t>(
        std::count_if(p_.copies, p_.copies + count_, [](double copies) { return copies > 0; }));
  }

  [[nodiscard]] double costOf(size_t i) const {
    return p_.copies == nullptr ? p_.cost : p_.cost * p_.copies[i];
  }

  // The bound on a row's dual.
  [[nodiscard]] double mostOf(size_t i) const {
    return p_.squared ? std::numeric_limits<double>::max() : costOf(i);
  }

  [[nodiscard]] double ridgeOf(size_t i) const {
    return p_.copies == nullptr || !p_.squared ? usualRidge_ : 0.5 / costOf(i);
  }

  [[nodiscard]] bool held(size_t i, double slope) const {
    return slope > 0 ? p_.duals[i] <= 0 : p_.duals[i] >= mostOf(i);
  }

  [[nodiscard]] double squaredWeights() const {
    const double* w = p_.weights;
    if (!p_.isGram) return sumOf<4>(0, cols_ + 1, [w](size_t j) { return w[j] * w[j]; });
    return w[cols_] * w[cols_] +
           sumOf<4>(0, count_, [&](size_t i) { return p_.duals[i] * p_.signs[i] * w[i]; });
  }

  double survey() {
    double loss = 0;
    double gap = 0;
    double worst = 0;
    active_.clear();
    for (size_t i = 0; i < count_; i++) {
      const double cost = costOf(i);
      if (p_.signs[i] == 0 || !(cost > 0)) continue;
      const double dual = p_.duals[i];
      const double ridge = ridgeOf(i);
      const double measured = moved_ ? excess(i) : -1;
      const double beyond = std::abs(measured) < onMargin ? 0 : measured;
      const double shortfall = std::max(-beyond, 0.0);
      const double penalty = cost * shortfall * (p_.squared ? shortfall : 1);
      loss += penalty;
      gap += penalty + dual * (beyond + 0.5 * ridge * dual);
      const double slope = beyond + ridge * dual;
      if (held(i, slope)) continue;
      active_.push_back(i);
      worst = std::max(worst, std::abs(slope));
    }
    p_.outcome[0] = loss + 0.5 * squaredWeights();
    p_.outcome[1] = gap;
    return worst;
  }

  void shuffle() {
    std::array<uint32_t, 4> words{};
    for (size_t k = 0; k < active_.size(); k++) {
      if (k % 4 == 0) words = p_.random.block(blocks_++);
      std::swap(active_[k], active_[(words[k % 4] * (k + 1)) >> 32U]);
    }
  }

  double sweep(double lastViolation) {
    shuffle();
    visits_ += active_.size();
    double violation = 0;
    size_t kept = 0;
    for (size_t k = 0; k < active_.size(); k++) {
      if (k + 2 < active_.size()) rows_.prefetch(active_[k + 2]);
      const size_t i = active_[k];
      const double dual = p_.duals[i];
      const double ridge = ridgeOf(i);
      const double slope = excess(i) + ridge * dual;
      const bool still = held(i, slope);
      if (!still || std::abs(slope) <= firmShare * lastViolation) active_[kept++] = i;
      if (still) continue;
      violation = std::max(violation, std::abs(slope));
      const double curvature = squares_[i] + (p_.bias ? 1 : 0) + ridge;
      p_.duals[i] = std::min(mostOf(i), std::max(0.0, dual - overRelaxation * slope / curvature));
      move(i, p_.duals[i] - dual);
    }
    active_.resize(kept);
    return violation;
  }

  Rows rows_;
  SvmProblem p_;
  size_t count_;
  size_t cols_;
  double usualRidge_;
  const double* squares_;  // of the rows' lengths
  std::vector<size_t> active_;
  bool moved_ = false;
  size_t visits_ = 0;
  size_t sinceCheckpoint_ = 0;
  uint64_t blocks_ = 0;
};

template <class Rows>
void descendEach(const Rows& rows, const SvmProblem& all) {
  const size_t n = rows.x.rows;
  const size_t width = rows.x.cols + 1;
  std::vector<double> squares(n);
  std::fill_n(all.weights, width, 0.0);
  for (size_t i = 0, work = 0; i < n; i++) {
    squares[i] = rows.square(i, all.weights);
    if (!std::isfinite(squares[i])) {
      std::fill_n(all.outcome, 3 * all.count, infinity);
      return;
    }
    pace(work, rows.length(i));
  }
  parallelFor(all.count, [&](size_t k) {
    SvmProblem own = all;
    own.random.draw += static_cast<uint32_t>(k);
    own.signs += k * n;
    own.duals += k * n;
    own.weights += k * width;
    own.outcome += k * 3;
    if (own.margins != nullptr) own.margins += k * n;
    Descent(rows, own, squares.data()).run();
  });
}

}  // namespace

void svmDescent(const DenseData& x, const SvmProblem& problem) {
  x.values.typed([&]<class T>(const T* /*numbers*/) {
    if (problem.isGram) {
      descendEach(GramRows<T>{{x}}, problem);
    } else {
      descendEach(DenseRows<T>{x}, problem);
    }
  });
}

void svmDescent(const SparseData& x, const SvmProblem& problem) {
  if (x.values.single) {
    descendEach(SparseRows<float>{x}, problem);
  } else {
    descendEach(SparseRows<double>{x}, problem);
  }
}

}  // namespace fisher
