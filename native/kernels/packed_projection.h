#pragma once

#include "kernels/views.h"

namespace fisher {

// out += A^T P, on one thread. Both are packed for the Gram matrices' tile, which repays the
// packing once P has more than a dozen columns.
void addPackedProjection(const DenseData& a, Input p, Output out);

}  // namespace fisher
