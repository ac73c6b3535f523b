#include "fused/score_classes.h"

#include <cmath>
#include <numeric>
#include <vector>

#include "fused/calibrate.h"
#include "kernels/dense_products.h"
#include "kernels/elementwise.h"
#include "kernels/inspect.h"
#include "kernels/owned_matrix.h"
#include "kernels/partial_sums.h"
#include "kernels/vector/table.h"
#include "linalg/cholesky.h"
#include "linalg/gemm.h"

namespace fisher {
namespace {

// With more classes than this, a product with them is worth packing for.
constexpr size_t fewClasses = 24;

double dot(const double* a, const double* b, size_t count) {
  double sum = 0;
  for (size_t k = 0; k < count; k++) sum += a[k] * b[k];
  return sum;
}

void subtractRow(Output m, size_t to, double factor, size_t from) {
  for (size_t k = 0; k < m.cols; k++) m.row(to)[k] -= factor * m.row(from)[k];
}

void divideRow(Output m, size_t row, double divisor) {
  const double factor = 1 / divisor;
  for (size_t k = 0; k < m.cols; k++) m.row(row)[k] *= factor;
}

class Scorer {
 public:
  explicit Scorer(const ClassScoring& work)
      : work_(work),
        classes_(work.counts.size()),
        counts_(work.counts.begin(), work.counts.end()),
        total_(std::reduce(counts_.begin(), counts_.end())),
        codes_(work.vectors.rows),
        coordinates_(classes_, work.vectors.cols),
        precision_(classes_, classes_),
        residuals_(work.vectors.rows, classes_),
        whitened_(work.vectors.rows, classes_) {
    for (size_t i = 0; i < codes_.size(); i++) codes_[i] = readIndex(work.codes + i, classes_);
    for (const double count : counts_) logShares_.push_back(std::log(count / total_));
  }

  bool run() {
    gatherRows();
    if (!invertScatter()) return false;
    findResiduals();
    const OwnedMatrix all(work_.members.size(), classes_);
    std::vector<uint32_t> classOf(all.rows);
    if (!scoreGroups(all, classOf) || findNonFinite({all.data}, all.size())) return false;
    std::vector<uint32_t> truth(work_.scores.rows);
    for (size_t i = 0; i < truth.size(); i++) {
      const size_t place = readIndex(work_.informed + i, all.rows);
      std::copy_n(all.row(place), classes_, work_.scores.row(i));
      truth[i] = classOf[place];
    }
    if (!truth.empty()) calibrate(work_.scores, truth.data(), 1, work_.summary);
    return true;
  }

 private:
  // The diagonal of R, and Y^T U, in one reading of U.
  void gatherRows() {
    const VectorKernels& kernels = vectorKernels();
    const Input u = work_.vectors;
    const size_t parts = partsFor(4 * u.size(), coordinates_.size());
    sumParts(parts, coordinates_, [&](size_t part, Output sums) {
      for (size_t i = u.rows * part / parts; i < u.rows * (part + 1) / parts; i++) {
        if (i % 256 == 0) checkpoint();
        const double squares = kernels.addAndSquare(u.row(i), u.cols, sums.row(codes_[i]));
        work_.diagonal[i] = work_.identity - work_.constant + work_.weight * squares;
      }
    });
    if (work_.classSums.data != nullptr)
      gemm(1, {work_.classSums, true}, {work_.whitening}, 0, coordinates_);
  }

  bool invertScatter() {
    const OwnedMatrix scatter(classes_, classes_);
    gram({coordinates_}, scatter);
    double trace = 0;
    for (size_t k = 0; k < classes_; k++) {
      for (size_t l = 0; l < classes_; l++) {
        const double own = counts_[k] * ((k == l ? 1 : 0) - counts_[l] / total_);
        scatter.row(k)[l] = work_.identity * own + work_.weight * scatter.row(k)[l];
        precision_.row(k)[l] = k == l ? 1 : 0;
      }
      trace += scatter.row(k)[k];
    }
    if (!cholesky(scatter, 0, trace / static_cast<double>(scatter.size()), scatter)) return false;
    solveTriangular(scatter, false, precision_);
    solveTriangular(scatter, true, precision_);
    return true;
  }

  void findResiduals() {
    if (classes_ <= fewClasses) {
      const OwnedMatrix columns(coordinates_.cols, classes_);
      transpose(coordinates_, columns);
      denseTimes(DenseData::of(work_.vectors), columns, residuals_);
    } else {
      gemm(1, {work_.vectors}, {coordinates_, true}, 0, residuals_);
    }
    std::vector<double> outside(classes_);
    for (size_t k = 0; k < classes_; k++) outside[k] = -work_.identity * counts_[k] / total_;
    for (size_t i = 0; i < residuals_.rows; i++) {
      double* row = residuals_.row(i);
      for (size_t k = 0; k < classes_; k++) row[k] = work_.weight * row[k] + outside[k];
      row[codes_[i]] += work_.identity;
    }
    gemm(1, {residuals_}, {precision_}, 0, whitened_);
  }

  bool scoreGroups(Output scores, std::vector<uint32_t>& classOf) {
    std::vector<double> memory;
    left_ = counts_;
    return factorEachGroup(work_, [&](std::span<const size_t> rows, size_t first, Input factor) {
      for (size_t t = 0; t < rows.size(); t++)
        classOf[first + t] = static_cast<uint32_t>(codes_[rows[t]]);
      memory.resize((3 * rows.size() + 1) * classes_);
      scoreGroup(rows, factor, memory.data(), scores.rowRange(first, first + rows.size()));
      return true;
    });
  }

  void scoreGroup(std::span<const size_t> rows, Input factor, double* memory, Output scores) {
    const size_t size = rows.size();
    const size_t c = classes_;
    const Output missed{memory, size, c};
    const Output missedWhitened{missed.row(size), size, c};
    const Output w{missedWhitened.row(size), size, c};
    double* offsets = w.row(size);
    for (size_t t = 0; t < size; t++) {
      if (t % 16 == 15) checkpoint();
      std::copy_n(residuals_.row(rows[t]), c, missed.row(t));
      std::copy_n(whitened_.row(rows[t]), c, missedWhitened.row(t));
      for (const Output m : {missed, missedWhitened}) {
        for (size_t u = 0; u < t; u++) subtractRow(m, t, factor.row(t)[u], u);
        divideRow(m, t, factor.row(t)[t]);
      }
      std::copy_n(missedWhitened.row(t), c, w.row(t));
      for (size_t u = 0; u < t; u++) subtractRow(w, t, -dot(w.row(u), missed.row(t), c), u);
      divideRow(w, t, std::sqrt(1 - dot(w.row(t), missed.row(t), c)));
      left_[codes_[rows[t]]]--;
    }
    for (size_t k = 0; k < c; k++) offsets[k] = precision_.row(k)[k] - 1 / left_[k];
    for (size_t u = 0; u < size; u++) {
      for (size_t k = 0; k < c; k++) offsets[k] += w.row(u)[k] * w.row(u)[k];
    }
    const double kept = total_ - static_cast<double>(size);
    for (size_t t = size; t-- > 0;) {
      if (t % 16 == 15) checkpoint();
      for (const Output m : {missed, missedWhitened}) {
        for (size_t u = t + 1; u < size; u++) subtractRow(m, t, factor.row(u)[t], u);
        divideRow(m, t, factor.row(t)[t]);
      }
      const size_t own = codes_[rows[t]];
      double* out = scores.row(t);
      for (size_t k = 0; k < c; k++) out[k] = precision_.row(own)[k] - missedWhitened.row(t)[k];
      for (size_t u = 0; u < size; u++) {
        const double along = w.row(u)[own] - dot(w.row(u), missed.row(t), c);
        for (size_t k = 0; k < c; k++) out[k] += along * w.row(u)[k];
      }
      for (size_t k = 0; k < c; k++) out[k] = logShares_[k] + kept * (out[k] - offsets[k] / 2);
      left_[own]++;
    }
  }

  const ClassScoring& work_;
  size_t classes_;
  std::vector<double> counts_;
  double total_;
  std::vector<size_t> codes_;
  std::vector<double> logShares_;
  std::vector<double> left_;  // of each class, without the group that is being scored
  OwnedMatrix coordinates_;
  OwnedMatrix precision_;
  OwnedMatrix residuals_;
  OwnedMatrix whitened_;
};

}  // namespace

bool scoreClasses(const ClassScoring& work) { return Scorer(work).run(); }

}  // namespace fisher
