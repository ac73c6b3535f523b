#include "kernels/rbf.h"

#include <limits>
#include <numeric>
#include <vector>

#include "kernels/median.h"
#include "kernels/vector/table.h"
#include "runtime/job.h"
#include "runtime/scratch.h"

namespace fisher {
namespace {

double medianDistance(Input gram, const std::vector<double>& squares) {
  const size_t n = gram.rows;
  const double rounding =
      1e-12 * std::reduce(squares.begin(), squares.end()) / static_cast<double>(n);
  const Scratch<double> distances(n * (n - 1) / 2 + 1);
  size_t count = 0;
  for (size_t i = 0; i < n; i++) {
    if (i % 64 == 0) checkpoint();
    for (size_t j = 0; j < i; j++) {
      distances[count] = squares[i] + squares[j] - 2 * gram.row(i)[j];
      count += static_cast<size_t>(distances[count] > rounding);
    }
  }
  return count > 0 ? medianOf({distances.data(), count}) : std::numeric_limits<double>::quiet_NaN();
}

}  // namespace

double rbfOfGram(Input gram, double width, double widening, Output out, double* means) {
  const VectorKernels& kernels = vectorKernels();
  const size_t n = gram.rows;
  std::vector<double> squares(n);
  for (size_t i = 0; i < n; i++) squares[i] = gram.row(i)[i];
  if (width == 0) width = widening * medianDistance(gram, squares);
  // Whole rows take twice the exponentials of a triangle, and less time than mirroring one.
  parallelRanges(n, grainFor(2 * n), [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; i++) {
      double* row = out.row(i);
      const double own = squares[i];
      for (size_t j = 0; j < n; j++) row[j] = std::max(0.0, own + squares[j] - 2 * gram.row(i)[j]);
      kernels.decay(1 / width, n, row);
      means[i] = std::reduce(row, row + n) / static_cast<double>(n);
    }
  });
  return width;
}

}  // namespace fisher
