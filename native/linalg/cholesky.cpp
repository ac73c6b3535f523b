#include "linalg/cholesky.h"

#include <cmath>
#include <vector>

#include "kernels/dense_products.h"
#include "kernels/elementwise.h"
#include "kernels/vector/table.h"
#include "linalg/blas.h"
#include "linalg/packed_factor.h"
#include "runtime/job.h"
#include "runtime/scratch.h"

namespace fisher {
namespace {

constexpr size_t solveBlock = 64;
// Up to this order, packing all of L for one solve is quicker than going by blocks.
constexpr size_t packedSolveOrder = 384;

size_t factorBlock(size_t order) { return order > 3000 ? 192 : 128; }

// Our lower triangle in row-major order is LAPACK's upper one in column-major order.
bool factorDiagonal(double* corner, size_t size, size_t stride) {
  const BlasBuffer buffer;
  const int info =
      LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', blasInt(size), corner, blasStride(stride));
  require(info >= 0, "dpotrf refused an argument.");
  // OpenBLAS's own dpotrf lets NaN through.
  for (size_t i = 0; i < size; i++) {
    if (!std::isfinite(corner[i * stride + i])) return false;
  }
  return info == 0;
}

// With the block at [first, next) factored, solves the column below it and updates the rest. The
// update is nearly all the work, and our tile does it with vectors that OpenBLAS may not use.
void eliminate(Output l, size_t first, size_t next, double* packed) {
  const VectorKernels& kernels = vectorKernels();
  const int stride = blasStride(l.cols);
  const size_t width = next - first;
  const size_t below = l.rows - next;
  constexpr size_t tile = 192;
  parallelRanges(below, tile, [&](size_t begin, size_t end) {
    const BlasBuffer buffer;
    cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit,
                blasInt(end - begin), blasInt(width), 1, l.row(first) + first, stride,
                l.row(next + begin) + first, stride);
    auto strip = Scratch<double>::zeroed(kernels.lanes * width);
    for (size_t top = begin; top < end; top += kernels.lanes) {
      for (size_t i = top; i < std::min(end, top + kernels.lanes); i++) {
        std::copy_n(l.row(next + i) + first, width, &strip[(i - top) * width]);
      }
      kernels.packDoubles(strip.data(), width, packed + top * width);
    }
  });
  std::vector<std::pair<size_t, size_t>> corners;
  for (size_t i = 0; i < below; i += tile) {
    for (size_t j = 0; j <= i; j += tile) corners.emplace_back(i, j);
  }
  parallelFor(corners.size(), [&](size_t index) {
    const size_t i = corners[index].first;
    const size_t j = corners[index].second;
    const size_t rows = std::min(tile, below - i);
    const size_t cols = std::min(tile, below - j);
    const auto product = Scratch<double>::zeroed(tile * tile);
    kernels.multiplyDoubles({packed + i * width, packed + j * width, roundUp(rows, kernels.lanes),
                             roundUp(cols, kernels.lanes), width, i == j, product.data(), tile});
    for (size_t r = 0; r < rows; r++) {
      double* row = l.row(next + i + r) + next + j;
      for (size_t c = 0; c < (i == j ? r + 1 : cols); c++) row[c] -= product[r * tile + c];
    }
  });
}

}  // namespace

bool cholesky(Input m, double ridge, double constant, Output factor) {
  const size_t n = m.rows;
  if (n <= PackedFactor::largestOrder) {
    PackedFactor packed(n);
    const bool isDefinite = packed.factor(m, ridge, constant);
    if (isDefinite) packed.writeTo(factor);
    return isDefinite;
  }
  parallelRanges(n, grainFor(n / 2), [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; i++) {
      for (size_t j = 0; j <= i; j++) factor.row(i)[j] = m.row(i)[j] + constant;
      factor.row(i)[i] += ridge;
    }
  });
  const Scratch<double> packed(roundUp(n, 8) * factorBlock(n));
  for (size_t first = 0; first < n; first += factorBlock(n)) {
    const size_t next = std::min(n, first + factorBlock(n));
    if (!factorDiagonal(factor.row(first) + first, next - first, n)) return false;
    eliminate(factor, first, next, packed.data());
    reportProgress(n * n - (n - next) * (n - next), n * n);
  }
  return true;
}

// dtrsm repacks all of L for a few right-hand sides, so it gets only the diagonal blocks.
void solveTriangular(Input factor, bool transposed, Output b) {
  if (b.size() == 0) return;
  if (factor.rows <= packedSolveOrder) {
    PackedFactor packed(factor.rows);
    packed.adopt(factor);
    return packed.solve(b, transposed ? PackedFactor::backward : PackedFactor::forward);
  }
  const size_t block = factor.rows > 3000 ? 2 * solveBlock : solveBlock;
  const size_t blocks = ceilDiv(factor.rows, block);
  const Scratch<double> memory(transposed ? b.size() : block * b.cols);
  for (size_t step = 0; step < blocks; step++) {
    const size_t first = (transposed ? blocks - 1 - step : step) * block;
    const size_t next = std::min(factor.rows, first + block);
    const DenseData left = DenseData::of(factor.rowRange(first, next)).columnRange(0, first);
    const Output own = b.rowRange(first, next);
    const Output before = b.rowRange(0, first);
    if (!transposed && first > 0) {
      const Output known{memory.data(), own.rows, b.cols};
      denseTimes(left, before, known);
      combine(1, own, -1, known, own);
    }
    parallelRanges(b.cols, 256, [&](size_t begin, size_t end) {
      const BlasBuffer buffer;
      cblas_dtrsm(CblasRowMajor, CblasLeft, CblasLower, transposed ? CblasTrans : CblasNoTrans,
                  CblasNonUnit, blasInt(own.rows), blasInt(end - begin), 1,
                  factor.row(first) + first, blasStride(factor.cols), own.data + begin,
                  blasStride(b.cols));
    });
    if (transposed && first > 0) {
      const Output known{memory.data(), first, b.cols};
      denseTransposeTimes(left, own, known);
      combine(1, before, -1, known, before);
    }
  }
}

}  // namespace fisher
