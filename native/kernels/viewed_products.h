#pragma once

#include <span>

#include "kernels/column_scan.h"
#include "kernels/preprocess.h"

// Products of data that is preprocessed as it is read, a panel of columns at a time.
namespace fisher {

struct ViewedGram {
  ColumnView view;
  bool unitRows;
  double* factors;  // receives what multiplies each row: 1, unless `unitRows`
  Output gram;
  Moments moments;
};

// For each view, the centred Gram matrix of the listed rows of x and their moments. The views share
// one pass, after another for each that has `unitRows`.
void viewedGrams(const DenseData& x, std::span<const uint32_t> rows,
                 std::span<const ViewedGram> views);

// out = A^T P, where A is the listed rows, preprocessed, times their `factors`, less x's mean.
void viewedTransposeTimes(const DenseData& x, std::span<const uint32_t> rows, ColumnView view,
                          const double* factors, Input p, Output out);

}  // namespace fisher
