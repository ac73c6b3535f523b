#pragma once

#include "kernels/views.h"

namespace fisher {

// Row k of `out` = the sum of the rows of x whose code is k, each less x's mean, which must be set.
// One more row, the last, receives each column's sum of squares. x's scale is not read.
void classSums(const DenseData& x, const uint32_t* codes, Output out);

}  // namespace fisher
