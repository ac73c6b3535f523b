#include "linalg/invert_factor.h"

#include <algorithm>

#include "kernels/vector/table.h"
#include "linalg/blas.h"
#include "runtime/job.h"
#include "runtime/scratch.h"

namespace fisher {
namespace {

// A multiple of every vector's lanes.
constexpr size_t block = 64;

// Packs columns [first, first + block) of rows [top, bottom) for multiplyDoubles.
void packBlock(const VectorKernels& kernels, Input m, size_t top, size_t bottom, size_t first,
               double* packed) {
  auto strip = Scratch<double>::zeroed(kernels.lanes * block);
  for (size_t row = top; row < bottom; row += kernels.lanes) {
    for (size_t i = row; i < std::min(bottom, row + kernels.lanes); i++) {
      std::copy_n(m.row(i) + first, block, &strip[(i - row) * block]);
    }
    kernels.packDoubles(strip.data(), block, packed + (row - top) * block);
  }
}

}  // namespace

// Solves U L^T = I a block of columns at a time. As in Cholesky, nearly all the work is the update
// of the later columns, which our own tile does. They hold minus their right-hand sides until
// solved.
void invertFactor(Input factor, Output out) {
  const VectorKernels& kernels = vectorKernels();
  const size_t n = factor.rows;
  const int stride = blasStride(n);
  parallelRanges(n, grainFor(n), [&](size_t begin, size_t end) {
    std::fill(out.row(begin), out.row(end), 0.0);
    for (size_t i = begin; i < end; i++) out.row(i)[i] = -1;
  });
  const Scratch<double> below(roundUp(n, kernels.lanes) * block);
  for (size_t first = 0; first < n; first += block) {
    const size_t next = std::min(n, first + block);
    parallelRanges(n - next, 8 * block, [&](size_t begin, size_t end) {
      packBlock(kernels, factor, next + begin, next + end, first, &below[begin * block]);
    });
    parallelRanges(next, block, [&](size_t top, size_t bottom) {
      const BlasBuffer buffer;
      cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit,
                  blasInt(bottom - top), blasInt(next - first), -1, factor.row(first) + first,
                  stride, out.row(top) + first, stride);
      if (next == n) return;
      const Scratch<double> solved(block * block);
      packBlock(kernels, out, top, bottom, first, solved.data());
      const size_t whole = (n - next) / kernels.lanes * kernels.lanes;
      for (size_t left = 0; left < whole; left += 3 * block) {
        kernels.multiplyDoubles({solved.data(), &below[left * block], block,
                                 std::min(3 * block, whole - left), block, false,
                                 out.row(top) + next + left, n});
      }
      for (size_t i = top; i < bottom; i++) {
        for (size_t j = next + whole; j < n; j++) {
          double sum = 0;
          for (size_t k = first; k < next; k++) sum += out.row(i)[k] * factor.row(j)[k];
          out.row(i)[j] += sum;
        }
      }
    });
  }
}

}  // namespace fisher
