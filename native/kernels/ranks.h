#pragma once

#include "kernels/views.h"

namespace fisher {

// Row k of out is each column's value of rank (k + 1/2) / out.rows, among those that are no gaps.
// A column of gaps gets zeros. Each row counts as its number of `copies`, or once if that is null.
void columnQuantiles(const DenseData& x, const double* copies, Output out);

// out = 2 for each of its column's quantiles that is below a value, and 1 for each that is neither
// below nor above.
void rankRows(const DenseData& x, Input quantiles, MatrixView<uint8_t> out);

}  // namespace fisher
