#pragma once

#include "kernels/views.h"

namespace fisher {

// winners[i] = the place of the highest score in row i of (x - mean) * weights + offsets; or -1 if
// a score is not finite, or the lead is so small that another order of the sums might undo it.
// x's scale is not read.
void linearWinners(const DenseData& x, Input weights, const double* offsets, int32_t* winners);

}  // namespace fisher
