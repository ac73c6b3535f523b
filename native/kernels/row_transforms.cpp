#include "kernels/row_transforms.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "kernels/vector/table.h"
#include "runtime/job.h"

namespace fisher {
namespace {

// A row that varies by less than this share of its largest value is flat.
constexpr double flatShare = 1e-14;

void standardizeRow(std::span<double> row) {
  double largest = 0;
  for (const double value : row) largest = std::max(largest, std::abs(value));
  if (largest == 0) return;
  // First to a size whose squares can neither overflow nor vanish.
  for (double& value : row) value /= largest;
  const auto count = static_cast<double>(row.size());
  const double mean = std::reduce(row.begin(), row.end()) / count;
  for (double& value : row) value -= mean;
  const double deviation =
      std::sqrt(std::transform_reduce(row.begin(), row.end(), row.begin(), 0.0) / count);
  const double factor = deviation > flatShare ? 1 / deviation : 0;
  for (double& value : row) value *= factor;
}

}  // namespace

void logRows(const DenseData& x, Output out) {
  const VectorKernels& kernels = vectorKernels();
  parallelRanges(x.rows, grainFor(4 * x.cols), [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; i++) {
      x.copyRow(i, out.row(i));
      kernels.centreLogarithms(out.row(i), x.cols);
    }
    reportProgress(end, x.rows);
  });
}

void filterRows(const DenseData& x, Input filters, bool keepsSize, Output out) {
  const VectorKernels& kernels = vectorKernels();
  const size_t window = filters.rows;
  const size_t middle = window / 2;
  const size_t inner = x.cols - window + 1;
  parallelRanges(x.rows, grainFor(window * x.cols), [&](size_t begin, size_t end) {
    std::vector<double> row(x.cols);
    for (size_t i = begin; i < end; i++) {
      x.copyRow(i, row.data());
      if (!keepsSize) standardizeRow(row);
      std::fill_n(out.row(i) + middle, inner, 0.0);
      for (size_t k = 0; k < window; k++) {
        kernels.addScaled(filters.row(middle)[k], {row.data() + k}, inner, out.row(i) + middle);
        if (k == middle) continue;
        const size_t start = k < middle ? 0 : inner - 1;
        out.row(i)[start + k] =
            std::inner_product(filters.row(k), filters.row(k + 1), row.data() + start, 0.0);
      }
    }
    reportProgress(end, x.rows);
  });
}

}  // namespace fisher
