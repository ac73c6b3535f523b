#include "kernels/sparse_products.h"

#include "kernels/partial_sums.h"
#include "kernels/sparse_rows.h"
#include "kernels/vector/table.h"

namespace fisher {
namespace {

// Copies the columns that both have, and zeroes any more that `to` has.
void copyColumns(Input from, Output to) {
  const size_t shared = std::min(from.cols, to.cols);
  parallelRanges(from.rows, grainFor(to.cols), [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; i++) {
      for (size_t k = 0; k < to.cols; k++) to.row(i)[k] = k < shared ? from.row(i)[k] : 0;
    }
  });
}

}  // namespace

void sparseTimes(const SparseData& x, Input m, Output out) {
  const VectorKernels& kernels = vectorKernels();
  const auto bounds = chunkBounds(x, m.cols);
  parallelFor(bounds.size() - 1, [&](size_t chunk) {
    kernels.sparseTimes(x, bounds[chunk], bounds[chunk + 1], m, out);
  });
}

void sparseSweep(const SparseData& x, Input p, Output out) {
  const VectorKernels& kernels = vectorKernels();
  // Rows are visited at random, so each is padded to whole, aligned vectors.
  const size_t width = roundUp(p.cols, kernels.lanes);
  const Scratch<double> memory(2 * p.rows * width);
  const Output padded{memory.data(), p.rows, width};
  const Output total{memory.data() + padded.size(), p.rows, width};
  copyColumns(p, padded);
  const auto bounds = chunkBounds(x, width);
  const size_t parts = partsFor(16 * x.stored * width, total.size());
  sumParts(parts, total, [&](size_t part, Output sum) {
    for (size_t chunk = part; chunk + 1 < bounds.size(); chunk += parts) {
      checkpoint();
      kernels.sparseSweep(x, bounds[chunk], bounds[chunk + 1], padded, sum);
    }
  });
  copyColumns(total, out);
}

}  // namespace fisher
