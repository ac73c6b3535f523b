#pragma once

#include <functional>

#include "kernels/views.h"

namespace fisher {

// Row k of `out` = the sum of the rows of x whose code is k, each less x's mean, which must be set.
// One more row, the last, receives each column's sum of squares. x's scale is not read.
// `visit` sees each run of rows while the cache holds it. Runs of one `part`, which is below
// jobThreads(), come one after another.
void classSums(const DenseData& x, const uint32_t* codes, Output out,
               const std::function<void(size_t part, const DenseData& rows)>& visit = {});

}  // namespace fisher
