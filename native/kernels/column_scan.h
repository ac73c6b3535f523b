#pragma once

#include "kernels/vector/table.h"
#include "runtime/scratch.h"

namespace fisher {

// Where a pass leaves each column's mean and variance (divisor n). Both are null, or neither.
struct Moments {
  double* mean = nullptr;
  double* variance = nullptr;

  [[nodiscard]] Moments from(size_t column) const {
    return mean == nullptr ? Moments{} : Moments{mean + column, variance + column};
  }
};

// Reads a block of columns row by row, gathering their moments on the way. Rows are shifted by the
// mean of a few of them, which is near enough to the true mean that no digits cancel later, and
// makes a constant column exactly zero. The data's own mean is not read. Without `shifted`, rows
// come as they are, and the moments are not to be trusted.
class ColumnScan {
 public:
  static constexpr size_t sampledRows = 4;

  ColumnScan(const VectorKernels& kernels, const DenseData& all, size_t begin, size_t end,
             bool shifted = true);

  [[nodiscard]] size_t width() const { return columns_.cols; }
  void negate(size_t column) { part(weights)[column] *= -1; }

  // out = or += (rows from `first` on - shift) * scale. Every row must be read once before
  // finish(). `upcoming` is the group of rows to prefetch, if that is not the next one here.
  void read(size_t first, Output out, bool accumulate, const void* upcoming = nullptr);
  [[nodiscard]] Values rowsFrom(size_t i) const {
    return columns_.row(std::min(i, columns_.rows - 1));
  }
  void finish(Moments moments);

 private:
  enum Part : size_t { shifts, weights, sums, squares, partCount };
  double* part(Part which) { return &state_[which * stride_]; }

  const VectorKernels* kernels_;
  DenseData columns_;
  size_t begin_;
  size_t stride_;
  Scratch<double> state_;
};

void columnMoments(const DenseData& x, Moments moments);

}  // namespace fisher
