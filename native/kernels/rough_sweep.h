#pragma once

#include "kernels/views.h"

namespace fisher {

// out = A (A^T P) in floats. `unit` is the root mean square of A's entries, and
// P's columns have a length near 1, so that no float overflows.
void roughSweep(const DenseData& a, double unit, Input p, Output out);

}  // namespace fisher
