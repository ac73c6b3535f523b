#pragma once

#include "kernels/views.h"

namespace fisher {

// out = exp(-distance^2 / width) for every pair of rows, from their Gram matrix, and `means` those
// of its rows. A width of 0 stands for `widening` times the median of the squared distances that
// are not zero. Returns the width.
double rbfOfGram(Input gram, double width, double widening, Output out, double* means);

}  // namespace fisher
