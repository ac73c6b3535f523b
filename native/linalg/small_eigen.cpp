#include "linalg/small_eigen.h"

#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "kernels/vector/table.h"
#include "runtime/job.h"
#include "runtime/scratch.h"

namespace fisher {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
// Beside entries of about 1, this is far below rounding, and its square is still a normal number.
constexpr double negligible = 1e-40;
constexpr size_t mostSweepsPerValue = 30;

// Householder's reduction to a tridiagonal matrix, and then QL steps with Wilkinson's shift.
class SmallEigen {
 public:
  explicit SmallEigen(Input m)
      : n_(m.rows),
        width_(roundUp(n_, kernels_.lanes)),
        memory_(Scratch<double>::zeroed((2 * n_ + 5) * width_)),
        a_{memory_.data(), n_, width_},
        q_{a_.row(n_), n_, width_},
        diagonal_(q_.row(n_)),
        beside_(diagonal_ + width_),
        first_(beside_ + width_),
        second_(first_ + width_),
        zeros_(second_ + width_) {
    for (size_t at = 0; at < m.size(); at++) unit_ = std::max(unit_, std::abs(m.data[at]));
    for (size_t i = 0; i < n_ && unit_ > 0; i++) {
      for (size_t j = 0; j <= i; j++) a_.row(i)[j] = a_.row(j)[i] = m.row(i)[j] / unit_;
    }
  }

  bool solve(double* values, Output vectors) {
    for (size_t k = 0; k < n_; k++) reduceRow(k);
    gatherReflections();
    size_t sweeps = 0;
    for (size_t top = 0; top < n_; top++) {
      for (size_t last = blockEnd(top); last > top; last = blockEnd(top)) {
        if (++sweeps > mostSweepsPerValue * n_) return false;
        sweep(top, last);
      }
    }
    if (!std::all_of(diagonal_, diagonal_ + n_, [](double v) { return std::isfinite(v); }))
      return false;
    std::vector<size_t> order(n_);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order,
                             [&](size_t i, size_t j) { return diagonal_[i] > diagonal_[j]; });
    for (size_t k = 0; k < n_; k++) {
      values[k] = unit_ * diagonal_[order[k]];
      for (size_t i = 0; i < n_; i++) vectors.row(i)[k] = a_.row(order[k])[i];
    }
    return true;
  }

 private:
  [[nodiscard]] size_t vectorAt(size_t column) const {
    return column / kernels_.lanes * kernels_.lanes;
  }

  // Replaces row k by v, where the reflection I - v v^T leaves it one entry beside the diagonal.
  void reduceRow(size_t k) {
    double* v = a_.row(k);
    const size_t next = k + 1;
    diagonal_[k] = v[k];
    std::fill_n(v, next, 0.0);
    if (next == n_) return;
    const double rest = std::transform_reduce(v + next + 1, v + n_, v + next + 1, 0.0);
    beside_[k] = v[next];
    if (rest < negligible * negligible) return std::fill(v + next, v + n_, 0.0);
    beside_[k] = -std::copysign(std::sqrt(rest + v[next] * v[next]), v[next]);
    v[next] -= beside_[k];
    const double scale = 1 / std::sqrt(-beside_[k] * v[next]);
    for (size_t j = next; j < n_; j++) v[j] *= scale;

    const Output below = a_.rowRange(next, n_);
    double* w = first_;
    kernels_.weighRowsFrom(below, vectorAt(next), v + next, w);
    const double half = std::transform_reduce(v + next, v + n_, w + next, 0.0) / 2;
    for (size_t j = next; j < n_; j++) w[j] -= half * v[j];
    kernels_.subtractRankTwo(below, vectorAt(next), v + next, w, w + next, v);
  }

  // Leaves the transpose of their product in `a_`, so that each row is to become an eigenvector.
  void gatherReflections() {
    for (size_t i = 0; i < n_; i++) q_.row(i)[i] = 1;
    for (size_t next = n_ - 1; next > 0; next--) {
      const double* v = a_.row(next - 1) + next;
      const Output below = q_.rowRange(next, n_);
      kernels_.weighRowsFrom(below, vectorAt(next), v, first_);
      kernels_.subtractRankTwo(below, vectorAt(next), v, first_, zeros_, zeros_);
    }
    for (size_t i = 0; i < n_; i++) {
      for (size_t j = 0; j < n_; j++) a_.row(i)[j] = q_.row(j)[i];
    }
  }

  // The last row of the block that starts at `top`.
  [[nodiscard]] size_t blockEnd(size_t top) const {
    size_t last = top;
    for (; last + 1 < n_; last++) {
      const double level = std::abs(diagonal_[last]) + std::abs(diagonal_[last + 1]);
      if (std::abs(beside_[last]) <= epsilon / 2 * level + negligible) break;
    }
    return last;
  }

  // Chases the shift's bulge from the block's last row to its first.
  void sweep(size_t top, size_t last) {
    const double gap = (diagonal_[top + 1] - diagonal_[top]) / (2 * beside_[top]);
    const double shift =
        diagonal_[top] - beside_[top] / (gap + std::copysign(std::sqrt(gap * gap + 1), gap));
    double pivot = diagonal_[last] - shift;
    double cosine = 1;
    double sine = 1;
    double moved = 0;
    for (size_t i = last; i-- > top;) {
      const double bulge = sine * beside_[i];
      const double kept = cosine * beside_[i];
      const double length = std::sqrt(bulge * bulge + pivot * pivot);
      beside_[i + 1] = length;
      second_[i] = sine = length > 0 ? bulge / length : 0;
      first_[i] = cosine = length > 0 ? pivot / length : 1;
      const double lower = diagonal_[i + 1] - moved;
      const double mixed = (diagonal_[i] - lower) * sine + 2 * cosine * kept;
      moved = sine * mixed;
      diagonal_[i + 1] = lower + moved;
      pivot = cosine * mixed - kept;
    }
    diagonal_[top] -= moved;
    beside_[top] = pivot;
    beside_[last] = 0;
    kernels_.rotateRows(a_.rowRange(top, last + 1), first_ + top, second_ + top);
  }

  const VectorKernels& kernels_ = vectorKernels();
  size_t n_;
  size_t width_;
  Scratch<double> memory_;
  Output a_;
  Output q_;
  double* diagonal_;
  double* beside_;
  double* first_;  // two rows of working memory
  double* second_;
  const double* zeros_;
  double unit_ = 0;
};

}  // namespace

bool smallEigen(Input m, double* values, Output vectors) {
  return SmallEigen(m).solve(values, vectors);
}

}  // namespace fisher
