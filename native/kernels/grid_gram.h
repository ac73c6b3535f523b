#pragma once

#include <optional>
#include <vector>

#include "kernels/column_scan.h"

// Pixels, genotypes and small counts lie on an even grid. Their Gram matrix in 16-bit integers is
// as exact as the one in doubles, and three times as fast.
namespace fisher {

// The spacing of the grid that a sample of x lies on, if there is one coarse enough to use.
std::optional<double> sampleGridStep(const DenseData& x);

// The lower triangle of denseRowGram before its centring, over the panels whose every value is on
// the grid. Returns the first columns of the panels that it left out, each panelDepth wide.
std::vector<size_t> gridRowGram(const DenseData& x, double step, bool shifted, Output out,
                                bool accumulate, Moments moments);

}  // namespace fisher
