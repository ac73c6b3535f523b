#pragma once

#include "kernels/views.h"

namespace fisher {

// Row k of out is each column's value of rank (k + 1/2) / out.rows, among those that are no gaps.
// A column of gaps gets zeros.
void columnQuantiles(const DenseData& x, Output out);

// out = the share of its column's quantiles that are below each value, with ties and gaps as halves.
void rankRows(const DenseData& x, Input quantiles, MatrixView<float> out);

}  // namespace fisher
